package compiler_test

import (
	"strings"
	"testing"

	"github.com/blv-lang/blv/compiler"
	"github.com/blv-lang/blv/runtime"
	"github.com/blv-lang/blv/runtime/bytecode"
)

func follower(constraints string) string {
	return "upper { var x[2] in [0, 2]; minimize sum(x)*sum(y) }\nlower { var y[2]; minimize sum(x)*prod(y)\n" + constraints + " }"
}

func TestDenominatorsAreTheSimplest(t *testing.T) {
	for constraints, want := range map[string]struct {
		d    string
		sign bytecode.Sign
	}{
		"y >= 0; sum(y) <= 1":                   {"1", bytecode.Positive},
		"sumsq(y) <= 1":                         {"1", bytecode.Positive},
		"sumsq(y - x) == 4":                     {"1", bytecode.Positive},
		"y >= x; y[1] + y[2] >= y[2] + x[1]":    {"1", bytecode.Positive},
		"y >= 0; sum(y) <= x[1] + 1":            {"x[1] + 1", bytecode.Positive},
		"y >= 0; sum(y) <= x[1]":                {"x[1]", bytecode.Nonnegative},
		"-x[1] <= y[1] <= x[2]; 0 <= y[2] <= 1": {"x[1] + x[2]", bytecode.Nonnegative},
	} {
		t.Run(constraints, func(t *testing.T) {
			program := compile(t, follower(constraints), compiler.Options{})
			p := program.Article
			auditor{t, map[string]int{}}.identity(p)
			g := p.Groups[0]
			if len(g.Multipliers) == 0 || !g.Regular {
				t.Fatalf("the group is %q, and regular: %t", g.Method, g.Regular)
			}
			for _, m := range g.Multipliers {
				if d := m.D.Format(func(v int) string { return program.Name(p, v) }); d != want.d || m.Sign != want.sign {
					t.Errorf("d is %s with sign %d, want %s with %d", d, m.Sign, want.d, want.sign)
				}
			}
		})
	}
}

func TestRegularityIsClaimedOnlyWhereItHolds(t *testing.T) {
	for constraints, want := range map[string]bool{
		"y <= x; sum(y) >= 0; y[1] == y[2]*x[1]": true, // affine in y
		"sumsq(y) <= 1 + x[1]; y >= 0":           true,
		"prod(y) >= 1":                           true,
		"sumsq(y) <= x[1]":                       false, // a single point at x[1] = 0
		"y[2] >= 0; y[2] <= y[1]^3":              false, // a cusp
		"sumsq(y) <= 1; y[1] >= x[1]":            false, // they touch at x[1] = 1
		"sumsq(y) <= 1 + p":                      false, // at p = -1
	} {
		for _, p := range problems(compile(t, "param p = 1\n"+follower(constraints), compiler.Options{})) {
			if got := p.Groups[0].Regular; got != want {
				t.Errorf("%s: regular is %t", constraints, got)
			}
		}
	}
}

// The upper constraint keeps U away from the cusp, but a rival reply may lie on it.
func TestUpperConstraintsOnYProveNothingOfRivals(t *testing.T) {
	for _, p := range problems(compile(t, `
		upper { var x in [0, 1]; minimize x*sum(y); y[1] >= 1 }
		lower { var y[2]; minimize x*y[1]; 0 <= y[2] <= y[1]^3 }`, compiler.Options{})) {
		if p.Groups[0].Regular {
			t.Error("the group is called regular")
		}
	}
}

// x^4 - 2x^3 + 2 is at least 5/16, at x = 3/2, and only a sum of squares shows it to be positive.
func TestSumOfSquaresProgramFindsAPositiveDenominator(t *testing.T) {
	program := compile(t, `
		upper { var x; minimize (x - 3/2)^4 + y^2 }
		lower { var y; minimize y; y^2 <= x^4 - 2*x^3 + 2 }`, compiler.Options{})
	for _, p := range problems(program) {
		g := p.Groups[0]
		if !strings.Contains(g.Method, "(4.2)") || !g.Regular || g.Multipliers[0].Sign != bytecode.Positive {
			t.Fatalf("got %+v", g)
		}
	}
	auditor{t, map[string]int{}}.audit(program, sampleModel(&program.Model, point{}, coarse(seeded(0))))
	for _, method := range []runtime.Method{runtime.Auto, runtime.Plain} {
		checkOptimum(t, solve(t, program, runtime.Options{Method: method}), 5.0/16)
	}
}

