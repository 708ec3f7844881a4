package simplex

import (
	"context"
	"math"
)

// Limits end a solve early.
type Limits struct {
	Cutoff     float64 // stop once the dual objective exceeds it; +Inf for none
	Iterations int     // 0 for a safeguard that grows with the program
	// Rough asks only for the objective of an optimum: it is not checked afresh, has no duals, and leaves poor pricing weights.
	Rough bool
}

// A workspace holds what lasts for one solve, in scaled units.
type workspace struct {
	lo, hi, cost, x []float64 // by variable; bounds and costs may be perturbed
	costsMoved      bool
	boundsMoved     bool
	tolerance       float64
	objective       float64 // of the dual method
	raySign         float64
	rough           bool

	done     <-chan struct{}
	budget   int // iterations left
	setbacks int // pivots refused or basic values disowned

	merit    []float64 // by place: squared violation over weight
	violated []uint64  // the places whose merit is positive
	devex    []float64 // by variable: the primal method's weights

	rho, column, spare vector // a row of B⁻¹, a column of the tableau, and any other
	sums               vector // by variable; zero between uses
	row                []item // a row of the tableau, for the variables that can move
	rowError           float64
	breakpoints        []breakpoint
	groups             []group
	flips              int // the first so many breakpoints change bounds
	variables, basics  []int32
	residual, spareD   []float64
}

// maxRounds limits the turns between the dual and primal methods. From
// patientRounds on, each loosens the tolerance.
const (
	maxRounds     = 16
	patientRounds = 5
)

// Solve solves the program, starting from the current basis.
func (lp *LP) Solve(ctx context.Context, limits Limits) Status {
	lp.prepare()
	lp.answer.reset(lp.n, lp.m)
	if !lp.a.finite || math.IsNaN(lp.costScale) {
		return Failed
	}
	if j := lp.loadBounds(); j >= 0 {
		if math.IsNaN(lp.lo[j]) || math.IsNaN(lp.hi[j]) {
			return Failed
		}
		lp.answer.culprit, lp.answer.objective = j, math.Inf(1)
		return Infeasible
	}
	lp.done, lp.budget, lp.rough = ctx.Done(), limits.Iterations, limits.Rough
	if lp.budget <= 0 {
		lp.budget = 2000 + 20*(lp.n+lp.m)
	}
	cutoff := limits.Cutoff * lp.costScale
	status := lp.conclude(lp.optimize(cutoff))
	if status == Failed && lp.budget > 0 {
		// The logicals' basis is perfectly conditioned, and takes another path.
		lp.SetBasis(nil)
		lp.refactor()
		lp.loadBounds()
		lp.answer.reset(lp.n, lp.m)
		status = lp.conclude(lp.optimize(cutoff))
	}
	lp.newCosts = false
	return status
}

// optimize applies the dual or the primal method until a basis passes the test
// of optimality on the true data.
func (lp *LP) optimize(cutoff float64) Status {
	lp.tolerance, lp.setbacks = tightTolerance, 0
	for round := range maxRounds {
		if round >= patientRounds {
			lp.tolerance = min(looseTolerance, 4*lp.tolerance)
		}
		flippable, stuck := lp.assess(round == 0)
		feasible := lp.markViolations()
		var status Status
		switch {
		case feasible && flippable+stuck == 0:
			return Optimal
		case feasible:
			status = lp.primal()
		default:
			if stuck > 0 && round == 0 {
				if status = lp.dualPhaseOne(); status != Optimal {
					return status
				}
			}
			if flippable+stuck > 0 {
				lp.forceDualFeasible()
				lp.computePrimal()
				lp.markViolations()
			}
			if status = lp.dual(cutoff); status == Optimal && lp.rough && lp.objective < cutoff {
				return Optimal
			}
		}
		if status != Optimal {
			return status
		}
	}
	return Failed
}

