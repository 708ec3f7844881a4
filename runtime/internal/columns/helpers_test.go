package columns_test

import (
	"context"
	"flag"
	"math"
	"testing"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/columns"
	"github.com/blv-lang/blv/runtime/internal/follower"
	"github.com/blv-lang/blv/runtime/internal/infer"
	"github.com/blv-lang/blv/runtime/internal/infertest"
	"github.com/blv-lang/blv/runtime/internal/statement"
	"github.com/blv-lang/blv/runtime/internal/tree"
)

var seeds = flag.Int("seeds", 25, "how many random models of each kind to solve")

const gap = 1e-6

func settings() tree.Settings {
	return tree.Settings{Threads: 1, Tolerance: func(value poly.Rat) float64 { return gap * max(1, math.Abs(value.Float())) }}
}

// exactChecker accepts a point only if the engine proves, with no tolerance, that no follower can gain.
type exactChecker struct{ *statement.Statement }

func (c exactChecker) Check(ctx context.Context, point statement.Point, _ map[int]poly.Rat) follower.Verdict {
	if c.Violation(point) > statement.FeasibilityTolerance {
		return follower.Verdict{}
	}
	for k := range c.Followers {
		for _, own := range c.Replies(k, point) {
			reply := &tree.Incumbent{}
			for _, v := range own.Origin.Variables {
				reply.Point = append(reply.Point, point[v])
			}
			reply.Value = reply.Point.Value(own.Objective)
			exactly := tree.Settings{Tolerance: func(poly.Rat) float64 { return 0 }, Best: reply}
			if r := columns.Solve(ctx, infer.New(own, infer.Options{}), nil, exactly); r.Ending != tree.Closed || r.Best != reply {
				return follower.Verdict{}
			}
		}
	}
	return follower.Verdict{Accepted: &tree.Incumbent{Point: point, Value: point.Value(c.Objective)}}
}

// solve runs the engine to its end, and has the independent checker go over the proof.
func solve(t *testing.T, source string) tree.Result {
	t.Helper()
	m := infertest.New(t, source)
	if !columns.Suits(m.Statement()) {
		t.Fatalf("the engine does not suit\n%s", source)
	}
	r := columns.Solve(t.Context(), m.Theory, exactChecker{m.Statement()}, settings())
	if r.Ending != tree.Closed {
		t.Fatalf("the search ends with %d, at the bound %v, on\n%s", r.Ending, r.Bound, source)
	}
	m.Recheck(r.Proof)
	if r.Best != nil && !r.Proof.IsFalse() {
		bound := m.Statement().Objective.Sub(r.Proof.Poly())
		if bound.Degree() > 0 || !statement.Closes(r.Best.Value, bound.Constant(), gap) {
			t.Fatalf("the proof is of %v, for a point of value %v, on\n%s", r.Proof.Poly(), r.Best.Value, source)
		}
	}
	return r
}

// expect fails unless the least objective is want, or +Inf if there is no feasible point.
func expect(t *testing.T, source string, want float64) tree.Result {
	t.Helper()
	r, got := solve(t, source), math.Inf(1)
	if r.Best != nil {
		got = r.Best.Value.Float()
	}
	if got != want && !(math.Abs(got-want) <= 2*gap*max(1, math.Abs(got)) && r.Best != nil) {
		t.Fatalf("the optimum is %v, not %v, on\n%s", got, want, source)
	}
	return r
}