func TestSumOfSquaresProgramServesOnlyTheRowsThatNeedIt(t *testing.T) {
	program := compile(t, `
		upper { var x; minimize x*prod(y) }
		lower { var y[2]; minimize x*sum(y); y[1]^2 <= x^4 - 2*x^3 + 2; y[2] >= y[1] }`, compiler.Options{})
	g := program.Article.Groups[0]
	if !strings.Contains(g.Method, "(4.2)") || g.Multipliers[0].Sign != bytecode.Positive || g.Multipliers[1].D.Degree() > 0 {
		t.Errorf("got %+v", g)
	}
	auditor{t, map[string]int{}}.audit(program, sampleModel(&program.Model, point{}, coarse(seeded(0))))
}

// Elimination would find d = 1.
func TestSuppliedRowsAreUsed(t *testing.T) {
	program := compile(t, `
		upper { var x in [0, 1]; minimize (x - 1/2)^2 + y }
		lower {
		  var y
		  minimize (y - 2*x + 1)^2
		  floor: y >= 0
		  y <= 1
		  multiplier floor = [(2 + x)*(1 - y), 2 + x, 2 + x]
		}`, compiler.Options{})
	p := program.Article
	auditor{t, map[string]int{}}.identity(p)
	g := p.Groups[0]
	d := g.Multipliers[0].D.Format(func(v int) string { return program.Name(p, v) })
	if g.Method != "supplied rows and Gaussian elimination" || d != "x + 2" || g.Multipliers[0].Sign != bytecode.Positive {
		t.Errorf("got %q, with d = %s", g.Method, d)
	}
	checkOptimum(t, solve(t, program, runtime.Options{Method: runtime.Plain}), 0)
}

// The constraint is active at y[1] = ±1, where its slope has either sign.
func TestADenominatorOfUnknownSignLosesNoKKTPoint(t *testing.T) {
	program := compile(t, sloped("minimize x[1]*prod(y)", "prod(y)", `
		cap: y[1]^2 <= 1
		multiplier cap = [-1, 0, 0]`), compiler.Options{})
	if m := program.Article.Groups[0].Multipliers[0]; m.Sign != bytecode.Unsigned {
		t.Fatalf("d = %v has a sign: %s", m.D, m.Why)
	}
	auditor{t, map[string]int{}}.auditSloped(program, seeded(0))
}

func TestAdjugateIsTheLastResort(t *testing.T) {
	program := compile(t, `
		upper { var x; minimize x*y }
		lower { var y; minimize x*y^2; x*y >= 0; x*y*(y - 1) <= 0 }`, compiler.Options{})
	if g := program.Article.Groups[0]; g.Method != "the adjugate" {
		t.Fatalf("got %q", g.Method)
	}
	auditor{t, map[string]int{}}.audit(program, sampleModel(&program.Model, point{}, coarse(seeded(0))))
}

func TestDuals(t *testing.T) {
	for name, c := range map[string]struct {
		objective, constraints string
		want                   float64
	}{
		// The follower minimizes y², so at y = x its cost rises at the rate 2x, for x in [1, 2].
		"inequality":               {"maximize dual(need)", "need: y >= x", 4},
		"rescaled":                 {"maximize dual(need)", "need: 10*y >= 10*x", 0.4},
		"slack":                    {"maximize dual(need)", "need: y >= -x", 0},
		"equality":                 {"maximize dual(need)", "need: y == x", 4},
		"equality, negative":       {"minimize dual(need)", "need: y == -x", -4},
		"equality, turned":         {"maximize dual(need)", "need: x == y", -2},
		"repeated, the most":       {"maximize dual(need)", "y >= x; need: y >= x", 4},
		"repeated, the least":      {"minimize dual(need)", "y >= x; need: y >= x", 0},
		"after a constraint on x":  {"maximize dual(need)", "x <= 3/2; need: y >= x", 3},
		"curved":                   {"maximize x*dual(need)", "y >= 0; need: y^2 >= x", 2},
		"times the leader's price": {"maximize (3 - x)*dual(need)", "need: y >= x", 4.5},
	} {
		t.Run(name, func(t *testing.T) {
			source := "upper { var x in [1, 2]; " + c.objective + " }; lower { var y; minimize y^2; " + c.constraints + " }"
			checkOptimum(t, solve(t, compile(t, source, searchOnly), runtime.Options{}), c.want)
		})
	}
}
