package search

import (
	"context"
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/internal/heuristic"
	"github.com/blv-lang/blv/runtime/internal/moment"
	"github.com/blv-lang/blv/runtime/internal/piece"
	"github.com/blv-lang/blv/runtime/internal/relax"
	"github.com/blv-lang/blv/runtime/internal/scaled"
	"github.com/blv-lang/blv/runtime/internal/statement"
	"github.com/blv-lang/blv/runtime/internal/tree"
)

// bound solves the piece's relaxation. It puts off a slow one at the root, and
// says so, for a first look for points: a run that is stopped should have one.
func (v *visit) bound(ctx context.Context) (scouting bool) {
	const slow, worthThreads = 0.1, 0.05 // seconds
	v.starts = [][]float64{make([]float64, len(v.view.Box))}
	if v.isClosed() || v.boundExactly(ctx) {
		return false
	}
	projected := v.view.Projected()
	plan := v.plan(projected, v.level)
	if v.prefersSplitting(plan) {
		if projected = projected.Truncated(); !projected.IsRanged() {
			v.boundLinearly(ctx)
			return false
		}
		plan = v.plan(projected, moment.Level{})
	}
	scouting, v.visited = plan.Seconds > slow && !v.visited, true
	if v.limit = v.refusal(plan); v.limit != tree.Closed || scouting {
		return scouting
	}
	v.moment = relax.NewMoment(ctx, projected, plan)
	if plan.Seconds > worthThreads {
		v.moment.Settings.Threads = max(v.Threads, 1)
	}
	enough := math.Inf(1)
	if v.best != nil {
		enough = v.shared.Cutoff(v.best).Sub(v.Reference).Float()
	}
	v.solved = v.moment.Minimize(ctx, v.Goal, enough)
	v.relaxations, v.spent, v.starts = v.relaxations+1, v.spent+plan.Seconds, v.solved.Starts()
	for _, start := range v.starts {
		projected.Restore(start)
	}
	value := v.Reference.Float() + v.solved.Value()
	relaxed := math.NaN()
	if v.estimate = min(value, math.MaxFloat64); v.solved.Finished || math.IsInf(value, 1) {
		relaxed = value
	}
	v.cell.Solved(plan.Order, relaxed, v.listMoment())
	if !(value < v.cell.Bound()-1e-9*math.Abs(value)) {
		v.cell.Raise(v.Lift(v.solved.Proof()))
	}
	return false
}

// prefersSplitting reports whether the piece has so few dimensions, for the cost of its relaxation, that many small boxes are quicker.
func (v *visit) prefersSplitting(plan *moment.Plan) bool {
	const fewDimensions, slow = 5, 0.012 // seconds
	return plan.Seconds >= slow && plan.Shape == moment.Lean && v.refusal(plan) != tree.OrderLimit && v.dimensions() <= fewDimensions
}

// dimensions counts the piece's variables, less its equalities and those that its open pairs will bring.
func (v *visit) dimensions() (dimensions int) {
	for axis := range v.view.Variables {
		if v.view.Involves(axis) {
			dimensions++
		}
	}
	for _, c := range v.view.Constraints {
		if c.Equality && c.Use == scaled.Required {
			dimensions--
		}
	}
	for i, pair := range v.Pairs {
		if _, isVisible := slices.BinarySearch(v.view.Variables, pair.Variable); isVisible && v.Activity[i] == piece.Open {
			dimensions--
		}
	}
	return dimensions
}

func (v *visit) boundLinearly(ctx context.Context) {
	bound, point := relax.NewLinear(v.view).Minimize(ctx)
	if v.cell.Raise(v.Lift(bound)); point != nil {
		v.starts[0] = point
	}
	v.relaxations++
}

// boundExactly solves a small linear or convex quadratic piece, and reports whether it was one.
func (v *visit) boundExactly(ctx context.Context) bool {
	if !relax.IsPolyhedron(v.System) || !relax.IsConvex(v.Goal.Poly()) {
		return false
	}
	v.relaxations++
	if relax.SuitsFloats(v.view) {
		bound, t := relax.Quadratic(v.view)
		if v.cell.Raise(v.Lift(bound)); t != nil {
			level := v.view.Objective.At(t)
			v.starts[0], v.only, v.estimate = t, heuristic.Convex(ctx, v.view, t), v.view.Value(level)
			v.cell.Solved(0, v.estimate, v.listProgram())
		}
		// Where only the last digits are lacking, exact arithmetic is next.
		const accuracy = 1e-7
		if v.isClosed() || (t != nil && (v.best == nil || v.view.Level(v.best.Value)-v.view.Objective.At(t) > accuracy)) {
			return true
		}
	}
	if program := relax.LinearPart(v.System); v.only.Exact != nil {
		v.answer = program.MinimizeNear(ctx, v.Goal.Poly(), v.only.Values)
	} else {
		v.answer = program.Minimize(ctx, v.Goal.Poly())
	}
	v.cell.Raise(v.Lift(v.answer.Fact))
	switch point := statement.Point(v.answer.Point); {
	case point != nil:
		v.starts[0], v.only = v.view.Coordinates(point.Floats()), heuristic.Given(v.Complete(point), point[:len(v.Box)].Floats())
		v.cell.Solved(0, point.Value(v.Goal.Poly()).Add(v.Reference).Float(), v.listProgram())
	case v.answer.Ray != nil:
		v.cell.Solved(0, math.Inf(-1), v.listProgram())
	case v.answer.Fact.IsFalse():
		v.cell.Solved(0, math.Inf(1), v.listProgram())
	}
	return v.answer.Fact != nil || v.answer.Ray != nil
}

// refusal says which limit a plan passes, or tree.Closed if none.
func (v *visit) refusal(plan *moment.Plan) tree.Ending {
	const atOnce = 4 // the same for any number of threads
	switch {
	case v.MaxOrder > 0 && plan.Order > v.MaxOrder:
		return tree.OrderLimit
	case plan.Bytes > v.MaxMemory/atOnce && (v.visits > 1 || plan.Bytes > v.MaxMemory):
		return tree.TooLarge
	}
	return tree.Closed
}
