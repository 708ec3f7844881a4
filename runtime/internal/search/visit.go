package search

import (
	"context"
	"math"

	"github.com/blv-lang/blv/runtime/internal/heuristic"
	"github.com/blv-lang/blv/runtime/internal/piece"
	"github.com/blv-lang/blv/runtime/internal/relax"
	"github.com/blv-lang/blv/runtime/internal/separate"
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
	adrift      int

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
	if v.guessOnSchedule(ctx); v.givesUp() || !v.prepare(ctx) || v.settles(false) {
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
