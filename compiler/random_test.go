package compiler_test

import (
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/blv-lang/blv/compiler"
	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/stdlib"
)

var (
	firstSeed = flag.Int("seed", 0, "the seed of the first random model")
	effort    = flag.Int("effort", 1, "how many times the usual number of random models to try")
)

// grammar gives the choices for each placeholder of a random model.
type grammar map[string][]string

func (g grammar) expand(random *rand.Rand, text string) string {
	before, rest, found := strings.Cut(text, "{")
	if !found {
		return text
	}
	name, after, _ := strings.Cut(rest, "}")
	return before + g.expand(random, pick(random, g[name]...)) + g.expand(random, after)
}

// followers has sets with a closed-form extension, sets with none, and sets that degenerate for some x or p.
var followers = grammar{
	"n": {"-2", "-1", "1", "1", "2", "3"},
	"k": {"{n}", "{n}", "{n}", "{n}", "p[1]", "p[2]"},
	"e": {"2", "3", "4"},
	"x": {"x[1]", "x[2]"},
	"y": {"y[1]", "y[2]"},
	"l": {"{k}", "{x}", "({k}*{x} + {k})", "(x[1] + {k}*x[2])", "({x}*{x} + {n})"},
	"a": {"{y}", "{k}*{y}", "({k}*y[1] + {k}*y[2])", "(y[1] + y[2])"},
	"r": {"<=", "<=", "<=", ">=", ">=", "=="},
	"norm": {
		"sumsq(y - {l})", "sumsq(y)", "({y} - {l})^2", "(y[1]^2 - y[2]^2)", "({k}*y[1]^2 + (y[2] - {l})^2)", "sum((y - {x})^4)", "{a}^2",
	},
	"g": {
		"{a} {r} {l}", "{a} {r} {l}", "{l} <= {a} <= {l}", "y >= {l}", "y >= {l}; {a} <= {l}", "{x}*{y} + {a} {r} {l}",
		"{norm} {r} {l}^2", "{norm} {r} {k}*{l}^2", "{norm} {r} {l}", "{k}*{l}^2 <= {norm} <= {k}*{l}^2",
		"{y}*{y} + {a} {r} {l}", "{y}^3 {r} {l}*{y}", "{l} >= 0",
		"({a}*{y} + {l})^{e} {r} 0", "({a} - {l})^{e}*({y} + {l}) {r} 0", "{y} >= {n}; ({a} - {l})*({y} + {k}) {r} 0",
	},
	"h": {"", "-2 <= x <= 2", "x >= 0", "1 <= x <= 3", "sumsq(x) <= 5", "{l} {r} {l}", "{x} >= 0; {a} <= {l}", "{x}*{y} <= {k}", "y >= {n}"},
	"f": {"0", "sumsq(y)", "{x}*{y}", "{a}^2*{l}", "{y}^3 + {a}*{x}"},
}

// sloped returns a model whose last parameter c is the slope of f, by which any point can be made a KKT point.
func sloped(upper, f, constraints string) string {
	return fmt.Sprintf(`param p = [1, 1]; param c = [0, 0]
		upper { var x[2]; %s }
		lower { var y[2]; minimize dot(c, y) + %s; %s }`, upper, f, constraints)
}

func randomModel(random *rand.Rand) string {
	constraints := followers.expand(random, strings.Repeat("{g}\n", 1+random.IntN(3)))
	upper := followers.expand(random, pick(random, "minimize", "maximize")+" {f} + {l}; {h}")
	return sloped(upper, followers.expand(random, "{f}"), constraints)
}

// stationary returns a point of a sloped model with the c for which it has random multipliers.
func stationary(m *bytecode.Model, at point, random *rand.Rand) point {
	lagrangian := m.Lower.Objective
	for _, c := range m.Lower.Constraints {
		multiplier := random.Int64N(3)
		if c.Equality {
			multiplier--
		}
		if at.value(c.Poly).Sign() == 0 {
			lagrangian = lagrangian.Sub(c.Poly.Scale(poly.Int(multiplier)))
		}
	}
	at = maps.Clone(at)
	for i := range 2 {
		at[bytecode.FirstParameter+2+i] = at.value(lagrangian.Derivative(2 + i)).Neg()
	}
	return at
}

// auditSloped checks every claim of a sloped model's program, at a few values of p.
func (a auditor) auditSloped(program *bytecode.Program, random *rand.Rand) {
	const settings, converses = 3, 20
	draw := coarse(random)
	for range settings {
		parameters := point{bytecode.FirstParameter: draw(0), bytecode.FirstParameter + 1: draw(0)}
		samples := sampleModel(&program.Model, parameters, draw)
		a.audit(program, samples)
		for _, s := range samples {
			at := stationary(&program.Model, s.point, random)
			for _, p := range problems(program) {
				a.rowsOfK(&p, at.in(&p))
			}
		}
		for range converses {
			a.nothingGained(&program.Model, pick(random, formulations(program)...), parameters, draw)
		}
	}
}

func TestClaimsHoldOnRandomModels(t *testing.T) {
	const models, articleEvery, leastTested = 150, 15, 300
	tested := map[string]int{}
	for seed := *firstSeed; seed < *firstSeed+models**effort; seed++ {
		random := seeded(seed)
		source := randomModel(random)
		passed := t.Run(fmt.Sprint(seed), func(t *testing.T) {
			auditor{t, tested}.auditSloped(compile(t, source, compiler.Options{SkipArticle: seed%articleEvery != 0}), random)
		})
		if !passed {
			t.Log(source)
		}
	}
	for _, claim := range []string{"identity", "sign", "range", "presolve", "converse", "K", "extension"} {
		if tested[claim] < leastTested {
			t.Errorf("%s was tested only %d times", claim, tested[claim])
		}
	}
}

func TestClaimsHoldOnBundledModels(t *testing.T) {
	for _, example := range stdlib.Examples() {
		t.Run(example.Name, func(t *testing.T) {
			program, defaults := compile(t, example.Source, compiler.Options{}), point{}
			for _, p := range program.Model.Parameters {
				for i, value := range p.Default {
					defaults[bytecode.FirstParameter+p.First+i] = value
				}
			}
			if m := &program.Model; len(m.Followers) > 1 || len(m.ForAll) > 0 {
				if len(program.Parts) > 0 {
					t.Error("the compiler made parts, and their claims are not audited")
				}
				return
			}
			a := auditor{t, map[string]int{}}
			a.audit(program, sampleModel(&program.Model, defaults, coarse(seeded(0))))
			if a.tested["identity"]+a.tested["presolve"] == 0 && !strings.Contains(example.Source, "dual(") {
				t.Error("nothing was tested")
			}
		})
	}
}
