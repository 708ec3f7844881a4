package search

import (
	"context"
	"errors"
	"math"

	"github.com/blv-lang/blv/runtime/internal/moment"
	"github.com/blv-lang/blv/runtime/internal/qp"
	"github.com/blv-lang/blv/runtime/internal/scaled"
	"github.com/blv-lang/blv/runtime/internal/system"
	"github.com/blv-lang/blv/runtime/sdp"
)

// visit is one step on one piece.
type visit struct {
	*Problem
	Settings
	shared
	piece     *piece
	inherited float64 // the piece's bound before the visit
	done      chan struct{}

	view       *system.View
	relaxation *moment.Relaxation // unless the piece is a linear or convex quadratic program
	solution   moment.Solution
	// starts are points of the relaxation, in the view's coordinates.
	starts [][]float64
	// probes are those and the points polished from them, unscaled: where cuts are tried.
	probes [][]float64
	// attained is the least objective of a point found in the piece, best reply or not.
	attained  float64
	branching Branching // unless the piece is a leaf

	outcome     string
	next        []*piece
	stuck       Ending
	refuted     []Loop
	unbounded   bool
	order       int
	relaxations int
	spent       float64
}

func (v *visit) run(ctx context.Context) {
	defer close(v.done)
	v.attained = math.Inf(1)
	if !v.prepare(ctx) {
		return
	}
	v.best.Mark(v.view)
	scouting := v.bound(ctx)
	if v.piece.bound < v.cutoff() {
		v.explore(ctx)
	}
	switch {
	case math.IsInf(v.piece.bound, 1):
		v.outcome = "its relaxation is infeasible"
	case v.closes(v.piece.bound):
		v.outcome = "its bound meets the best point"
	case ctx.Err() != nil || scouting:
		v.again()
	default:
		v.best.Mark(v.view)
		v.advance(ctx)
	}
}

func (v *visit) again() { v.outcome, v.next = "open", []*piece{v.piece} }

func (v *visit) park(why Ending, outcome string) { v.stuck, v.outcome = why, outcome }

// prepare reduces the piece and tightens its box, and reports whether anything is left to bound.
func (v *visit) prepare(ctx context.Context) bool {
	p := v.piece
	for settled := true; settled; {
		var err error
		if p.reduced == nil {
			p.reduced, err = v.Reducer.Reduce(v.Assemble(p.activity, p.allRows()), p.box)
		}
		if errors.Is(err, scaled.ErrTooLarge) {
			v.park(TooLarge, "open: "+err.Error())
			return false
		}
		possible := err == nil
		if possible {
			v.view, possible = tighten(ctx, p.reduced, p.box, v.cutoff(), false)
		}
		if !possible {
			p.bound, v.outcome = max(p.bound, v.cutoff()), "propagation shows that it holds no better point"
			if v.best == nil {
				v.outcome = "propagation shows that it is empty"
			}
			return false
		}
		if settled = false; v.Follower != nil {
			if p.activity, settled = v.Follower.Settle(p.box, p.activity); settled {
				p.reduced = nil
			}
		}
	}
	if finite := v.view.Finite(); !finite && v.isBeyond(p.box) {
		v.park(Distant, beyondHorizon)
	} else if !finite {
		v.park(Imprecise, "open: its numbers overflow")
	}
	return v.stuck == Proved
}

// bound solves the piece's relaxation. It puts off a slow one at the root, and
// says so, for a first look for points: a run that is stopped should have one.
func (v *visit) bound(ctx context.Context) (scouting bool) {
	const slow = 0.1 // seconds
	level := v.view.Objective.Range(v.view.Box).Lo
	v.starts = [][]float64{make([]float64, len(v.view.Box))}
	if program, convex := qp.Convex(&v.view.Problem); convex {
		solution := program.Solve()
		v.starts[0], level = solution.X, max(level, program.Bound(solution))
		v.relaxations++
	} else if tangent := v.tangentBound(); v.closes(v.view.Value(tangent)) {
		level = tangent
	} else if plan := moment.NewPlan(&v.view.Problem, v.piece.level); v.refusal(plan) != Proved {
		v.stuck = v.refusal(plan)
	} else if scouting = plan.Seconds > slow && !v.piece.visited; !scouting {
		v.relaxation, v.order = plan.Build(ctx), plan.Order
		v.solution = v.minimize(ctx, v.relaxation, v.view.Objective, v.view.Level(v.cutoff()))
		v.starts, level = v.solution.Starts(), max(level, v.solution.Bound)
	}
	v.piece.bound, v.piece.visited = max(v.piece.bound, v.view.Value(level)), true
	return scouting
}

// tangentBound is the whole lower check of a convex follower at a KKT point.
func (v *visit) tangentBound() float64 {
	if v.Start != nil {
		if program, convex := qp.Tangent(&v.view.Problem, v.view.Known); convex {
			return program.Bound(program.Solve())
		}
	}
	return math.Inf(-1)
}

func (v *visit) refusal(plan *moment.Plan) Ending { return v.Refusal(plan, max(v.Threads, 1)) }

// Refusal says which limit a plan passes when so many are held at once, or Proved if none.
func (s Settings) Refusal(plan *moment.Plan, atOnce int) Ending {
	switch {
	case s.MaxOrder > 0 && plan.Order > s.MaxOrder:
		return OrderLimit
	case plan.Bytes > s.MaxMemory/int64(atOnce):
		return TooLarge
	}
	return Proved
}

func (v *visit) minimize(ctx context.Context, r *moment.Relaxation, p scaled.Poly, cutoff float64) moment.Solution {
	const worthThreads = 0.05 // seconds
	settings := sdp.Settings{Threads: 1}
	if r.Seconds > worthThreads {
		settings.Threads = max(v.Threads, 1)
	}
	v.relaxations++
	v.spent += r.Seconds
	return r.Minimize(ctx, p, cutoff, settings)
}
