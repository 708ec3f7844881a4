package simplex

import "math"

// A Status says how a solve ended.
type Status uint8

// The ways in which a solve ends.
const (
	Failed     Status = iota // numerical trouble, or data that are not numbers
	Optimal                  // within the tolerances
	Infeasible               // Duals is a Farkas ray
	Unbounded                // X is feasible, and the objective falls along Ray
	Cutoff                   // the bound that Duals give is above the cutoff
	Stopped                  // by the limit on iterations, or by the context
)

func (s Status) String() string {
	return [...]string{"failed", "optimal", "infeasible", "unbounded", "cutoff", "stopped"}[s]
}

// An answer is the result of a solve, in the caller's units.
type answer struct {
	objective                float64
	x, rowValues, duals, ray []float64
	culprit                  int // the variable that cannot meet its bounds, or −1
}

func (a *answer) copyFrom(src *answer) {
	a.objective, a.culprit = src.objective, src.culprit
	assign(&a.x, src.x)
	assign(&a.rowValues, src.rowValues)
	assign(&a.duals, src.duals)
	assign(&a.ray, src.ray)
}

// Objective returns c·X. After Cutoff it is the dual objective, and after
// Stopped only an estimate. It is +Inf after Infeasible, and −Inf after
// Unbounded or Failed.
func (lp *LP) Objective() float64 { return lp.answer.objective }

// X returns the columns' values at the basis where the last solve ended.
func (lp *LP) X() []float64 { return lp.answer.x }

// RowValues returns AX.
func (lp *LP) RowValues() []float64 { return lp.answer.rowValues }

// Duals returns the rows' multipliers y, for which the reduced costs are
// c − Aᵀy. One is positive at its row's lower bound, negative at the upper, and
// exactly 0 if its row is basic or lacks that bound.
//
// After Infeasible it is a Farkas ray: multipliers whose bound, for c = 0, is
// positive. The row of InfeasibleBasic, though basic, has a share in it. The
// ray is zero if a lower bound simply exceeds its upper bound.
func (lp *LP) Duals() []float64 { return lp.answer.duals }

// Ray returns a feasible direction of descent after Unbounded.
func (lp *LP) Ray() []float64 { return lp.answer.ray }

// InfeasibleBasic returns, after Infeasible, the basic column or row whose row
// of the tableau is the Farkas ray; or else the one whose bounds cross.
func (lp *LP) InfeasibleBasic() (index int, isRow bool) {
	j, n := lp.answer.culprit, len(lp.answer.x)
	if j >= n {
		return j - n, true
	}
	return j, false
}

func (a *answer) reset(n, m int) {
	a.x, a.rowValues, a.duals = zeroed(a.x, n), zeroed(a.rowValues, m), zeroed(a.duals, m)
	a.objective, a.ray, a.culprit = math.Inf(-1), a.ray[:0], -1
}

// conclude fills in the answer. It returns Failed if that is not made of numbers.
func (lp *LP) conclude(status Status) Status {
	a, unit := &lp.answer, lp.a.unit
	objective, probe := 0.0, 0.0
	for j := range a.x {
		a.x[j] = lp.x[j] * unit[j]
		objective += lp.costs[j] * a.x[j]
	}
	if status == Infeasible {
		lp.unscaleRho(a.duals, int32(a.culprit), lp.raySign)
	} else if !lp.rough || status == Cutoff || lp.dualsExact {
		lp.unscaleDuals()
	}
	for i, b := range lp.rowBounds {
		a.rowValues[i] = lp.x[lp.n+i] * unit[lp.n+i]
		y := a.duals[i]
		probe += 0*y + 0*a.rowValues[i]
		if y > 0 && math.IsInf(b.lo, -1) || y < 0 && math.IsInf(b.hi, 1) {
			a.duals[i] = 0
		}
	}
	if math.IsNaN(probe + 0*objective) {
		a.reset(lp.n, lp.m)
		return Failed
	}
	switch status {
	case Optimal, Stopped:
		a.objective = objective
	case Cutoff:
		a.objective = lp.objective / lp.costScale
	case Infeasible:
		a.objective = math.Inf(1)
	}
	return status
}

func (lp *LP) unscaleDuals() {
	if !lp.dualsExact {
		lp.restoreCosts()
		lp.computeDuals()
	}
	for i, y := range lp.y {
		if lp.state[lp.n+i] != basic {
			lp.answer.duals[i] = y * lp.a.perUnit[lp.n+i] / lp.costScale
		}
	}
}