// assess computes the basic solution afresh for the true costs, and counts the
// reduced costs of the wrong sign: those that a change of bound would mend,
// and the others.
func (lp *LP) assess(first bool) (flippable, stuck int) {
	lp.restoreCosts()
	for {
		accurate := lp.dualsExact || lp.computeDuals()
		lp.settle(first)
		flippable, stuck = lp.countWrongSigns()
		if first && flippable > 0 && stuck == 0 && !lp.newCosts {
			lp.forceDualFeasible()
			flippable = 0
		}
		if lp.computePrimal() && accurate || lp.updates == 0 {
			return flippable, stuck
		}
		lp.refactor()
	}
}

// refresh factors the basis anew, and recomputes what the iterations update.
func (lp *LP) refresh() {
	lp.refactor()
	lp.computeDuals()
	lp.settle(false)
}

// proceed reports whether the limits allow another iteration.
func (lp *LP) proceed() bool {
	if lp.budget <= 0 {
		return false
	}
	select {
	case <-lp.done:
		return false
	default:
		return true
	}
}

func (lp *LP) countIteration() {
	lp.iterations++
	lp.budget--
}

// hopeless reports whether numerical trouble has been too frequent to go on.
func (lp *LP) hopeless() bool { return lp.setbacks > 100+lp.m }

// prepare brings the scaled program and the factors up to date.
func (lp *LP) prepare() {
	lp.align()
	if !lp.built {
		lp.a.build(lp.rows, lp.n)
		lp.allocate()
		lp.built = true
	}
	if !lp.costsScaled {
		lp.scaleCosts()
	}
	if !lp.factored {
		lp.refactor()
	}
}

func (lp *LP) allocate() {
	m, variables := lp.m, lp.n+lp.m
	for _, s := range []*[]float64{&lp.lo, &lp.hi, &lp.cost, &lp.x, &lp.d, &lp.scaledCosts} {
		*s = zeroed(*s, variables)
	}
	for _, s := range []*[]float64{&lp.y, &lp.merit, &lp.residual} {
		*s = zeroed(*s, m)
	}
	lp.violated = zeroed(lp.violated, (m+63)/64)
	lp.rho.reset(m)
	lp.column.reset(m)
	lp.spare.reset(m)
	lp.sums.reset(variables)
}

// costRange is the binary order of the largest scaled cost at most: beyond it,
// rounding errors in the reduced costs would reach the tolerance.
const costRange = 18

// scaleCosts brings the costs' geometric mean near 1. The scale is NaN if a
// cost is not finite.
func (lp *LP) scaleCosts() {
	sum, count, top, probe := 0, 0, int32(math.MinInt16), 0.0
	for j, c := range lp.costs {
		if c != 0 {
			c *= lp.a.unit[j]
			sum, count, top, probe = sum+int(exponent(c)), count+1, max(top, exponent(c)), probe+0*c
		}
	}
	lp.costScale = power(-max(int32(sum/max(count, 1)), top-costRange)) + probe
	for j, c := range lp.costs {
		lp.scaledCosts[j] = c * lp.a.unit[j] * lp.costScale
	}
	copy(lp.cost, lp.scaledCosts)
	lp.costsScaled, lp.costsMoved = true, false
}

func (lp *LP) restoreCosts() {
	if lp.costsMoved {
		copy(lp.cost, lp.scaledCosts)
		lp.costsMoved = false
	}
}

// loadBounds sets the true bounds. It returns a variable that has no value
// within them, or −1.
func (lp *LP) loadBounds() int {
	empty, j := -1, 0
	for _, part := range [...][]bounds{lp.columnBounds, lp.rowBounds} {
		for _, b := range part {
			lp.lo[j], lp.hi[j] = b.lo*lp.a.perUnit[j], b.hi*lp.a.perUnit[j]
			if !(b.hi-b.lo >= 0) {
				empty = j
			}
			j++
		}
	}
	lp.boundsMoved = false
	return empty
}
