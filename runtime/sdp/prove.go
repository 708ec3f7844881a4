package sdp

import (
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/sdp/internal/ipm"
)

// certify raises the bound to what the iterate proves, as a dual point or as a ray.
func (r *run) certify(now ipm.Measures) {
	if r.certifier == nil {
		return
	}
	r.tryPoint(r.solver.Z, r.solver.Tau)
	if r.nearRay(now) {
		r.tryRay(r.solver.Z)
	}
}

func (r *run) tryPoint(z []float64, tau float64) {
	if z == nil {
		return
	}
	if bound := r.certifier.bound(z, tau); bound > r.bound {
		if r.bound = bound; r.Witness {
			r.proof = dualPoint{append(r.proof.z[:0], z...), tau}
		}
	}
}

func (r *run) tryRay(z []float64) {
	if z != nil && r.certifier.refutes(z) {
		r.bound = math.Inf(1)
		r.ray = ray{status: PrimalInfeasible, point: slices.Clone(z)}
	}
}

// nearRay reports whether the dual objective outweighs what the residual of a
// ray can amount to on the unit box, so that a proof is worth trying.
func (r *run) nearRay(now ipm.Measures) bool {
	residual := 0.0
	for k, i := range r.reduction.Unknowns {
		residual += math.Abs(r.solver.Image[k]) * min(1, r.problem.Radius[i])
	}
	return (now.Dual-r.reduction.Offset)*r.solver.Tau > residual
}

// repair tries the iterate without its dual residual, where an unknown has no
// range, and reports whether the bound rose. It must follow Factor.
func (r *run) repair(now ipm.Measures) bool {
	if !r.unranged {
		return false
	}
	before := r.bound
	if r.nearRay(now) {
		r.tryRay(r.solver.Project(0))
	}
	if r.bound < now.Dual {
		r.tryPoint(r.solver.Project(r.solver.Tau), r.solver.Tau)
	}
	converged := r.distance(now) <= r.Tolerance || now.Infeasible.AsGiven <= rayTolerance
	if converged && !r.polished && r.verdict(now) == Unknown {
		r.polished = true
		if r.polish(now); r.verdict(now) == Unknown {
			r.solver.Factor()
		}
	}
	return r.bound > before
}

// zeroShares are guesses, the likeliest first, at the size relative to its
// largest entry below which a part of the dual point is zero in the limit.
var zeroShares = [...]float64{1e-4, 1e-6, 1e-2}

// polish makes the best dual point or ray exact, if that is all that a proof lacks.
func (r *run) polish(now ipm.Measures) {
	if !r.unranged {
		return
	}
	for _, share := range zeroShares {
		if r.verdict(now) != Unknown || r.team.Cancelled() {
			return
		}
		if now.Infeasible.AsGiven < r.distance(r.best.Measures) {
			r.tryRay(r.solver.Polish(r.solver.Z, 0, share))
		} else {
			r.tryPoint(r.solver.Polish(r.best.z, r.best.tau, share), r.best.tau)
		}
	}
}
