package sdp

import (
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/sdp/internal/ipm"
)

// An iterate has escaped when it is outside the box of radii by a share of more
// than escapeMargin plus escapeFactor times its residual, which is more than
// infeasibility can explain.
const (
	escapeMargin = 1e-3
	escapeFactor = 10.0
)

// escaped reports whether the constraints let the iterate leave the box. The
// iterates then head for a point, or a ray, that does not matter, and would
// prove little about the points that do.
func (r *run) escaped(now ipm.Measures) bool {
	if r.certifier == nil || r.confined {
		return false
	}
	limit := (1 + escapeMargin + escapeFactor*now.PrimalError) * r.solver.Tau
	for k, i := range r.reduction.Unknowns {
		if radius := r.problem.Radius[i]; radius < unrangedRadius && math.Abs(r.solver.Y[k]) > limit*radius {
			return true
		}
	}
	for i, move := range r.reduction.Descent {
		if move != 0 && ranged(r.problem.Radius[i]) {
			return true
		}
	}
	return false
}

func ranged(radius float64) bool { return radius < unrangedRadius }

// confine returns the problem with a last block that keeps every ranged unknown
// within its radius.
func (p *Problem) confine() *Problem {
	box := Block{Diagonal: true}
	for i, radius := range p.Radius {
		if !ranged(radius) {
			continue
		}
		for _, sign := range [...]float64{1, -1} {
			row := box.Size
			box.Entries = append(box.Entries, Entry{0, row, row, -radius}, Entry{i + 1, row, row, sign})
			box.Size++
		}
	}
	confined := *p
	confined.Blocks = append(slices.Clip(p.Blocks), box)
	return &confined
}
