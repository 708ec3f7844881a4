package compiler_test

import (
	"context"
	"fmt"
	"math"
	"testing"
	"time"

	"github.com/blv-lang/blv/compiler"
	"github.com/blv-lang/blv/runtime"
)

var infeasible = math.NaN()

// Each model is compiled once, with p = 1. The optima are derived by hand.
func TestParametersThatChangeTheStructure(t *testing.T) {
	for name, c := range map[string]struct {
		model  string
		optima map[string]float64
	}{
		"a denominator changes sign": { // y is the lower end: 0, or -x/|p| as p turns negative
			"upper { var x in [1, 2]; minimize y + x/4 }; lower { var y; minimize y; 0 <= p*y <= x; y >= -8 }",
			map[string]float64{"2": 0.25, "0": -7.75, "-1": -1.5, "-1/8": -7.75},
		},
		"a pivot vanishes": { // y[1] = (x - y[2])/p, or y[2] = x and y[1] is free
			"upper { var x in [0, 1]; maximize y[1] + y[2] }; lower { var y[2] in [-2, 2]; minimize sumsq(y); p*y[1] + y[2] == x }",
			map[string]float64{"1": 1, "0": 1, "2": 0.6, "-2": 0, "1/2": 1.2},
		},
		"a constraint vanishes": {
			"upper { var x in [0, 1]; minimize x - y }; lower { var y in [0, 3]; maximize y; p*y <= p*x }",
			map[string]float64{"1": 0, "0": -3, "-1": -3},
		},
		"a range moves": {
			"upper { var x; maximize y; p <= x <= p + 1 }; lower { var y; minimize (y - 2*x)^2; y <= 500 }",
			map[string]float64{"1": 4, "-1000": -1998, "1e4": 500, "1e-6": 2.000002},
		},
		"a set shrinks to a point, and then to nothing": {
			"upper { var x in [1, 2]; minimize x*y }; lower { var y; minimize y; y^2 <= p }",
			map[string]float64{"4": -4, "0": 0, "-1": infeasible},
		},
		"convexity is lost": { // for p ≤ 0 the follower goes to an end, and prefers -1 if x > 0
			"upper { var x in [0, 1]; minimize (y + 1/2)^2 + x }; lower { var y in [-1, 1]; minimize p*y^2 + x*y }",
			map[string]float64{"1/8": 0.109375, "0": 0, "-1": 0.25},
		},
		"a simplex opens": { // the follower takes y[1] as large as it can, with y[2] = 1 if that makes room
			"upper { var x in [1, 2]; minimize y[1] - 2*x }; lower { var y[2] >= 0; maximize y[1]^2; y[2] <= 1; y[1] + p*y[2] <= x }",
			map[string]float64{"1": -2, "0": -2, "-3": 1},
		},
		"two normals become parallel": { // with w = y[1] + y[2], the follower takes w = x, or min(x, 3 - x) at p = 1
			`upper { var x in [1, 3]; minimize y[1] + y[2] - x/2 }
			 lower { var y[2] in [-9, 9]; maximize (y[1] + y[2] + 1)^2; -1 <= y[1] + y[2] <= x; -1 <= y[1] + p*y[2] <= 3 - x }`,
			map[string]float64{"2": 0.5, "1": -1.5},
		},
	} {
		program := compile(t, "param p = 1\n"+c.model, compiler.Options{})
		for p, want := range c.optima {
			t.Run(name+"/"+p, func(t *testing.T) {
				for _, result := range []*runtime.Result{
					solve(t, program, runtime.Options{Parameters: map[string]string{"p": p}}),
					solve(t, compile(t, "const p = "+p+"\n"+c.model, searchOnly), runtime.Options{}),
				} {
					if !math.IsNaN(want) {
						checkOptimum(t, result, want)
					} else if result.Status != runtime.Infeasible {
						t.Errorf("got %s, want infeasible", result.Status)
					}
				}
			})
		}
	}
}

// contradict reports whether two results for one minimization cannot both be true.
func contradict(a, b *runtime.Result) bool {
	const tolerance = 2e-3 // at a degenerate reply, a point's error is a root of the follower's tolerance
	found := a.Status == runtime.Optimal || a.Status == runtime.Feasible
	return found && (b.Status == runtime.Infeasible || a.Objective < b.Bound-tolerance*max(1, math.Abs(b.Bound)))
}

func TestRandomParametersAgreeWithConsts(t *testing.T) {
	const models, settings, patience = 25, 4, time.Second / 2
	compared, proved := 0, 0
	run := func(source string, set map[string]string) *runtime.Result {
		program := compile(t, source, searchOnly)
		ctx, cancel := context.WithTimeout(t.Context(), patience)
		defer cancel()
		result, err := runtime.Solve(ctx, program, runtime.Options{Parameters: set, Threads: 1})
		if err != nil {
			t.Fatal(err)
		}
		return result
	}
	for seed := *firstSeed; seed < *firstSeed+models**effort; seed++ {
		random := seeded(seed)
		model := "upper { var x[2] in [-2, 2]\n" + followers.expand(random, "minimize {a} + {l} + {f}") +
			" }\nlower { var y[2] in [-3, 3]\n" + followers.expand(random, "minimize p[1]*{y}^2 + {f}\n{g}\np[2]*{y} + {a} <= {l}") + " }"
		for range settings {
			p := fmt.Sprintf("[%d, %d]", random.IntN(4)-2, random.IntN(4)-2)
			set, fresh := run("param p = [1, 1]\n"+model, map[string]string{"p": p}), run("const p = "+p+"\n"+model, nil)
			if contradict(set, fresh) || contradict(fresh, set) {
				t.Errorf("seed %d: %s at %g (bound %g) when set, but %s at %g (bound %g) with\nconst p = %s\n%s",
					seed, set.Status, set.Objective, set.Bound, fresh.Status, fresh.Objective, fresh.Bound, p, model)
			}
			if compared++; set.Reason == "" && fresh.Reason == "" {
				proved++
			}
		}
	}
	t.Logf("both were proved in %d of %d", proved, compared)
	if 2*proved < compared {
		t.Error("too few were proved for the comparison to mean much")
	}
}
