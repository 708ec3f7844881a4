// Package follower is the lower check: it accepts a point on proofs that its
// replies are best and its for-all constraints hold, or refutes it with a rival.
// A check that does not finish does neither.
package follower

import (
	"context"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/statement"
	"github.com/blv-lang/blv/runtime/internal/tree"
)

// Checker checks points of one statement. It is safe for concurrent use, and its verdict depends on its arguments alone.
type Checker interface {
	// Check takes a point that may or may not meet the statement's constraints.
	// multipliers may be nil, or give KKT multipliers by constraint; exact ones spare a convex follower's search.
	Check(ctx context.Context, point statement.Point, multipliers map[int]poly.Rat) Verdict
}

// Verdict is the result of a check. It has an incumbent, or rivals, or neither.
type Verdict struct {
	Accepted *tree.Incumbent
	Rivals   []Rival
	// Limit is tree.OrderLimit or tree.TooLarge if that kept the check from finishing.
	Limit tree.Ending
}

// Rival is a better reply, or a point of a ForAll's set at which its body fails.
type Rival struct {
	// Follower is the index of the one that gains, or else -1, and ForAll is that of the constraint.
	Follower, ForAll int
	// Point is the checked one, with that owner's variables moved.
	Point statement.Point
	Gain  float64
}
