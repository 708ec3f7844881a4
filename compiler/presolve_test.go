package compiler_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/blv-lang/blv/compiler"
	"github.com/blv-lang/blv/runtime"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

func TestPresolve(t *testing.T) {
	for constraints, want := range map[string]struct{ variables, upper, lower int }{
		"y[1] + y[2] == x[1]^2":            {3, 4, 0},
		"y[1] >= x[1]; y[1] <= x[1]":       {3, 4, 0},
		"y[1] == y[2]; y[2] == x[1] + 1":   {2, 4, 0},
		"y[1] == 1; y[1]*y[2] == 2":        {2, 4, 0},
		"y[1] == x[2]; y[1] <= x[1]":       {3, 5, 0},
		"y[1] == 1; y[1] == 2":             {3, 5, 0},
		"sum(y) <= 2; 3*sum(y) <= 3":       {4, 4, 1},
		"x[1]*y[1] == 1":                   {4, 4, 1},
		"p*y[1] == 1":                      {4, 4, 1}, // p may be zero
		"y[1] == p":                        {3, 4, 0},
		"sum(x) <= 3; 1 >= 0; y[1] >= 0*p": {4, 5, 1},
	} {
		p := compile(t, "param p = 1\n"+follower(constraints), compiler.Options{}).Article
		if got := [...]int{len(p.Variables), len(p.Upper.Constraints), len(p.Lower.Constraints)}; got != [...]int{want.variables, want.upper, want.lower} {
			t.Errorf("%s: got %v variables, upper and lower constraints, want %v", constraints, got, want)
		}
	}
}

// The follower may take y ≤ 0, which the leader cannot accept, and does so whatever x is.
func TestAnUpperBoundOnYRemovesNoFactor(t *testing.T) {
	program := compile(t, `
		upper { var x in [1, 2]; minimize x + y; y >= 1/2 }
		lower { var y; minimize (y + 1)^2; y*(y - x) >= 0 }`, searchOnly)
	if result := solve(t, program, runtime.Options{}); result.Status != runtime.Infeasible {
		t.Errorf("got %s at %g", result.Status, result.Objective)
	}
}

func TestRanges(t *testing.T) {
	for constraints, want := range map[string]string{
		"y >= 0; 2*y[1] + y[2] <= 3*x[1]":        "[0, 3]",
		"sumsq(y) <= 9":                          "[-3, 3]",
		"sumsq(y) <= 2":                          "[-70711/50000, 70711/50000]",
		"sumsq(y - 10) <= x[1]^2":                "[8, 12]",
		"(y[1] - y[2])^2 + y[2]^2 <= 1":          "[-70711/50000, 70711/50000]",
		"y[1]^3 >= -8; y[1]^2 >= 9":              "[3, <nil>]",
		"y[1]*y[2] <= 6; y[2] >= 2; y[1] >= 0":   "[0, 3]",
		"y[1]*x[1] <= 6; y[1] >= 0":              "[0, <nil>]", // x[1] may be zero
		"0 <= y[1] <= p":                         "[0, <nil>]",
		"y[1] <= y[2] <= x[2]/1e9; y[1] >= -1e9": "[-1000000000, 1/500000000]",
	} {
		p := compile(t, "param p = 1\n"+follower(constraints), compiler.Options{}).Article
		if got := fmt.Sprintf("[%v, %v]", p.Variables[2].Lo, p.Variables[2].Hi); got != want {
			t.Errorf("%s: y[1] is in %s, want %s", constraints, got, want)
		}
	}
}

func TestIndependentPartsAreSplit(t *testing.T) {
	for objectives, want := range map[[2]string]int{
		{"dot(x, y)", "sumsq(y - x)"}:             3,
		{"dot(x, y) + x[1]*x[2]", "sumsq(y - x)"}: 2,
		{"dot(x, y)", "sumsq(y - x) + prod(x)"}:   3, // what is free of y does not matter to the follower
		{"dot(x, y)", "sumsq(y - x) + prod(y)"}:   1,
	} {
		source := fmt.Sprintf("upper { var x[3] in [0, 1]; minimize %s }; lower { var y[3] in [0, 1]; minimize %s }", objectives[0], objectives[1])
		if got := len(compile(t, source, searchOnly).Parts); got != want {
			t.Errorf("%q: got %d parts, want %d", objectives, got, want)
		}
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
