package search

import (
	"context"
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/internal/moment"
	"github.com/blv-lang/blv/runtime/internal/relax"
	"github.com/blv-lang/blv/runtime/internal/tree"
)

// Predicted times, in seconds, up to which the next order is preferred.
const (
	// toSplitting holds against a split on complementarity or on factors, which also shrinks the relaxation.
	toSplitting = 2e-3
	// toProducts is how many times the present relaxation it may take, against adding products to that.
	toProducts = 8
)

// advance chooses the next step for a piece that its relaxation has not closed.
func (v *visit) advance(ctx context.Context) {
	const cutsInARow = 5 // before something else is tried as well
	if v.contradicts(ctx) {
		v.cell.Outcome = "its strict inequalities contradict each other"
		return
	}
	placed, partial := v.placeCuts(ctx)
	if placed || partial != nil {
		v.cutRounds++
	}
	mayCut, pair, violated := v.cutRounds%cutsInARow != 0, -1, false
	if !v.IsLeaf() {
		pair, violated = v.choosePair()
	}
	factor, bySign, hasFactor := v.Factor()
	higher, isExact := v.higherPlan(), v.isExact()
	climbs, well := v.renewProducts()+v.renewAveraged(ctx)+v.touchCones() > 0 && v.isClimbing(), v.widestWell()
	switch integer := v.fractional(v.probes[0]); {
	case integer < 0 && isExact && !placed && partial == nil && (!violated || v.check == nil) && v.lacksDigits() && v.contract(ctx, true),
		integer < 0 && climbs && !isExact && (higher == nil || higher.Seconds > toProducts*v.moment.Seconds),
		v.conditionLate(ctx):
		v.again()
	case integer >= 0:
		v.splitOnInteger(integer)
	case well >= 0 && pair >= 0:
		v.splitAt(well, v.Middle([]int{well}).Axis(well).Centre)
		v.cell.Outcome = "split between wells"
	case violated:
		v.splitOnPair(pair)
	case placed && pair < 0 && v.gap() < narrowGap/8 && v.enclose(ctx), placed && mayCut, len(v.refuted) > 0 && pair < 0 && v.curve(v.refuted[0].Point.Floats(), false):
		v.again()
	case partial != nil && mayCut && pair < 0:
		v.splitOnCut(partial)
	case higher != nil && higher.Seconds <= toSplitting && pair < 0 && !hasFactor:
		v.raise(higher)
	case pair >= 0:
		v.splitOnPairs(pair)
	case hasFactor:
		v.splitOnFactor(factor, bySign)
	case ((!v.view.IsRanged() && v.best != nil) || (v.check != nil && v.HasQuotient())) && v.Untangle():
		v.again()
	case v.limit != tree.Closed:
		v.park(v.limit, "open: its relaxation is beyond the limits")
	case (higher == nil || higher.Seconds > v.contractionSeconds() || !v.view.IsRanged()) && v.contract(ctx, !v.view.IsRanged()):
		v.again()
	case higher != nil && higher.Seconds <= v.bisectionSeconds() && v.view.IsRanged():
		v.raise(higher)
	case v.splitBox():
	case placed:
		v.again()
	case partial != nil:
		v.splitOnCut(partial)
	default:
		v.park(tree.Imprecise, "open: its box cannot be split further")
	}
}

// isExact reports whether a point attains the relaxation's value. The gap then lies in cuts or in precision.
func (v *visit) isExact() bool {
	const accuracy = 1e-7
	target := v.attained
	if v.best != nil {
		target = min(target, v.view.Level(v.best.Value))
	}
	return v.moment != nil && target-v.solved.Estimate < accuracy
}

// lacksDigits reports whether the relaxation's value is the best point's, as far as floating point can tell.
func (v *visit) lacksDigits() bool {
	const accuracy = 1e-7
	return v.gap() < accuracy
}

// gap returns how far the relaxation's value is below the best point's, in the view's scale.
func (v *visit) gap() float64 {
	if v.best == nil || v.moment == nil {
		return math.Inf(1)
	}
	return v.view.Level(v.best.Value) - v.solved.Estimate
}

// higherPlan returns the next rung of the hierarchy, or nil if that cannot help.
func (v *visit) higherPlan() *moment.Plan {
	// Past this many orders above the least, rounding spoils what the order gains.
	const mostRaised = 2
	if v.moment == nil || v.moment.View.IsTruncated() || v.isExact() {
		return nil
	}
	plan := moment.NewPlan(&v.moment.View.Problem, v.moment.Next())
	if v.refusal(plan) != tree.Closed || plan.Order > moment.NewPlan(&v.moment.View.Problem, moment.Level{}).Order+mostRaised {
		return nil
	}
	return plan
}

func (v *visit) raise(plan *moment.Plan) {
	v.level = plan.Level
	v.again()
}

// contradicts closes a piece whose strict rows leave no point, which their closure hides from a relaxation.
func (v *visit) contradicts(ctx context.Context) bool {
	view := v.view
	if v.isNearTie() {
		view = view.WithCutoff()
	}
	isTight := slices.ContainsFunc(v.starts, view.TouchesStrictRow)
	return isTight && v.IsLeaf() && v.cell.Raise(relax.Linearised(v.System).Contradiction(ctx))
}

// contractionSeconds predicts the time to bound every variable by the present relaxation.
func (v *visit) contractionSeconds() float64 {
	const rounds = 2
	return rounds * 2 * float64(len(v.view.Box)) * v.moment.Seconds
}

// isClimbing reports whether the last step on this piece, if there was one, closed a fair share of its gap.
func (v *visit) isClimbing() bool {
	const fair = 0.2
	last := v.lastBound
	v.lastBound = v.estimate
	return v.best != nil && !(v.estimate-last < fair*(v.best.Value.Float()-last))
}

// bisectionSeconds guesses what splitting the box would take, which is many pieces in many dimensions.
func (v *visit) bisectionSeconds() float64 {
	const perPiece, growth, most = 2e-3, 3.5, 1.0
	return min(perPiece*math.Pow(growth, float64(v.dimensions())), max(most, v.work/4))
}
