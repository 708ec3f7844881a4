package search

import (
	"context"
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/heuristic"
	"github.com/blv-lang/blv/runtime/internal/interval"
	"github.com/blv-lang/blv/runtime/internal/moment"
	"github.com/blv-lang/blv/runtime/internal/piece"
	"github.com/blv-lang/blv/runtime/internal/relax"
	"github.com/blv-lang/blv/runtime/internal/scaled"
	"github.com/blv-lang/blv/runtime/internal/separate"
	"github.com/blv-lang/blv/runtime/internal/statement"
	"github.com/blv-lang/blv/runtime/internal/tree"
)

// visit is one step on one piece. Its first fields are copies of the search's as they were when it began.
type visit struct {
	*shared
	*node
	cell        *tree.Cell[*node]
	best, known *tree.Incumbent
	cuts        []*separate.Cut
	work        float64
	visits      int

	view   *piece.View
	moment *relax.Moment // unless the piece is a linear or convex quadratic program
	solved relax.Solved
	answer relax.Answer       // if it is one, and was solved exactly
	only   heuristic.Polished // the minimizer of such a program
	// limit is why no relaxation was built, or else tree.Closed.
	limit tree.Ending
	// starts are points of the relaxation, in the view's coordinates.
	starts [][]float64
	// probes are those and the points polished from them, unscaled: where cuts are tried.
	probes [][]float64
	// attained is the least level of a point found in the piece, best reply or not.
	attained float64
	estimate float64

	refuted     []refutation
	escape      *tree.Escape
	relaxations int
	spent       float64
}

// Run implements tree.Visit.
func (v *visit) Run(ctx context.Context) {
	v.attained, v.estimate, v.limit = math.Inf(1), math.Inf(-1), tree.Closed
	if !v.prepare(ctx) || v.settles(false) {
		return
	}
	scouting := v.bound(ctx)
	if !v.isClosed() && !v.settles(false) {
		v.explore(ctx)
	}
	switch {
	case v.cell.IsEmpty():
		v.cell.Outcome = "its relaxation is infeasible"
	case v.isClosed():
		v.cell.Outcome = "its bound meets the best point"
	case v.settles(true):
	case v.only.Exact != nil && v.answer.Fact == nil && v.best != v.known:
		v.again()
	case ctx.Err() != nil || scouting || v.escape != nil:
		v.again()
	default:
		v.advance(ctx)
	}
}

func (v *visit) isClosed() bool {
	return v.cell.IsEmpty() || (v.best != nil && v.cell.Reaches(v.Target(v.best)))
}

func (v *visit) again() {
	v.cell.Outcome = "open"
	v.cell.Open(v.node, v.estimate)
}

func (v *visit) park(why tree.Ending, outcome string) {
	v.cell.Outcome = outcome
	v.cell.Park(why)
}

// prepare tightens the piece, and reports whether anything is left to bound.
func (v *visit) prepare(ctx context.Context) bool {
	if v.best != nil {
		if cutoff := v.shared.Cutoff(v.best); !v.IsBelow(cutoff) {
			v.cell = v.cell.Below(cutoff)
			v.Below(v.cell.Case().Hypothesis())
		}
	}
	if v.view = tighten(ctx, v.System); v.view != nil && v.curve(v.view.Values(make([]float64, len(v.view.Box))), true) {
		v.view = tighten(ctx, v.System)
	}
	switch {
	case v.view == nil:
		if v.cell.Raise(v.Absurd); v.best == nil {
			v.cell.Outcome = "propagation shows that it is empty"
		} else {
			v.cell.Outcome = "propagation shows that it holds no better point"
		}
	case v.view.IsTooLarge():
		v.park(tree.TooLarge, "open: a polynomial has too many terms once its variables are centred")
	case !v.view.IsFinite():
		if !v.leaveHorizon() {
			v.park(tree.Imprecise, "open: its numbers overflow")
		}
	default:
		v.cell.Raise(v.Lift(v.view.Frame.Rounded(v.Goal, v.Box)))
		return true
	}
	return false
}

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

// isNearTie reports whether the piece of a follower's problem holds nothing much better than the reply being checked.
func (v *visit) isNearTie() bool {
	return v.Ties != nil && v.best == v.Best && v.cell.Reaches(v.best.Value.Sub(poly.FromFloat(v.Ties.Within)))
}

// settles parks a near tie that is harmless. Once explored, so is one in a box so
// small that polishing would have found a better reply: what still ties there is a tie.
func (v *visit) settles(explored bool) bool {
	const tiny, resolution = 1e-12, 1e-13
	if v.isClosed() || !v.isNearTie() {
		return false
	}
	isWide := func(axis int) bool {
		r := v.Box.Interval(v.view.Variables[axis])
		return v.view.Involves(axis) && r.Width() > max(tiny*v.Units[v.view.Variables[axis]], resolution*r.Magnitude()) || !r.Bounded()
	}
	isTiny := explored
	for axis := range v.view.Variables {
		isTiny = isTiny && !isWide(axis)
	}
	if !isTiny && !v.Ties.Harmless(v.Ranges()) {
		return false
	}
	v.park(tree.Settled, "no reply in it changes the leader's result")
	return true
}

func pointBox(values []float64) (box interval.Box) {
	for value := range slices.Values(values) {
		box = append(box, interval.Point(value))
	}
	return box
}
