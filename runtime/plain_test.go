package runtime_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/blv-lang/blv/runtime"
)

var plain = runtime.Options{Method: runtime.Plain}

func TestBothMethodsSolveTheArticlesExamples(t *testing.T) {
	optima := map[string]float64{
		"allende_still": -1, "ball_box": -6, "convex_lower": -0.7687671, "cubic_box": 0, "dempe_franke": -5,
		"ellipsoid": -3.5050219, "kkt_trap": -0.5, "muu_quy": 23.0 / 36, "outrata": 3.2077, "shell": -1.7095094,
		"shimizu_aiyoshi": 225, "slab_simplex": -24.6491106, "two_simplices": -0.4575131,
	}
	for name, optimum := range optima {
		for _, method := range []runtime.Method{runtime.Auto, runtime.Plain} {
			t.Run(name+"/"+string(method), func(t *testing.T) {
				if testing.Short() && name == "ellipsoid" && method == runtime.Plain {
					t.Skip("its relaxation has thousands of unknowns")
				}
				t.Parallel()
				result := solve(t, example(t, name), runtime.Options{Method: method})
				if result.Status != runtime.Optimal || !isNear(result.Objective, optimum) {
					t.Errorf("%s at %v, want %v", result.Status, result.Objective, optimum)
				}
				if slices.ContainsFunc(result.Caveats, func(c string) bool { return strings.Contains(c, "KKT") }) {
					t.Errorf("caveats: %q", result.Caveats)
				}
			})
		}
	}
}

func TestPlainRecordsTheArticlesLoops(t *testing.T) {
	loops := solve(t, example(t, "kkt_trap"), plain).Loops
	if len(loops) != 2 || !isNear(loops[0].Bound, -1.5) || !isNear(loops[1].Bound, -0.5) {
		t.Fatalf("loops: %+v", loops)
	}
	if len(loops[0].Rival) == 0 || !(loops[0].LowerGap > 0.1) || len(loops[1].Rival) > 0 {
		t.Errorf("the first reply should be refuted and the second accepted: %+v", loops)
	}
}

func TestPlainExtractsEveryMinimizer(t *testing.T) {
	result := solve(t, `upper { var x in [-2, 2]; minimize (y^2 - 1)^2 }
		lower { var y; minimize (y - x)^2 }`, plain)
	var found []float64
	for _, point := range append(result.Alternatives, result.Variables) {
		found = append(found, math.Round(1e6*point[0].Elements[0])/1e6)
	}
	if slices.Sort(found); !slices.Equal(found, []float64{-1, 1}) {
		t.Errorf("minimizers at x = %v, want -1 and 1", found)
	}
}

// The follower's set is that of the article's Example 4.2, which has no closed-form extension.
const wedge = `
upper {
  var x[2]
  minimize (x[1] - 1)^2 + (x[2] - 1)^2 + (y[1] - 1)^2 + y[2]^2
  2*x[1] - x[2] >= 0; x[2] >= 0; x[2] - x[1] + 1 >= 0; x[1] <= 2
}
lower {
  var y[2]
  minimize -(y[1] - 1/2)^2 - (y[2] - 1/4)^2 + y[1]*y[2]/4 + y[1]/2
  2*y[1] - y[2] >= 0; x[1] - y[1] >= 0; y[2] >= 0; x[2] - y[2] >= 0
}`

func TestPlainAgreesWithAutoWhereNoClosedFormExtends(t *testing.T) {
	want, got := solve(t, wedge, runtime.Options{}), solve(t, wedge, plain)
	if want.Status != runtime.Optimal || got.Status != runtime.Optimal || !isNear(got.Objective, want.Objective) || len(got.Loops) < 2 {
		t.Errorf("plain is %s at %v after %d loops (%s), and auto %s at %v", got.Status, got.Objective, len(got.Loops), got.Reason, want.Status, want.Objective)
	}
}

func TestPlainSaysWhenThereIsNoExtension(t *testing.T) {
	result := solve(t, `upper { var x in [1, 9]; minimize x - y[1] }
		lower { var y[2]; minimize y[1] + y[2]; y[1]^2 + y[2]^2 == x }`, plain)
	if result.Status == runtime.Optimal || !strings.Contains(result.Reason, "--method auto") {
		t.Errorf("%s: %s", result.Status, result.Reason)
	}
}

func TestPlainKeepsAnOptimumOnACutWithAnIrrationalSlot(t *testing.T) {
	result := solve(t, `upper { var x in [1, 2]; minimize x + 2*y }
		lower { var y; maximize (y + 1/2)^2; (x - 1)^2/2 <= y^2 <= 2*x^2 }`, plain)
	if result.Status != runtime.Optimal || !isNear(result.Objective, 1+2*math.Sqrt2) {
		t.Errorf("%s at %v: %s", result.Status, result.Objective, result.Reason)
	}
}

// At order 1 the relaxation falls short of the optimum, 3/4 at a corner.
func TestPlainKeepsAPointWhenItStopsShort(t *testing.T) {
	result := solve(t, `upper { var x[3] in [-1, 1]; minimize x[1]*x[2] + x[2]*x[3] + x[1]*y + sum(x)/4 + 2 }
		lower { var y; minimize (y - x[3])^2 }`, runtime.Options{Method: runtime.Plain, MaxOrder: 1})
	if result.Status != runtime.Feasible || !isNear(result.Objective, 0.75) || !strings.Contains(result.Reason, "--max-order") {
		t.Errorf("%s at %v: %s", result.Status, result.Objective, result.Reason)
	}
}
