package infer

import (
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/interval"
)

// Unknown is the number that stands for the first unknown in the equations of Implicit.
const Unknown = poly.MaxVariable - 1<<10

// Root is a new variable t in [-radius, radius] that solves an equation.
type Root struct {
	Variable int
	Equation *Fact
	Range    Range
}

// Implicit introduces a solution of as many equations as unknowns. By the
// theorem of Poincaré and Miranda there is one at every point of the box, if
// equation k is at least 0 where unknown k is at +radius, and at most 0 at -radius.
func (f *Frame) Implicit(equations []poly.Poly, radii []float64, box Box) []Root {
	t := f.theory
	count := t.Variables()
	isStray := func(v int) bool { return v >= count && (v < Unknown || v >= Unknown+len(equations)) }
	if len(radii) != len(equations) || slices.ContainsFunc(radii, func(r float64) bool { return !(r > 0 && r <= math.MaxFloat64) }) ||
		slices.ContainsFunc(equations, func(h poly.Poly) bool { return h.DegreeIn(isStray) > 0 }) ||
		slices.ContainsFunc(f.axes, func(a Axis) bool { return a.Variable >= count }) {
		return nil
	}
	step := Step{Rule: RuleImplicit, Axes: f.axes}
	for k, h := range equations {
		for _, side := range []int64{-1, 1} {
			face := h.Substitute(map[int]poly.Poly{Unknown + k: poly.Const(poly.FromFloat(float64(side) * radii[k]))}).Scale(poly.Int(side))
			ranges, holds := f.isNonnegative(face, radii, box)
			if !holds {
				return nil
			}
			step.Ranges = append(step.Ranges, ranges...)
		}
	}
	step.Fresh = t.introduce(len(equations))
	var claims []claim
	for k, h := range equations {
		h = exact.Rename(h, func(v int) int {
			if v >= Unknown {
				return step.Fresh[v-Unknown]
			}
			return v
		})
		unknown, radius := poly.Var(step.Fresh[k]), poly.Const(poly.FromFloat(radii[k]))
		claims = append(claims, claim{h, Zero}, claim{radius.Add(unknown), Nonnegative}, claim{radius.Sub(unknown), Nonnegative})
	}
	var roots []Root
	for facts := range slices.Chunk(t.concludeAll(step, claims), 3) {
		roots = append(roots, Root{step.Fresh[len(roots)], facts[0], Range{facts[1], facts[2]}})
	}
	return roots
}

// isNonnegative bounds p on the box, which must give its variables both ends, with each unknown within its radius.
func (f *Frame) isNonnegative(p poly.Poly, radii []float64, box Box) (ranges []*Fact, holds bool) {
	e, fits := f.Enclose(NewShape(p))
	values := valueOf(interval.Point(0), e.all, func(v int) (interval.Interval, bool) {
		if v >= Unknown {
			return interval.Point(0).Widen(radii[v-Unknown]), true
		}
		r, limits := box.ends(v)
		if !slices.Contains(ranges, r.Lo) {
			ranges = append(ranges, r.Lo, r.Hi) // a missing end is a nil premise
		}
		return f.Axis(v).Coordinates(limits), true
	})
	return ranges, fits && values.Lo >= 0
}
