// Package columns solves problems whose followers are linear or convex quadratic,
// by a branch and bound on one linear program whose columns never change.
package columns

import (
	"context"
	"math"

	"github.com/blv-lang/blv/runtime/internal/follower"
	"github.com/blv-lang/blv/runtime/internal/infer"
	"github.com/blv-lang/blv/runtime/internal/statement"
	"github.com/blv-lang/blv/runtime/internal/tree"
)

// Suits reports whether this engine is the one to try first.
func Suits(*statement.Statement) bool { return false }

// Solve searches a statement that the engine Suits. check is nil for a nested one.
func Solve(_ context.Context, _ *infer.Theory, _ follower.Checker, settings tree.Settings) tree.Result {
	return tree.Result{State: tree.State{Best: settings.Best, Bound: math.Inf(-1)}, Ending: tree.Imprecise}
}
