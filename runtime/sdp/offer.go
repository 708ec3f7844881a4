package sdp

import (
	"cmp"
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/internal/dense"
	"github.com/blv-lang/blv/runtime/sdp/internal/face"
	"github.com/blv-lang/blv/runtime/sdp/internal/ipm"
)

// promising is how many times the tolerance an iterate's residuals may be for
// projection to be worth trying.
const promising = 1e3

// offerIterate offers the iterate without its residuals, as far as they can be removed.
func (t *trial) offerIterate(now ipm.Measures) {
	s, scale := t.solver, max(1, math.Abs(now.Primal))
	gap := min(math.Abs(now.Primal-now.Dual), now.Complementarity) / scale
	if t.face != nil { // both points will be feasible
		gap = now.Complementarity / scale
	}
	if !(gap <= t.Tolerance && max(now.PrimalError, now.DualError) <= promising*t.Tolerance) {
		return
	}
	ys, zs := [][]float64{s.ProjectPrimal(), s.Y}, [][]float64{s.Project(s.Tau), s.Z}
	if t.face != nil { // only a strictly feasible point leaves a face
		ys = ys[:1]
	}
	optimal := standard{Optimal, t.Tolerance, t.Tolerance, t.face != nil}
	for _, z := range zs {
		for _, y := range ys {
			if y != nil && z != nil && t.offer(y, z, s.Tau, optimal) {
				return
			}
		}
	}
}

// offer makes a pair of points the answer, if it meets a standard.
func (t *trial) offer(y, z []float64, tau float64, s standard) bool {
	if t.illPosed(t.track.ranAway(tau) || s.status == NearOptimal && t.series.unattained) {
		return false
	}
	r := t.lift(y, z, tau)
	start := r.Y
	if t.face != nil {
		r.Objective = accurateDot(t.series.Cost, start)
		t.leaveFace(&r, func() bool {
			feasible, _ := t.series.feasible(&r, s)
			return feasible
		})
	}
	found := t.series.solves(&r, start, s)
	if found != fails {
		t.series.answer, t.answered = r, true
		t.series.settled = found == settles && s.status == Optimal
	}
	return found != fails
}

// A point leaves a face in up to mostStrides, each strideGrowth times as far as the last.
const (
	mostStrides  = 14
	strideGrowth = 8
)

// leaveFace moves r.Y along the recession, if there is one, and reports whether it
// came to be feasible. It goes no further than it must, since the point's rounding
// grows with the distance.
func (t *trial) leaveFace(r *Result, feasible func() bool) bool {
	if t.face == nil {
		return feasible()
	}
	start, recession := r.Y, t.direction(t.face.Recession)
	r.Y = slices.Clone(start)
	distance := max(1, dense.MaxAbs(t.solver.S)/t.solver.Tau)
	for k := 0; k < mostStrides && !t.team.Cancelled(); k++ {
		if feasible() {
			return true
		}
		distance *= strideGrowth
		dense.Sum(r.Y, 1, start, distance, recession)
	}
	return false
}

// likelyRay is the error of a ray, or the collapse of τ/κ, from which it is worth a check.
const likelyRay = 1e-6

// offerRays prefers a proof of infeasibility, which says more than a descent.
func (t *trial) offerRays(now ipm.Measures) {
	likely := func(e ipm.RayError) bool { return finite(e.Scaled) && min(e.Scaled, now.Collapse) <= likelyRay }
	if likely(now.Infeasible) && (t.offerRefutation(t.solver.Project(0)) || t.offerRefutation(t.solver.Z)) {
		return
	}
	unrefuted := !finite(now.Infeasible.Scaled) || now.Collapse <= rayTolerance && now.Infeasible.Scaled > math.Sqrt(likelyRay)
	if likely(now.Unbounded) && unrefuted {
		t.offerDescent(t.lift(t.solver.Y, t.solver.Z, 0).Y)
	}
}

func (t *trial) offerRefutation(z []float64) bool {
	if z == nil {
		return false
	}
	r := t.nearestIterate()
	r.Dual = t.lift(t.best.y, z, 0).Dual
	return t.series.refutes(&r) && t.settle(r)
}

func (t *trial) offerDescent(y []float64) bool {
	r := t.nearestIterate()
	r.Y = y
	return (t.series.descends(&r, singularGain) || t.series.curves(&r)) && t.settle(r)
}

func (t *trial) settle(r Result) bool {
	t.series.answer, t.series.settled = r, true
	return true
}

func (t *trial) offerLastRays() bool {
	if t.ray.status == PrimalInfeasible {
		for _, share := range zeroShares {
			if !t.cutShort() && t.offerRefutation(t.solver.Polish(t.ray.point, 0, share)) {
				return true
			}
		}
	}
	if descent := slices.Clone(t.reduction.Descent); descent != nil {
		t.view.lift(descent, 0, nil)
		return t.offerDescent(descent)
	}
	return t.offerDescent(t.lift(t.solver.Y, t.solver.Z, 0).Y) || t.offerSharpDescent()
}

// offerSharpDescent tries to make exact what the best descent nearly leaves alone:
// by rounding it to simple ratios, or by correcting it on its face.
func (t *trial) offerSharpDescent() bool {
	if t.ray.status != DualInfeasible || t.face != nil {
		return false
	}
	const parts, anchors = 5040, 4
	d := t.direction(t.ray.point)
	sizes := slices.SortedFunc(slices.Values(d), func(a, b float64) int { return cmp.Compare(math.Abs(b), math.Abs(a)) })
	for _, size := range sizes[:min(anchors, len(sizes))] {
		whole := make([]float64, len(d))
		for i := range d {
			whole[i] = math.Round(parts * d[i] / math.Abs(size))
		}
		if size != 0 && t.offerDescent(whole) {
			return true
		}
	}
	if !affordsFace(&t.reduction.Program) {
		return false
	}
	f := face.New(&t.reduction.Program, t.ray.point, t.team)
	return f != nil && t.offerDescent(t.direction(f.Recession))
}
