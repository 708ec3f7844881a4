package sdp

import (
	"cmp"
	"fmt"
	"runtime"
)

// Settings tunes Solve. The zero value of each field means its default.
type Settings struct {
	// Tolerance is the relative gap and residual at which to stop. Default 1e-8.
	Tolerance float64
	// MaxIterations defaults to 150.
	MaxIterations int
	// Threads defaults to GOMAXPROCS. With 1, Solve starts no goroutine.
	Threads int
	// Cutoff, if not nil, stops the solver as soon as Bound reaches it.
	Cutoff *float64
	// Progress, if not nil, is called with every iterate.
	Progress func(Iteration)
	// Witness asks for Result.Witness.
	Witness bool
}

const (
	defaultTolerance  = 1e-8
	defaultIterations = 150
)

func (s Settings) withDefaults() Settings {
	s.Tolerance = cmp.Or(max(s.Tolerance, 0), defaultTolerance)
	s.MaxIterations = cmp.Or(max(s.MaxIterations, 0), defaultIterations)
	s.Threads = cmp.Or(max(s.Threads, 0), runtime.GOMAXPROCS(0))
	return s
}

// Iteration describes one iterate.
type Iteration struct {
	Number                   int // 0 for the starting point
	Objective, DualObjective float64
	Bound                    float64 // the best so far
	// The residuals, relative to the data.
	PrimalResidual, DualResidual float64
}

// Status says how a solve ended.
type Status int

// The statuses. "Primal" is the problem in y, as in SDPA.
const (
	// Unknown: stalled, cancelled or out of iterations.
	Unknown Status = iota
	// Optimal: gap and residuals are within the tolerance. If the problem has a
	// Radius, the gap is that between Objective and Bound.
	Optimal
	// NearOptimal: stopped short of that, with residuals within 1e-4 and the gap
	// within 1e-3.
	NearOptimal
	// PrimalInfeasible: no y is feasible. If the problem has a Radius, this is
	// proved on that box, and Bound is +Inf.
	PrimalInfeasible
	// DualInfeasible: the objective is unbounded below if any y is feasible.
	DualInfeasible
	// CutOff: Bound reached Settings.Cutoff.
	CutOff
)

var statusNames = [...]string{"unknown", "optimal", "near_optimal", "primal_infeasible", "dual_infeasible", "cut_off"}

// String returns the status's name in JSON results.
func (s Status) String() string {
	if s < 0 || int(s) >= len(statusNames) {
		return fmt.Sprintf("Status(%d)", int(s))
	}
	return statusNames[s]
}

// Result is what Solve found.
type Result struct {
	Status Status
	// Objective is Cost·Y, and DualObjective is the dual's value at the same iterate.
	Objective, DualObjective float64
	// Bound is a safe lower bound on Cost·y over the feasible y within Radius,
	// whatever the status. It is -Inf if there is no Radius or nothing was
	// proved, and +Inf if no such y exists. For an unknown with no range, a dual
	// residual at rounding level is charged only as far out as Reach.
	Bound float64
	// Y is the best iterate. With DualInfeasible it is instead a direction along
	// which the objective falls at unit rate and no block gets worse, but see
	// Audit.Curved.
	Y []float64
	// Dual holds each block's dual matrix at that iterate: row-major, or just
	// the diagonal of a Diagonal block. With PrimalInfeasible it is instead the
	// certificate, or zero if the equalities alone are inconsistent.
	Dual       [][]float64
	Iterations int
	// Witness, if Settings asks for it, is the ray behind PrimalInfeasible, or the
	// dual point behind Bound, or the best dual iterate where Bound is -Inf. It may
	// be nil if ctx ended before the first iterate.
	Witness *Witness
	// Audit is nil if the problem has a Radius or equalities.
	Audit *Audit
}

// Audit says how much of a status was proved, with all rounding bounded, from
// the problem as given and the result's Y and Dual.
type Audit struct {
	// Horizon is how far out Dual is a proof: of the points with every
	// |y[i]| ≤ Horizon, none is feasible (PrimalInfeasible), or none is feasible
	// and below DualObjective by more than the status's gap. It may be 0 or +Inf.
	Horizon float64
	// Exact says that Y meets every block with no tolerance. For a direction it is
	// said of Y before that was scaled to unit rate.
	Exact bool
	// Curved, with DualInfeasible, says that Y was checked only outside the rows
	// that some unknown raises at no cost. The objective then falls along a curve,
	// from any strictly feasible point.
	Curved bool
	// Suspected, with Unknown, is a status that the iterates suggested but whose
	// evidence failed the check.
	Suspected Status
}
