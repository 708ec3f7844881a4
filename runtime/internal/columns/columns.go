// Package columns solves problems whose followers are linear, convex quadratic or
// integer, by a branch and bound on one linear program whose columns never change.
//
// docs/linear.md describes the method. Package form states the program, domain keeps
// its bounds, relax solves it and proves what its duals say, cut and rival strengthen
// it, guess looks for points, and snap makes them exact. This package is the search.
// Package flows takes the one kind of model whose multipliers would leave it without a bound.
package columns

import (
	"context"
	"math"

	"github.com/blv-lang/blv/runtime/internal/columns/flows"
	"github.com/blv-lang/blv/runtime/internal/columns/form"
	"github.com/blv-lang/blv/runtime/internal/follower"
	"github.com/blv-lang/blv/runtime/internal/infer"
	"github.com/blv-lang/blv/runtime/internal/statement"
	"github.com/blv-lang/blv/runtime/internal/tree"
)

// Suits reports whether this engine is the one to try first.
func Suits(s *statement.Statement) bool { return form.Fits(s) }

// Solve searches a statement that the engine Suits. check is nil for a nested one.
func Solve(ctx context.Context, t *infer.Theory, check follower.Checker, settings tree.Settings) tree.Result {
	network := flows.Of(t.Statement())
	if network == nil {
		return search(ctx, t, check, settings)
	}
	first := network.Solve(ctx, t, check, settings)
	if first.Ending != tree.Imprecise || settings.Watch.Sees(first) {
		return first
	}
	settings.Best, settings.Watch = first.Best, settings.Watch.After(len(first.Pieces))
	second := search(ctx, t, check, settings)
	if first.Bound > second.Bound {
		second.Bound, second.Proof = first.Bound, first.Proof
	}
	return second.After(first, "all of it again, by the optimality conditions")
}

func search(ctx context.Context, t *infer.Theory, check follower.Checker, settings tree.Settings) tree.Result {
	problem := form.Of(t)
	e := newEngine(problem, check, settings)
	root := tree.NewRoot[*node](t, problem.Objective)
	root.Raise(problem.Absurd)
	root.Open(&node{isPiece: true}, math.Inf(-1))
	enough := settings.Enough
	settings.Enough = func(state tree.State) bool {
		e.open = state.Open
		return (enough != nil && enough(state)) || e.givenUp != tree.Interrupted
	}
	result := tree.Search(ctx, e, root, settings)
	if result.Ending == tree.Interrupted && ctx.Err() == nil {
		result.Ending = e.givenUp
	}
	if !result.Proof.IsFalse() {
		result.Proof = t.Sum(infer.Product(result.Proof), infer.Product(problem.Link))
	}
	return result
}
