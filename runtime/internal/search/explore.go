package search

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/domain"
	"github.com/blv-lang/blv/runtime/internal/follower"
	"github.com/blv-lang/blv/runtime/internal/heuristic"
	"github.com/blv-lang/blv/runtime/internal/infer"
	"github.com/blv-lang/blv/runtime/internal/piece"
	"github.com/blv-lang/blv/runtime/internal/scaled"
	"github.com/blv-lang/blv/runtime/internal/separate"
	"github.com/blv-lang/blv/runtime/internal/statement"
	"github.com/blv-lang/blv/runtime/internal/tree"
)

// Unattained is the caveat of a point that is only near the infimum.
const Unattained = "the infimum may not be attained: the point is within the gap of it, but at the limit the follower has a better reply"

// explore looks for feasible points, and for refutations, near the relaxation's solution.
func (v *visit) explore(ctx context.Context) {
	const mostStarts = 4
	if v.visits == 1 && v.Hint != nil && v.check != nil {
		v.propose(ctx, v.Hint, true)
	}
	resting := v.isResting()
	for i, start := range v.starts[:min(len(v.starts), mostStarts)] {
		values := v.view.Values(start)
		v.probes = append(v.probes, values)
		switch {
		case resting || v.isClosed() || v.escape != nil || ctx.Err() != nil:
		case v.IsLeaf() && v.fractional(values) < 0:
			v.exchange(ctx, heuristic.Leaf{View: v.view, Only: v.only}, values, true)
		case i == 0 || v.best == nil:
			v.propose(ctx, v.lower.Descend(ctx, values), true)
		}
	}
	if !resting && v.best == v.known && len(v.refuted) == 0 {
		v.barren++
	} else if !resting {
		v.barren = 0
	}
	v.seekEscape(ctx)
}

// isResting reports whether to skip the look for points. Down a line of pieces where that has found
// nothing it is made ever more rarely, unless the relaxation's own solution is about feasible.
func (v *visit) isResting() bool {
	const patience, longestRest, nearly = 2, 6, 1e-4
	v.rested++
	if v.best != nil && v.rested <= min(v.barren-patience, longestRest) &&
		slices.ContainsFunc(v.view.Constraints, func(c scaled.Constraint) bool { return c.Violation(v.starts[0]) > nearly }) {
		return true
	}
	v.rested = 0
	return false
}

// propose looks for a stationary point with the active constraints of the given one.
func (v *visit) propose(ctx context.Context, values []float64, followRival bool) {
	if leaf, start := v.leaves.At(ctx, values); leaf.View != nil {
		v.exchange(ctx, leaf, start, followRival)
	}
}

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

// mayImprove reports whether the objective at a point may beat the best point's by a share of the tolerance.
func (v *visit) mayImprove(values []float64, share float64) bool {
	if v.best == nil {
		return true
	}
	value, size := v.objective.At(values)
	return v.best.Value.Float()-value > share*v.Tolerance(v.best.Value)-1e-14*size
}

// screen considers a point, unless floating point shows that it is no better or that a known cut removes it.
func (v *visit) screen(ctx context.Context, found heuristic.Polished, followRival bool) (cuts []*separate.Cut) {
	// Near a singular point, refining can move it far.
	const leeway = 1e-7
	if value, size := v.objective.At(found.Values); v.best != nil && value-v.best.Value.Float() > leeway*min(size, v.view.Scale)+1e-14*size {
		return nil
	}
	for _, cut := range v.cuts {
		if cut.Refutes(found.Values, leeway, separate.Clearly) {
			cuts = append(cuts, cut)
		}
	}
	if cuts == nil && v.check != nil {
		cuts = v.refuteLocally(ctx, found.Values)
	}
	if cuts != nil {
		return cuts
	}
	if point := found.Exact(); point != nil {
		return v.consider(ctx, point, followRival)
	}
	return nil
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

func (v *visit) valueAt(point statement.Point) poly.Rat {
	return point.Value(v.theory.Statement().Objective)
}

// improves reports whether a value beats the best point's by more than a share of the tolerance.
func (v *visit) improves(value poly.Rat, share float64) bool {
	return v.best == nil || v.best.Value.Sub(value).Cmp(poly.FromFloat(share*v.Tolerance(v.best.Value))) > 0
}

// Distances from the constraints, in units: of a point that may be reported, and of one that may break a tie.
const beside, onto = 1e-11, 1e-38

// clearGain is a share of the follower's objective that no rounding of a point explains.
const clearGain = 1e-9

// consider makes a point the incumbent if it is better and passes the lower check. It returns the cuts that refute it.
func (v *visit) consider(ctx context.Context, point statement.Point, followRival bool) (cuts []*separate.Cut) {
	st, value := v.theory.Statement(), v.valueAt(point)
	// A lower check is dear, so a gain within the gap is worth one only for a simple point.
	share := 1.0 / 3
	if isShort := !slices.ContainsFunc(point, isLong); isShort && v.best != nil && len(v.best.Caveats) > 0 {
		share = 0 // the limit itself may be feasible, on another branch of the reply
	} else if isShort {
		share = 1.0 / 64
	}
	if !v.improves(value, share) || ctx.Err() != nil || math.IsInf(st.Violation(point), 1) {
		return nil
	}
	distance := v.Domain.Distance(st, point)
	if v.check == nil {
		v.considerRival(point, value, distance)
		return nil
	}
	if !(distance <= beside) {
		return nil
	}
	floats := point.Floats()
	for _, cut := range v.cuts {
		if cut.Refutes(floats, clearGain, 0) && !cut.Drifts() {
			cuts = append(cuts, cut)
		}
	}
	if cuts != nil {
		return cuts
	}
	verdict := v.check.Check(ctx, point, nil)
	if verdict.Accepted != nil {
		v.best = verdict.Accepted
	}
	for _, rival := range verdict.Rivals {
		cuts = append(cuts, v.refute(point, rival)...)
	}
	for _, rival := range verdict.Rivals {
		if followRival && rival.Follower >= 0 {
			v.propose(ctx, rival.Point.Floats(), false)
			v.consider(ctx, rival.Point, false)
		}
	}
	return cuts
}

// considerRival takes a better point of a follower's own problem, unless rounding explains its gain or nobody could tell.
func (v *visit) considerRival(point statement.Point, value poly.Rat, distance float64) {
	if !(distance <= beside) {
		return
	}
	if v.best != nil && v.best == v.Best {
		gain, size := v.best.Value.Sub(value).Float(), v.Domain.Variation(v.theory.Statement().Objective, domain.Every)
		if (distance > onto && gain <= clearGain*size) || (distance > 0 && gain <= follower.TieShare*size) || !v.improves(value, 1.0/4) ||
			(v.Ties != nil && gain <= v.Ties.Within/2 && v.Ties.Harmless(pointBox(point.Floats()))) {
			return
		}
	}
	v.best = &tree.Incumbent{Point: point, Value: value, Exact: distance == 0}
}

func isLong(value poly.Rat) bool {
	const shortBits = 24
	return value.BitLen() > shortBits
}
