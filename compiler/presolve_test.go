package compiler_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/blv-lang/blv/runtime"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// The follower may take y ≤ 0, which the leader cannot accept, and does so whatever x is.
func TestAnUpperBoundOnYRemovesNoFactor(t *testing.T) {
	program := compile(t, `
		upper { var x in [1, 2]; minimize x + y; y >= 1/2 }
		lower { var y; minimize (y + 1)^2; y*(y - x) >= 0 }`, searchOnly)
	if result := solve(t, program, runtime.Options{}); result.Status != runtime.Infeasible {
		t.Errorf("got %s at %g", result.Status, result.Objective)
	}
}

// mixing returns an invertible matrix, in which every variable takes in all the others.
func mixing(random *rand.Rand, n int) string {
	rows := make([]string, n)
	for i := range rows {
		entries := make([]string, n)
		for j := range entries {
			entries[j] = pick(random, "-1/2", "1/2")
		}
		entries[i] = fmt.Sprint(n, "/2")
		rows[i] = "[" + strings.Join(entries, ", ") + "]"
	}
	return "[" + strings.Join(rows, ", ") + "]"
}

// Each part's follower takes b = a where a ≥ 0, and so its leader's optimum is -1/4, at a = 1/2.
func TestALinearChangeOfVariablesUncouples(t *testing.T) {
	for name, bounds := range map[string]string{"by constraints": "-1 <= a <= 1", "by objectives": ""} {
		for n := 2; n <= 5; n++ {
			t.Run(fmt.Sprint(name, "/", n), func(t *testing.T) {
				random := seeded(n)
				program := compile(t, fmt.Sprintf(`
					upper { var x[%d]; let a = %s*x; minimize sumsq(a) - sum(b); %s }
					lower { var y[%[1]d]; let b = %[4]s*y; minimize sumsq(b - a); b >= 0 }`,
					n, mixing(random, n), bounds, mixing(random, n)), searchOnly)
				if len(program.Parts) != n {
					t.Errorf("got %d parts", len(program.Parts))
				}
				small := func(int) poly.Rat { return poly.Frac(random.Int64N(4)-1, int64(2*n)) }
				a := auditor{t, map[string]int{}}
				if a.audit(program, sampleModel(&program.Model, point{}, small)); a.tested["presolve"] == 0 {
					t.Error("no point of U was drawn")
				}
				checkOptimum(t, solve(t, program, runtime.Options{}), -float64(n)/4)
			})
		}
	}
}

// The first part's follower takes the point of the unit ball that is opposite (1, 0, 0).
func TestUncouplingLeavesABallRound(t *testing.T) {
	program := compile(t, fmt.Sprintf(`
		upper { var x[2] in [1, 2]; minimize x[1]*b[1] + b[4] }
		lower { var y[4]; let b = %s*y; minimize x[1]*b[1] + (b[4] - x[2])^2; sumsq(b[1..3]) <= 1; b[4] >= 0 }`,
		mixing(seeded(4), 4)), searchOnly)
	for _, p := range program.Parts {
		if terms := len(p.Lower.Constraints[0].Poly.Terms()); terms > 4 {
			t.Errorf("a constraint has %d terms", terms)
		}
	}
	checkOptimum(t, solve(t, program, runtime.Options{}), -1)
}

func TestUncouplingKeepsTheNamesThatItCan(t *testing.T) {
	program := compile(t, `
		upper { var u in [0, 1]; minimize u*(y[1] + y[2]) + y[2] }
		lower { var y[2]; minimize (y[1] + y[2] - u)^2 + y[2]^4; 0 <= y[1] + y[2] <= 1 }`, searchOnly)
	var names []string
	for _, p := range program.Parts {
		for _, v := range p.Variables {
			names = append(names, v.Name)
		}
	}
	if slices.Sort(names); len(program.Parts) != 2 || !slices.Equal(names, []string{"u", "v[1]", "y[2]"}) {
		t.Errorf("got %d parts, with variables %q", len(program.Parts), names)
	}
}
