package exchange

import (
	"maps"
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/interval"
	"github.com/blv-lang/blv/runtime/internal/scaled"
)

// enclosure makes a cut of an extension that drifts off its curved constraints.
//
// No polynomial need stay on them, but q + Σ t·direction does for some small t:
// if t ↦ t - g(x, q + Σ t·direction) maps a box of t into itself for every x of
// the piece, it has a fixed point, by Brouwer's theorem. The cut then holds with
// an allowance for t, which shrinks with the square of the piece's width.
func (b *Bilevel) enclosure(e extension, gain poly.Poly) func(interval.Box) (poly.Poly, []poly.Poly, bool) {
	moved := maps.Clone(e.q)
	for k, d := range e.drifts {
		for v, rate := range d.direction {
			moved[v] = moved[v].Add(poly.Var(len(b.Names) + k).Scale(rate))
		}
	}
	mapping := make([]poly.Poly, len(e.drifts))
	for k, d := range e.drifts {
		mapping[k] = poly.Var(len(b.Names) + k).Sub(b.Lower.Constraints[d.constraint].Poly.Substitute(moved))
	}
	cost := b.Lower.Objective.Substitute(moved).Sub(b.Lower.Objective.Substitute(e.q))
	conditions, possible := b.conditions(moved, e.unproved)
	free := func(m poly.Monomial) bool {
		for v := range m.Factors() {
			if v >= len(b.Names) {
				return false
			}
		}
		return true
	}
	return func(box interval.Box) (poly.Poly, []poly.Poly, bool) {
		box, found := invariantBox(mapping, box)
		allowance := scaled.RangeOf(cost, box).Hi
		if !possible || !found || math.IsInf(allowance, 0) {
			return poly.Poly{}, nil, false
		}
		var worst []poly.Poly
		for _, condition := range conditions {
			steady := condition.Filter(free)
			loss := -scaled.RangeOf(condition.Sub(steady), box).Lo
			if math.IsInf(loss, 0) {
				return poly.Poly{}, nil, false
			}
			worst = append(worst, steady.Sub(poly.Const(above(loss))))
		}
		return gain.Add(poly.Const(above(allowance))), worst, true
	}
}

// invariantBox extends the box by ranges of t that the mapping keeps, if inflating a few times finds them.
func invariantBox(mapping []poly.Poly, box interval.Box) (interval.Box, bool) {
	const attempts, inflation = 6, 0.25
	extended := slices.Concat(box, make(interval.Box, len(mapping)))
	t := extended[len(box):]
	for range attempts {
		images, kept := make(interval.Box, len(t)), true
		for k, p := range mapping {
			images[k] = scaled.RangeOf(p, extended)
			kept = kept && images[k].Meet(t[k]) == images[k]
		}
		if kept {
			return extended, true
		}
		for k, image := range images {
			if !(image.Magnitude() < math.MaxFloat32) {
				return extended, false
			}
			t[k] = image.Widen(inflation * image.Magnitude())
		}
	}
	return extended, false
}
