package columns_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/columns"
	"github.com/blv-lang/blv/runtime/internal/infer"
	"github.com/blv-lang/blv/runtime/internal/infertest"
	"github.com/blv-lang/blv/runtime/internal/tree"
)

// The generator sells 30 at the dear rival's 50 or 50 at the cheap one's 20, and then 70 at 50.
const market = `
upper {
  var bid[2] in [0, 90]
  maximize dot(dual(balance) - 10, g)
}
lower {
  var g[2] in [0, 70]
  var cheap[2] in [0, 60]
  var dear[2] in [0, 200]
  minimize dot(bid, g) + 20*sum(cheap) + 50*sum(dear)
  balance: g + cheap + dear == [90, 150]
}`

// The toll can rise to the 7 that the free road costs more.
const toll = `
upper {
  var t >= 0
  maximize 4*t*y[1]
}
lower {
  var y[2] >= 0
  minimize (2 + t)*y[1] + 9*y[2]
  y[1] + y[2] == 1
}`

// The follower buys y = 6 - p/2, so revenue is greatest at p = 6.
const monopoly = `
upper {
  var p in [0, 20]
  maximize p*y
}
lower {
  var y >= 0
  maximize (12 - p)*y - y^2
}`

// The followers reply y = z = (12 - x)/3, and the leader's cost is least at x = 3/2.
const duopoly = `
upper {
  var x in [0, 12]
  minimize (x - 1)^2 + (y - 2)^2
}
lower one {
  var y >= 0
  maximize y*(12 - x - y - z)
}
lower two {
  var z >= 0
  maximize z*(12 - x - y - z)
}`

// Only probing shows that a is never above 2·y, which its bound of a million hides.
const epigraph = `
upper {
  var x in [0, 3]
  maximize a - x
}
lower {
  var y in [0, 5]
  var a in [0, 1e6]
  minimize a
  y >= x
  a >= 2*y
}`

func TestKnownOptima(t *testing.T) {
	for name, c := range map[string]struct {
		source string
		least  float64
	}{
		"market": {market, -(30*40 + 70*40)}, "toll": {toll, -28}, "monopoly": {monopoly, -18}, "duopoly": {duopoly, 2.5}, "epigraph": {epigraph, -3},
		"no reply suits": {"upper {\nvar x in [0, 1]\nminimize x\ny >= 2\n}\nlower {\nvar y in [0, 5]\nminimize y\ny >= x\n}", math.Inf(1)},
		"vast ranges":    {"upper {\nvar x in [0, 1e20]\nminimize x - 3*y\n}\nlower {\nvar y in [0, 1e20]\nminimize y\n3*y >= 7 - x\n}", -7},
		"exclusion":      {"upper {\nvar x in [0, 4]\nmaximize x + y\nx*y == 0\n}\nlower {\nvar y in [0, 9]\nmaximize y\ny + 2*x <= 5\n}", -5},
		"switched row":   {"upper {\nvar b binary\nminimize y + b\n}\nlower {\nvar y in [0, 9]\nmaximize y\nb*y <= 4\n}", 5},
		"value":          {"upper {\nvar t in [0, 9]\nminimize t\n(1 + t)*y[1] + 6*y[2] >= 4\n}\nlower {\nvar y[2] >= 0\nminimize (1 + t)*y[1] + 6*y[2]\ny[1] + y[2] == 1\n}", 3},
	} {
		t.Run(name, func(t *testing.T) { expect(t, c.source, c.least) })
	}
}

func TestManySellersNeedNoBranching(t *testing.T) {
	r := expect(t, `
const n = 150
upper {
  var p[n] in [0, 7]
  maximize dot(p, y)
}
lower {
  var y[n] >= 0
  minimize sum((p[i] + i/20)*y[i] + y[i]^2 for i in 1..n)
  sum(y) == 100
}`, -700)
	if r.Nodes != 1 {
		t.Errorf("it took %d nodes", r.Nodes)
	}
}

func list(r *rand.Rand, n, lo, hi int) (values []int, text string) {
	for range n {
		values = append(values, lo+r.IntN(hi-lo+1))
	}
	return values, strings.ReplaceAll(fmt.Sprint(values), " ", ", ")
}

func total(values []int, set int) (sum int) {
	for i, value := range values {
		sum += value * (set >> i & 1)
	}
	return sum
}

func TestKnapsackInterdictionAgreesWithEnumeration(t *testing.T) {
	const n = 7
	for seed := range uint64(*seeds) {
		r := rand.New(rand.NewPCG(seed, 5))
		profit, p := list(r, n, 1, 30)
		weight, w := list(r, n, 1, 30)
		cost, c := list(r, n, 1, 30)
		least := math.MaxInt
		for x := range 1 << n {
			most := 0
			for y := range 1 << n {
				if x&y == 0 && total(weight, y) <= 45 {
					most = max(most, total(profit, y))
				}
			}
			if total(cost, x) <= 30 {
				least = min(least, most)
			}
		}
		expect(t, fmt.Sprintf("upper {\nvar x[%d] binary\nminimize dot(%s, y)\ndot(%s, x) <= 30\n}\nlower {\nvar y[%[1]d] binary\nmaximize dot(%[2]s, y)\ndot(%[4]s, y) <= 45\nx + y <= 1\n}", n, p, c, w), float64(least))
	}
}

