package search

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/internal/interval"
	"github.com/blv-lang/blv/runtime/internal/moment"
	"github.com/blv-lang/blv/runtime/internal/system"
)

// Predicted times, in seconds, up to which the next order is preferred.
const (
	// toSplitting holds against a split on complementarity or on factors, which also shrinks the relaxation.
	toSplitting = 2e-3
	// toContracting holds against bounding every variable by the present relaxation.
	toContracting = 1e-2
	// toBisecting holds against splitting the box, which takes many pieces in many dimensions.
	toBisecting = 1.0
)

const beyondHorizon = "it lies beyond the horizon"

// advance chooses the next step for a piece that its relaxation has not closed.
func (v *visit) advance(ctx context.Context) {
	const cutsInARow = 5 // before something else is tried as well
	p := v.piece
	if v.stuck != Proved && p.isLeaf() && len(p.reduced.Cases) == 0 {
		v.park(v.stuck, "open: its relaxation is beyond the limits")
		return
	}
	v.stuck = Proved
	if p.isLeaf() && v.view.ContradictsAt(v.starts[0]) {
		p.bound, v.outcome = math.Inf(1), "its strict inequalities contradict each other"
		return
	}
	removes, partial := v.placeCuts(ctx)
	if removes || partial != nil {
		p.cutRounds++
	}
	higher := v.higherPlan()
	switch {
	case v.branching.Violated:
		v.splitOnConstraint()
	case removes && p.cutRounds%cutsInARow != 0:
		v.again()
	case partial != nil && p.cutRounds%cutsInARow != 0:
		v.splitOnCut(partial)
	case higher != nil && higher.Seconds <= toSplitting && p.isLeaf() && len(v.view.Reduced.Cases) == 0:
		v.raise(higher)
	case !p.isLeaf():
		v.splitOnConstraint()
	case len(v.view.Reduced.Cases) > 0:
		v.splitOnFactors()
	case (higher == nil || higher.Seconds > toContracting) && v.contract(ctx):
		v.again()
	case higher != nil && higher.Seconds <= max(toBisecting, v.work/4):
		v.raise(higher)
	default:
		v.splitBox()
	}
}

// higherPlan returns the next rung of the hierarchy, or nil if that cannot help.
func (v *visit) higherPlan() *moment.Plan {
	// Past this many orders above the least, rounding spoils what the order gains.
	const mostRaised = 2
	if v.relaxation == nil {
		return nil
	}
	target := v.attained
	if v.best != nil {
		target = min(target, v.best.Value)
	}
	// The relaxation is already exact if a point attains its value. The gap then lies in cuts or in precision.
	if estimate := v.view.Value(v.solution.Estimate); target-estimate < 1e-7*v.view.Scale {
		return nil
	}
	plan := moment.NewPlan(&v.view.Problem, v.relaxation.Next())
	if v.refusal(plan) != Proved || plan.Order > moment.NewPlan(&v.view.Problem, moment.Level{}).Order+mostRaised {
		return nil
	}
	return plan
}

func (v *visit) raise(plan *moment.Plan) {
	v.piece.level = plan.Level
	v.again()
}

func (v *visit) splitOnConstraint() {
	for _, choice := range v.branching.Choices {
		child := v.piece.child(choice.Name)
		child.activity, child.reduced, child.level = slices.Clone(child.activity), nil, moment.Level{}
		child.activity[v.branching.Constraint] = choice.Activity
		for _, multiplier := range choice.Rescales {
			child.box[multiplier] = v.Box[multiplier]
		}
		v.next = append(v.next, child)
	}
	v.outcome = "split on complementarity"
}

func (v *visit) splitOnFactors() {
	for _, row := range v.view.Reduced.Cases {
		child := v.piece.child(v.describe(row)).require(row)
		child.level = moment.Level{}
		v.next = append(v.next, child)
	}
	v.outcome = "split on factors"
}

func (v *visit) describe(row system.Row) string {
	const longest = 60
	if text := row.Poly.Format(v.Name); len(text) <= longest {
		return text + " " + row.Relation.String()
	}
	return row.Name + " " + row.Relation.String()
}

// contract reports whether bounding each variable by a relaxation shrank the box enough to bound the piece again.
func (v *visit) contract(ctx context.Context) bool {
	const mostContractions = 8
	if v.piece.contractions >= mostContractions || v.relaxation == nil {
		return false
	}
	done := Contract(ctx, v.view, v.piece.box, v.cutoff())
	v.relaxations, v.spent = v.relaxations+done.Relaxations, v.spent+done.Seconds
	if done.Empty {
		v.piece.bound = v.cutoff()
	}
	if v.piece.contractions++; !done.Shrunk {
		v.piece.contractions = mostContractions
	}
	return done.Shrunk || done.Empty
}

// splitBox halves the variable most to blame, or cuts a ranged part off one with no range.
func (v *visit) splitBox() {
	const stride = 16 // units, by which the search moves outward
	axis, found := v.axisToSplit()
	if !found {
		v.park(Imprecise, "open: its box cannot be split further")
		return
	}
	variable, frame := v.view.Reduced.Variables[axis], v.view.Frame[axis]
	r := v.piece.box[variable]
	if !r.Bounded() && math.Abs(frame.Centre) > v.horizon(variable) {
		v.park(Distant, beyondHorizon)
		return
	}
	ends := []float64{r.Lo}
	if r.Bounded() {
		ends = append(ends, r.Lo/2+r.Hi/2)
	}
	for _, t := range []float64{-stride, stride} {
		if !r.Bounded() && frame.Range.Clamp(t) == t && r.Clamp(frame.Value(t)) == frame.Value(t) {
			ends = append(ends, frame.Value(t))
		}
	}
	ends = append(ends, r.Hi)
	for i := range len(ends) - 1 {
		child := v.piece.child(fmt.Sprintf("%s in [%.6g, %.6g]", v.Name(variable), ends[i], ends[i+1]))
		child.box[variable] = interval.Interval{Lo: ends[i], Hi: ends[i+1]}
		child.splits++
		if child.splits%4 == 0 {
			child.level, child.reduced = moment.Level{}, nil
		}
		v.next = append(v.next, child)
	}
	v.outcome = "split the box"
}

func (v *visit) axisToSplit() (best int, found bool) {
	const narrowest, blameless = 1e-13, 1e-9
	blame := make([]float64, len(v.view.Box))
	if v.relaxation != nil {
		blame = v.solution.Blame()
	}
	// A share for width alone ensures that no variable is passed over for good.
	floor := blameless + slices.Max(append(slices.Clone(blame), 0))/10
	bestScore := 0.0
	for axis, frame := range v.view.Frame {
		unit := v.Reducer.Units[v.view.Reduced.Variables[axis]]
		if frame.Radius <= narrowest*max(unit, 10*math.Abs(frame.Centre)) || !v.view.Involves(axis) {
			continue
		}
		score := (blame[axis] + floor) * math.Sqrt(min(1, frame.Radius/unit))
		if !frame.Range.Bounded() {
			score = math.MaxFloat64 * min(1, unit/frame.Radius) // the nearest first
		}
		if !found || score > bestScore {
			best, bestScore, found = axis, score, true
		}
	}
	return best, found
}
