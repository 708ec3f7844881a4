package search_test

import (
	"math"
	"testing"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/engine"
	"github.com/blv-lang/blv/runtime/internal/infertest"
	"github.com/blv-lang/blv/runtime/internal/load"
	"github.com/blv-lang/blv/runtime/internal/optimality"
	"github.com/blv-lang/blv/runtime/internal/search"
	"github.com/blv-lang/blv/runtime/internal/tree"
)

// solve uses this engine even where package engine would choose the other.
func solve(t *testing.T, m *infertest.Model, maxOrder int) tree.Result {
	t.Helper()
	settings := tree.Settings{Tolerance: engine.Tolerance(m.Statement(), 1e-6), MaxOrder: maxOrder, MaxMemory: 1 << 30, Threads: 1}
	job := engine.Job{Part: &load.Part{Statement: m.Statement(), Groups: optimality.Groups(m.Statement())}, Settings: settings, Parts: 1}
	return search.Solve(t.Context(), m.Theory, job.Part, job.Checker(), settings)
}

func TestEachKindOfBranchingKeepsTheOptimum(t *testing.T) {
	for _, c := range []struct {
		name, upper, lower string
		optimum            []string
	}{
		{"complementarity", "var x in [0, 4]; minimize (x - 3)^2 - y", "var y >= 0; minimize -y; y <= x; y <= 4 - x", []string{"5/2", "3/2"}},
		{"integers", "var x integer in [0, 5]; minimize (x - 2.4)^2 + y", "var y integer in [0, 9]; minimize (3*y - 2*x)^2", []string{"2", "1"}},
		{"factors", "var x in [0, 1]; minimize x - y", "var y, z in [0, 1]; minimize (y - 1)^2 + (z - 2 + 2*x)^2; y*z == 0", []string{"1/2", "1", "0"}},
		{"no KKT point", "var x in [0, 1]; minimize x - y", "var y; minimize y; y^2 <= x^2", []string{"0", "0"}},
		{"one point and a cut", "var x in [0, 1]; minimize x + y; x <= 0", "var y in [-1, 1]; minimize -y^2 - y/2; y <= 1 - x", []string{"0", "1"}},
	} {
		m := infertest.New(t, "upper { "+c.upper+" }\nlower { "+c.lower+" }")
		point := m.Point(c.optimum...)
		m = m.Watching(infertest.At(t, point))
		result, optimum := solve(t, m, 0), point.Value(m.Statement().Objective).Float()
		if result.Ending != tree.Closed || result.Bound > optimum || math.Abs(result.Best.Value.Float()-optimum) > 1e-5 {
			t.Fatalf("%s: ending %d with bound %v at %v, want %v", c.name, result.Ending, result.Bound, result.Best, optimum)
		}
		m.Recheck(result.Proof)
	}
}

func TestAKKTPointThatIsNoBestReplyIsNotFeasible(t *testing.T) {
	m := infertest.New(t, "upper { var x in [1, 2]; minimize x; y <= 0 }\nlower { var y in [-1, 1]; minimize -y^2 - x*y/9 }")
	result := solve(t, m, 0)
	if m.Recheck(result.Proof); !result.Proof.IsFalse() || result.Best != nil || len(result.Loops) == 0 {
		t.Errorf("proved %s after %d loops", infertest.Show(result.Proof), len(result.Loops))
	}
}

func TestALimitOnTheOrderLeavesAValidBound(t *testing.T) {
	m := infertest.New(t, "upper { var x[3] in [-1, 1]; minimize sum(x^6) - x[1]*x[2]*x[3] }")
	if result := solve(t, m, 1); result.Ending != tree.OrderLimit || result.Bound > -1.0/12 {
		t.Errorf("ending %d with bound %v", result.Ending, result.Bound)
	}
}

func TestANestedSearchFindsAPointUnderItsLevelOrProvesThatThereIsNone(t *testing.T) {
	for level, beaten := range map[int64]bool{-3: true, -4: false} {
		m := infertest.New(t, "upper { var y in [-3, 3]; minimize y^4 - 4*y^2 }")
		best := &tree.Incumbent{Point: m.Point("0"), Value: poly.Int(level)}
		result := search.SolveNested(t.Context(), m.Theory, tree.Settings{Best: best, Tolerance: func(poly.Rat) float64 { return 1e-6 }, MaxMemory: 1 << 30})
		if (result.Best != best) != beaten || result.Bound > -4 || result.Bound < -4-1e-5 {
			t.Errorf("under %d: bound %v at %v", level, result.Bound, result.Best)
		}
	}
}
