package follower

import (
	"context"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/certificate"
	"github.com/blv-lang/blv/runtime/internal/infer"
	"github.com/blv-lang/blv/runtime/internal/statement"
	"github.com/blv-lang/blv/runtime/internal/tree"
)

// Lower is the Checker that searches each follower's own problem.
type Lower struct {
	Statement *statement.Statement
	Options   infer.Options
	// Settings are those of the leader's search, and Solve searches a problem of one level.
	Settings tree.Settings
	Solve    tree.Solver
	// Share is the part of statement.ReplyTolerance that a follower may gain here.
	Share float64
}

// Check implements Checker.
func (l *Lower) Check(ctx context.Context, point statement.Point, multipliers map[int]poly.Rat) Verdict {
	s := l.Statement
	point = point[:len(s.Variables)]
	violation := s.Violation(point)
	c := &check{Lower: l, point: point, multipliers: multipliers, holds: violation <= statement.FeasibilityTolerance}
	c.best = tree.Incumbent{Point: point, Value: point.Value(s.Objective), Exact: violation == 0, Gains: make([]float64, len(s.Followers))}
	for k := range s.ForAlls {
		c.forAll(ctx, k)
	}
	for k := range s.Followers {
		c.follower(ctx, k)
	}
	if !c.holds || ctx.Err() != nil {
		return Verdict{Rivals: c.rivals, Limit: c.limit}
	}
	return Verdict{Accepted: &c.best}
}

// check is one point's.
type check struct {
	*Lower
	point       statement.Point
	multipliers map[int]poly.Rat
	// holds stays true while all that has been checked is proved.
	holds  bool
	best   tree.Incumbent
	rivals []Rival
	limit  tree.Ending
}

// search solves a nested problem, and notes a limit that stopped it.
func (c *check) search(ctx context.Context, t *infer.Theory, settings tree.Settings) tree.Result {
	result := c.Solve(ctx, t, settings)
	if result.Best == settings.Best && (result.Ending == tree.OrderLimit || result.Ending == tree.TooLarge) {
		c.limit = result.Ending
	}
	return result
}

func (c *check) follower(ctx context.Context, k int) {
	parts := c.Statement.Replies(k, c.point)
	rival := Rival{Follower: k, ForAll: -1}
	for _, part := range parts {
		if ctx.Err() != nil {
			return
		}
		r := c.newReply(k, part, len(parts))
		r.settle(ctx)
		switch {
		case r.rival != nil:
			rival.Gain, c.holds = rival.Gain+r.value.Sub(r.rival.Value).Float(), false
			rival.Point = moved(rival.Point, c.point, part, r.rival.Point)
		case r.proof == nil:
			c.holds = false
		default:
			gain := r.gain()
			c.best.Gains[k], c.best.Exact = c.best.Gains[k]+gain.Float(), c.best.Exact && gain.Sign() == 0
			c.keep(certificate.Nested{Proof: certificate.Proof{Fact: r.proof, Origin: part.Origin}, Kind: certificate.Reply, Index: k})
			c.best.Caveats = append(c.best.Caveats, r.caveats...)
		}
	}
	if rival.Point != nil {
		c.rivals = append(c.rivals, rival)
	}
}

func (c *check) keep(proof certificate.Nested) {
	if c.Options.Record {
		c.best.Proofs = append(c.best.Proofs, proof)
	}
}

// moved puts a nested problem's point into one of the whole, which starts as a copy of from.
func moved(into, from statement.Point, nested *statement.Statement, point statement.Point) statement.Point {
	if into == nil {
		into = slices.Clone(from)
	}
	for i, v := range nested.Origin.Variables {
		into[v] = point[i]
	}
	return into
}

// nested returns the settings of a search for points under a level. Once it has one, it
// only seeks one that gains nearly the most, as a cut needs no more.
func (l *Lower) nested(level *tree.Incumbent, tolerance float64) tree.Settings {
	const nearly, patience = 0.02, 4
	found := 0
	return tree.Settings{
		Best: level, MaxOrder: l.Settings.MaxOrder, MaxMemory: l.Settings.MaxMemory, Threads: 1,
		Tolerance: func(value poly.Rat) float64 { return max(tolerance, nearly*level.Value.Sub(value).Float()) },
		Enough: func(state tree.State) bool {
			if state.Best == level {
				found = state.Visits
			}
			return state.Visits > found+patience
		},
	}
}

// boundOf returns b from a proof of objective - b ≥ 0, or false for a contradiction.
func boundOf(proof *infer.Fact) (poly.Rat, bool) {
	return proof.Theory().Statement().Objective.Sub(proof.Poly()).Constant(), !proof.IsFalse()
}

// reaches reports whether a proof, which may be nil, shows that its objective is at least a value.
func reaches(proof *infer.Fact, value poly.Rat) bool {
	if proof == nil {
		return false
	}
	bound, feasible := boundOf(proof)
	return !feasible || bound.Cmp(value) >= 0
}
