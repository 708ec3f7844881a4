package search

import (
	"context"
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/domain"
	"github.com/blv-lang/blv/runtime/internal/follower"
	"github.com/blv-lang/blv/runtime/internal/heuristic"
	"github.com/blv-lang/blv/runtime/internal/separate"
	"github.com/blv-lang/blv/runtime/internal/statement"
	"github.com/blv-lang/blv/runtime/internal/tree"
)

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
	if i := slices.IndexFunc(v.refuted, func(r refutation) bool { return v.Domain.Apart(r.Point.Floats(), floats) < beside }); i >= 0 && cuts == nil && slices.ContainsFunc(point, isLong) {
		cuts = v.refuted[i].cuts
	}
	if cuts != nil {
		return cuts
	}
	verdict := v.check.Check(ctx, point, nil)
	if verdict.Accepted != nil {
		v.best = verdict.Accepted
	} else if verdict.Limit != tree.Interrupted {
		v.limit = verdict.Limit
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