// Each follower variable is its target less x, clipped to [0, 4], so the leader's cost is a parabola between the kinks.
func TestQuadraticFollowersAgreeWithTheirFormula(t *testing.T) {
	for seed := range uint64(*seeds) {
		r := rand.New(rand.NewPCG(seed, 9))
		targets, a := list(r, 4, 0, 12)
		wishes, b := list(r, 4, 0, 4)
		cost := func(x float64) float64 {
			sum := x * x / 8
			for i, target := range targets {
				sum += math.Pow(min(max(float64(target)-x, 0), 4)-float64(wishes[i]), 2)
			}
			return sum
		}
		least := math.Inf(1)
		for kink := 0.0; kink < 10; kink++ {
			left, middle, right := cost(kink), cost(kink+0.5), cost(kink+1)
			least = min(least, cost(kink+min(max(0.5+(left-right)/(4*(left-2*middle+right)), 0), 1)))
		}
		expect(t, fmt.Sprintf("upper {\nvar x in [0, 10]\nminimize x^2/8 + sumsq(y - %s)\n}\nlower {\nvar y[4] in [0, 4]\nminimize sumsq(y + x - %s)\n}", b, a), least)
	}
}

// crowded is a linear problem that takes some hundreds of nodes.
func crowded() string {
	const n = 16
	r := rand.New(rand.NewPCG(4, 11))
	form := func(v string) string { _, text := list(r, n, -9, 9); return "dot(" + text + ", " + v + ")" }
	source := fmt.Sprintf("upper {\nvar x[%d] in [-5, 5]\nminimize %s + %s\n}\nlower {\nvar y[%[1]d] in [-5, 5]\nminimize %[4]s\n", n, form("x"), form("y"), form("y"))
	for range n {
		source += form("x") + " + " + form("y") + " <= 20\n"
	}
	return source + "}"
}

func run(ctx context.Context, t *testing.T, source string, settings tree.Settings) tree.Result {
	s := infertest.New(t, source).Statement()
	return columns.Solve(ctx, infer.New(s, infer.Options{}), exactChecker{s}, settings)
}

func TestThreadsDoNotChangeTheResult(t *testing.T) {
	one, many := run(t.Context(), t, crowded(), settings()), settings()
	many.Threads = 4
	other := run(t.Context(), t, crowded(), many)
	if one.Ending != tree.Closed || one.Visits < 24 {
		t.Fatalf("the search ends with %d after %d visits, too few to run side by side", one.Ending, one.Visits)
	}
	if one.Nodes != other.Nodes || one.Relaxations != other.Relaxations || !one.Proof.Poly().Equal(other.Proof.Poly()) ||
		!slices.EqualFunc(one.Best.Point, other.Best.Point, poly.Rat.Equal) {
		t.Errorf("one thread gives %+v, and four give %+v", one.State, other.State)
	}
}

func TestLimitsLeaveATrueBound(t *testing.T) {
	optimum := run(t.Context(), t, crowded(), settings()).Best.Value.Float()
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	stopped, small := settings(), settings()
	stopped.Enough = func(tree.State) bool { cancel(); return false }
	small.MaxMemory = 10_000
	for want, r := range map[tree.Ending]tree.Result{tree.Interrupted: run(ctx, t, crowded(), stopped), tree.TooLarge: run(t.Context(), t, crowded(), small)} {
		if r.Ending != want || r.Proof == nil || r.Bound > optimum || r.Best == nil {
			t.Errorf("the search ends with %d, not %d, at %+v; the optimum is %v", r.Ending, want, r.State, optimum)
		}
	}
}

func TestAnUnboundedProblemIsHandedOn(t *testing.T) {
	r := run(t.Context(), t, "upper {\nvar x >= 0\nminimize -y\n}\nlower {\nvar y\nminimize y\ny >= x\n}", settings())
	if r.Ending != tree.Distant || r.Proof != nil {
		t.Errorf("the search ends with %d, at the bound %v", r.Ending, r.Bound)
	}
}

func TestOtherKindsDoNotSuit(t *testing.T) {
	for _, lower := range []string{"minimize x*y - y^2", "minimize x*y^2", "minimize y\ny^2 <= x", "minimize y\nx*y >= 1", "var n integer in [0, 3]\nminimize y + n\nn >= x"} {
		if columns.Suits(infertest.New(t, "upper {\nvar x in [1, 2]\nminimize x + y\n}\nlower {\nvar y in [-3, 3]\n"+lower+"\n}").Statement()) {
			t.Errorf("the engine takes a follower with\n%s", lower)
		}
	}
}
