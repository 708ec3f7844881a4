package columns

import (
	"context"
	"math"

	"github.com/blv-lang/blv/runtime/internal/columns/domain"
	"github.com/blv-lang/blv/runtime/internal/columns/form"
	"github.com/blv-lang/blv/runtime/internal/columns/relax"
	"github.com/blv-lang/blv/runtime/internal/simplex"
	"github.com/blv-lang/blv/runtime/internal/tree"
)

// node is a cell that is still to be worked on.
type node struct {
	cell *tree.Cell[*node]
	// chain and start are the parent's bounds and basis, to which the decision and the rows are added.
	chain    *domain.Bound
	start    *relax.Snapshot
	decision decision
	rows     []*form.Row
	// parent is the value of the parent's relaxation, and estimate a guess at this one's.
	parent, estimate float64
	// troubles counts the ancestors that were split only because the arithmetic failed.
	troubles int
	// isPiece says that the record has a piece for this very node.
	isPiece bool
	// isTouched says that its cuts are exact tangents or have been.
	isTouched bool
}

// visit searches depth first under one node, for a limited amount of work.
type visit struct {
	engine  *engine
	problem *form.Problem
	knowledge
	*worker
	incumbent

	first   node
	current *node
	stack   []*node
	listed  []candidate // scratch
	// loaded is the snapshot that the relaxation is still at, if any.
	loaded *relax.Snapshot

	shared       int // how many of the pool's cuts the engine has
	observations []observation
	spent        effort
	givenUp      tree.Ending
	nodeBytes    int64
	// addedAt is the count of iterations when cuts were last added. If they cause none, the program takes them as met.
	addedAt   int
	decided   []float64 // the last whole decisions that a follower has replied to
	guessedAt int       // the count of nodes at the last guess
}

// Run implements tree.Visit.
func (v *visit) Run(ctx context.Context) {
	v.worker = v.engine.hire()
	defer v.engine.release(v.worker)
	v.stack = append(v.stack, &v.first)
	for len(v.stack) > 0 && v.mayGoOn() && ctx.Err() == nil {
		last := len(v.stack) - 1
		n := v.stack[last]
		v.stack = v.stack[:last]
		v.process(ctx, n)
	}
	for _, n := range v.stack {
		kept := *n
		kept.cell = nil
		n.cell.Open(&kept, v.objective(n.estimate))
	}
	const perNode, perVariable = 2000, 6
	v.nodeBytes = perNode + perVariable*int64(v.LP.Rows()+v.LP.Columns())
}

// mayGoOn limits a visit. Early ones are short, so that the search soon spreads, and bounds are reported.
func (v *visit) mayGoOn() bool {
	const fewest, most, work = 16, 128, 2_000_000
	return v.givenUp == tree.Interrupted && v.spent.nodes < min(most, fewest+v.effort.nodes/8) && v.spent.iterations*v.LP.Rows() < work
}

// process closes a node, or puts its children on the stack.
func (v *visit) process(ctx context.Context, n *node) {
	v.spent.nodes++
	v.current = n
	v.addedAt = -1
	if !v.enter(n) {
		return
	}
	if n.start == nil && !v.solveRoot(ctx, n) {
		return
	}
	const mostRounds, mostIdle = 200, 6
	for round, idle := 0, 0; ; round++ {
		before := v.LP.Iterations()
		if !v.solve(ctx, n) {
			return
		}
		if idle++; v.LP.Iterations() > before {
			idle = 0
		}
		if round == 0 {
			v.learn(n)
		}
		if v.step(ctx, n, round, round < mostRounds && idle < mostIdle) {
			return
		}
	}
}

// enter sets up a node's bounds and rows, and reports whether it is still open.
func (v *visit) enter(n *node) bool {
	d := v.Domain
	d.Move(n.chain)
	if n.start == nil || n.start != v.loaded {
		v.Load(n.start)
	}
	v.loaded = nil
	v.Add(n.rows...)
	if n.start == nil {
		d.Start()
		return v.propagate(n, domain.Thorough)
	}
	n.decision.apply(d)
	v.assumeBetter(n)
	return v.propagate(n, domain.Brisk)
}

