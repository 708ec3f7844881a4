package search

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/heuristic"
	"github.com/blv-lang/blv/runtime/internal/infer"
	"github.com/blv-lang/blv/runtime/internal/piece"
	"github.com/blv-lang/blv/runtime/internal/separate"
)

// Unattained is the caveat of a point that is only near the infimum.
const Unattained = "the infimum may not be attained: the point is within the gap of it, but at the limit the follower has a better reply"

// exchange is the exchange loop on one leaf, locally. A point that is refuted may be the limit of
// points that are not, so it is polished again, a little inside the strict rows and the cuts that refute it.
func (v *visit) exchange(ctx context.Context, leaf heuristic.Leaf, start []float64, followRival bool) {
	// While there is no point at all, any will do, and the margins grow.
	const mostRounds, haste = 10, 16
	polish := heuristic.Polish{Tolerance: v.resolution(leaf.View, start)}
	found := leaf.Only
	if found.Exact == nil {
		found = polish.From(ctx, leaf.View, start)
	}
	limit := found.Values
	for round := 0; found.Exact != nil; round++ {
		if leaf.View == v.view && round == 0 {
			v.probes, v.attained = append(v.probes, found.Values), min(v.attained, v.view.Objective.At(v.view.Coordinates(found.Values)))
		}
		before := v.best
		cuts := v.screen(ctx, found, followRival && round == 0)
		if v.best != before && len(cuts) == 0 && round > 0 {
			v.noteLimit(limit, v.Tolerance(v.best.Value))
		}
		if len(cuts) == 0 || round == mostRounds || !followRival || !v.mayImprove(found.Values, 1) {
			return
		}
		if polish.Inside == nil {
			polish.Inside = []*infer.Shape{}
		}
		if round > 0 || !leaf.View.TouchesStrictRow(leaf.View.Coordinates(found.Values)) {
			polish.Inside = append(slices.Clip(polish.Inside), inside(leaf.View.System, cuts, found.Values)...)
		}
		if v.best == nil && round > 1 {
			polish.Tolerance *= haste
		}
		previous := found.Values
		if found = polish.From(ctx, leaf.View, found.Values); slices.Equal(previous, found.Values) && round > 0 {
			return
		}
	}
}

// inside returns what the next point must keep positive to escape the cuts: the gains of the deepest
// few. If a condition of theirs is tight, it is that condition, negated.
func inside(s *piece.System, cuts []*separate.Cut, point []float64) (shapes []*infer.Shape) {
	const most = 3
	cuts = slices.Clone(cuts)
	slices.SortStableFunc(cuts, func(a, b *separate.Cut) int {
		return cmp.Compare(b.Depth(point, separate.Nearly), a.Depth(point, separate.Nearly))
	})
	for _, cut := range cuts {
		gain := s.Images.Apply(cut.Gain)
		if gain.Degree() > 0 && len(shapes) < most && (cut.Depth(point, separate.Clearly) > 0 || cut.IsClosedForm()) {
			shapes = append(shapes, infer.NewShape(gain))
		}
	}
	if edge, found := cuts[0].Edge(point, s.Images); found && shapes == nil {
		return []*infer.Shape{infer.NewShape(edge.Neg())}
	} else if shapes == nil {
		return []*infer.Shape{infer.NewShape(s.Images.Apply(cuts[0].Gain))}
	}
	return shapes
}

// noteLimit adds a caveat to the new best point if one about as good, just beside it, was refuted by much.
func (v *visit) noteLimit(floats []float64, tolerance float64) {
	const much, near = 1e-4, 1e-3
	value, size := v.objective.At(floats)
	loss := v.best.Value.Float() - value
	for w, value := range floats[:len(v.best.Point)] {
		if math.Abs(value-v.best.Point[w].Float()) > near*v.Units[w] {
			return
		}
	}
	if loss > max(1e-15*size, tolerance/1e4) && loss <= tolerance && len(v.best.Caveats) == 0 &&
		slices.ContainsFunc(v.cuts, func(c *separate.Cut) bool { return c.Refutes(floats, much, separate.Nearly) }) {
		v.best.Caveats = []string{Unattained}
	}
}

// resolution returns the change in the objective that polishing may ignore.
func (v *visit) resolution(view *piece.View, start []float64) float64 {
	if v.Ties != nil {
		return v.Ties.Within
	}
	if v.best != nil {
		return v.Tolerance(v.best.Value)
	}
	value := view.Value(view.Objective.At(view.Coordinates(start)))
	if !(math.Abs(value) < math.MaxFloat64) {
		value = 0
	}
	return v.Tolerance(poly.FromFloat(value))
}
