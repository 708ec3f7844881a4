package sdp

import "github.com/blv-lang/blv/runtime/sdp/internal/ipm"

// A problem whose solution is merely far out has near-rays on the way to it. So
// a ray without a proof ends a run only if τ/κ has collapsed as well, or if the
// run stalls with τ/κ still small.
const (
	// rayTolerance is the loosest tolerance for a ray. A loose Tolerance asks
	// for fewer digits, not for feasible problems to be called infeasible.
	rayTolerance = 1e-8
	collapsed    = 1e-14
)

// ray is the best evidence so far that the primal or the dual is infeasible.
// Later iterates are often worse, as rounding takes over.
type ray struct {
	status          Status    // Unknown until there is one
	point           []float64 // Z for PrimalInfeasible, and y for DualInfeasible
	scaled, asGiven float64   // its errors
}

func (r *run) rayTolerance() float64 { return min(r.Tolerance, rayTolerance) }

// noteRays keeps the iterate if it is the best ray. With a Radius, only a proof
// shows the primal to be infeasible.
func (r *run) noteRays(now ipm.Measures) {
	if r.certifier == nil {
		r.keepRay(PrimalInfeasible, r.solver.Z, now.Infeasible)
	}
	if r.ray.status != PrimalInfeasible {
		r.keepRay(DualInfeasible, r.solver.Y, now.Unbounded)
	}
}

func (r *run) keepRay(status Status, point []float64, e ipm.RayError) {
	if e.Scaled <= r.rayTolerance() && (status != r.ray.status || e.Scaled <= r.ray.scaled) {
		r.ray = ray{status, append(r.ray.point[:0], point...), e.Scaled, e.AsGiven}
	}
}