// propagate reports whether the node is still open.
func (v *visit) propagate(n *node, effort domain.Effort) bool {
	if v.Domain.Propagate(effort) {
		return true
	}
	if n.cell.Raise(v.Domain.Contradiction()) || n.cell.IsEmpty() {
		v.describe(n, "its bounds contradict each other")
		return false
	}
	// Rounding has misled propagation, so the node goes on with its decision alone.
	v.Domain.Move(n.chain)
	if n.chain == nil {
		v.Domain.Start()
	}
	n.decision.apply(v.Domain)
	if !v.Domain.Propagate(domain.Effort{}) {
		v.park(n, tree.Imprecise)
		return false
	}
	return true
}

// run solves the relaxation, and counts the work.
func (v *visit) run(ctx context.Context, limits simplex.Limits) simplex.Status {
	before := v.LP.Iterations()
	status := v.Solve(ctx, limits)
	v.spent.solves, v.spent.iterations = v.spent.solves+1, v.spent.iterations+v.LP.Iterations()-before+1
	return status
}

// solve solves the node's relaxation, and reports whether the node is still to be worked on.
func (v *visit) solve(ctx context.Context, n *node) bool {
	status := v.run(ctx, simplex.Limits{Cutoff: v.cutoff})
	if v.note(n); v.isHopeless() && v.close(n.cell) {
		v.learn(n)
		return false
	}
	if status == simplex.Cutoff {
		status = v.run(ctx, relax.Unlimited)
		if v.note(n); v.close(n.cell) {
			return false
		}
	}
	switch {
	case ctx.Err() != nil:
		v.postpone(n)
	case status == simplex.Optimal:
		return true
	case status == simplex.Unbounded:
		v.Advance()
		return true
	default:
		v.branchInTrouble(n)
	}
	return false
}

// postpone puts a node back as it now stands.
func (v *visit) postpone(n *node) {
	v.stack = append(v.stack, &node{cell: n.cell, chain: v.Domain.Chain(), start: v.Snapshot(), estimate: n.estimate, isPiece: n.isPiece})
}

// step acts on a solved relaxation. It reports whether the node is dealt with, or else is to be solved again.
func (v *visit) step(ctx context.Context, n *node, round int, mayRepeat bool) (isDone bool) {
	candidates := v.candidates()
	if rows := v.separate(round, len(candidates) == 0); len(rows) > 0 && mayRepeat && v.addedAt != v.LP.Iterations() {
		v.addedAt = v.LP.Iterations()
		if round%4 == 3 {
			v.DropSlackCuts()
		}
		v.Add(rows...)
		return false
	}
	if v.Status == simplex.Optimal && n == &v.first {
		v.raise(n.cell)
	}
	if len(candidates) == 0 {
		return v.finishLeaf(ctx, n, mayRepeat)
	}
	for i := 0; i < len(v.followers) && mayRepeat && v.Status == simplex.Optimal; i++ {
		if isDone, isRefuted := v.challengeFraction(ctx, n, v.followers[i], round); isRefuted {
			return isDone
		}
	}
	if v.shouldGuess() {
		v.guess(ctx, v.X, math.Inf(-1))
		return false
	}
	return v.branch(ctx, n, candidates)
}

// park leaves a node with what bound it has. This engine would do no better with the others, so the search ends.
func (v *visit) park(n *node, why tree.Ending) {
	if v.Status == simplex.Optimal {
		v.raise(n.cell)
	}
	n.cell.Park(why)
	v.describe(n, "left to another method")
	v.givenUp = max(v.givenUp, why)
}

func (v *visit) describe(n *node, outcome string) {
	if n.isPiece {
		n.cell.Outcome = outcome
	}
}

// learn records what a node's decision has gained.
func (v *visit) learn(n *node) {
	if n.decision.distance > 0 && !math.IsInf(n.parent, 0) {
		v.observe(n.decision, n.parent)
		n.decision.distance = 0
	}
}
