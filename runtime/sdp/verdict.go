package sdp

import (
	"math"

	"github.com/blv-lang/blv/runtime/sdp/internal/ipm"
)

const (
	// nearTolerance is the error within which a run that can go no further
	// still has an answer: about what degenerate problems allow in practice.
	nearTolerance = 1e-4
	// nearGap is the gap allowed with such residuals. Where the optimum is not
	// attained, the gap falls only as a root of the residuals.
	nearGap = 1e-3
	// An iteration makes progress if it brings some error below progressShare
	// of its least value so far. A run has stalled after patience iterations
	// without any, or after nearPatience once it has an answer.
	progressShare = 0.8
	patience      = 12
	nearPatience  = 3
	// spent is the error in an iterate below which a further fall is no progress.
	spent = 1e-15
)

func relativeGap(primal, dual float64) float64 {
	return (primal - dual) / max(1, math.Abs(primal))
}

func optimalityError(m ipm.Measures) float64 {
	return max(m.PrimalError, m.DualError, math.Abs(relativeGap(m.Primal, m.Dual)))
}

// distance ranks iterates. Where residuals offset the gap it can pass through
// zero far from the optimum, so complementarity counts as well, and so does an
// objective that the bound shows to be too low.
func (r *run) distance(m ipm.Measures) float64 {
	return max(optimalityError(m), m.Complementarity/max(1, math.Abs(m.Primal)), -relativeGap(m.Primal, r.bound))
}

// remainingError is what stands between the best iterate and Optimal.
func (r *run) remainingError() float64 {
	if r.certifier == nil || r.reduction.Descent != nil {
		return optimalityError(r.best.Measures)
	}
	return max(r.best.PrimalError, math.Abs(relativeGap(r.best.Primal, r.bound)))
}

// verdict returns the status that the run has earned, or Unknown.
func (r *run) verdict(now ipm.Measures) Status {
	switch {
	case math.IsInf(r.bound, 1):
		return PrimalInfeasible
	case r.certifier != nil && r.Cutoff != nil && r.bound >= *r.Cutoff:
		return CutOff
	case r.remainingError() <= r.Tolerance:
		return r.unlessUnbounded(Optimal)
	case now.Collapse <= collapsed && r.ray.asGiven <= r.rayTolerance():
		return r.ray.status
	}
	return Unknown
}

// conclude is the verdict on a run that can go no further.
func (r *run) conclude(now ipm.Measures) Status {
	r.polish(now)
	if status := r.verdict(now); status != Unknown {
		return status
	}
	if r.nearOptimal() {
		return r.unlessUnbounded(NearOptimal)
	}
	if r.ray.status != Unknown && now.Collapse <= rayTolerance && !r.cutShort() {
		return r.ray.status
	}
	return r.unlessUnbounded(Unknown)
}

func (r *run) cutShort() bool { return r.iterations >= r.MaxIterations || r.team.Cancelled() }

func (r *run) nearOptimal() bool {
	best := r.best.Measures
	return r.remainingError() <= nearTolerance ||
		max(best.PrimalError, best.DualError) <= nearTolerance && math.Abs(relativeGap(best.Primal, best.Dual)) <= nearGap
}

func (r *run) unlessUnbounded(status Status) Status {
	if r.reduction.Descent != nil {
		return DualInfeasible
	}
	return status
}

// progress remembers the least value so far of each error.
type progress struct {
	least [5]float64
	bound float64
	idle  int
}

func (r *run) stalled(now ipm.Measures) bool {
	p, answered := &r.progress, optimalityError(r.best.Measures) <= nearTolerance
	errors := [len(p.least)]float64{r.remainingError(), max(spent, r.distance(now)), max(spent, now.PrimalError, now.DualError), now.Infeasible.Scaled, now.Unbounded.Scaled}
	p.idle++
	if relativeGap(r.bound, p.bound) > 10*r.Tolerance && r.bound > r.best.Primal {
		p.idle = 0
	}
	p.bound = r.bound
	for i, e := range errors {
		if p.least[i] == 0 || e < progressShare*p.least[i] && (i < 3 || !answered) {
			p.least[i], p.idle = e, 0
		}
	}
	return p.idle >= patience || answered && p.idle >= nearPatience
}
