package article

import (
	"context"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/blv-lang/blv/compiler"
	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/statement"
	"github.com/blv-lang/blv/stdlib"
)

var defaults = Settings{Gap: 1e-6, MaxMemory: 1 << 30, Threads: 1}

func compile(t *testing.T, source string) (*bytecode.Program, []poly.Rat) {
	t.Helper()
	if at := slices.IndexFunc(stdlib.Examples(), func(e stdlib.Example) bool { return e.Name == source }); at >= 0 {
		source = stdlib.Examples()[at].Source
	}
	program, err := compiler.Compile(t.Context(), "model.blv", []byte(source), compiler.Options{})
	if err != nil {
		t.Fatal(err)
	}
	parameters, err := program.Model.Bind(nil)
	if err != nil {
		t.Fatal(err)
	}
	return program, parameters
}

// solve also returns the objective at the outcome's point, or NaN.
func solve(t *testing.T, source string, settings Settings) (Outcome, float64) {
	t.Helper()
	program, parameters := compile(t, source)
	o := Run(t.Context(), program, parameters, settings)
	if o.Point == nil {
		return o, math.NaN()
	}
	return o, o.Point.Value(program.Model.Upper.Objective.Substitute(statement.Binding(parameters))).Float()
}

func isNear(got, want float64) bool { return math.Abs(got-want) <= 1e-5*max(1, math.Abs(want)) }

func TestOptimaAndLoops(t *testing.T) {
	for source, want := range map[string]struct {
		optimum float64
		loops   int
	}{
		"allende_still": {-1, 1}, "ball_box": {-6, 2}, "convex_lower": {-0.7687671, 1}, "cubic_box": {0, 2},
		"dempe_franke": {-5, 1}, "kkt_trap": {-0.5, 2}, "muu_quy": {23.0 / 36, 1}, "outrata": {3.2077, 1},
		"shimizu_aiyoshi": {225, 1}, "slab_simplex": {-24.6491106, 1}, "two_simplices": {-0.4575131, 2},
		// The optimum lies on a cut with an irrational slot.
		"upper { var x in [1, 2]; minimize x + 2*y }; lower { var y; maximize (y + 1/2)^2; (x - 1)^2/2 <= y^2 <= 2*x^2 }": {1 + 2*math.Sqrt2, 2},
		// A multiplier is a variable, and an equality is substituted out.
		"param p = 2; upper { var x in [0, 3]; minimize (dual(need) - 1)^2 }; lower { var y; minimize y^2; need: y >= p*x }": {0, 1},
		"upper { var x in [0, 1]; maximize y[2] }; lower { var y[2]; minimize (y[1] - x)^2; y[2] == 3*y[1] + 1 }":            {4, 1},
		"upper { var x in [-2, 2]; minimize x^3 - 3*x^2 }":                                                                   {-20, 1},
	} {
		if o, value := solve(t, source, defaults); o.Ending != Solved || !isNear(value, want.optimum) || len(o.Loops) != want.loops {
			t.Errorf("%s: ending %d at %v after %d loops, want %v", source, o.Ending, value, len(o.Loops), want)
		}
	}
}

func TestALoopRecordsItsRivalAndCut(t *testing.T) {
	o, _ := solve(t, "kkt_trap", defaults)
	first, last := o.Loops[0], o.Loops[1]
	if !isNear(first.Bound, -1.5) || !isNear(first.LowerGap, 0.5) || !slices.Equal(first.Rival, []float64{0}) || first.ExtensionKind != "constant" {
		t.Errorf("the first loop is %+v", first)
	}
	if at := first.Cut.Eval(func(v int) poly.Rat { return poly.FromFloat(first.Point[v]) }).Float(); !isNear(at, -first.LowerGap) {
		t.Errorf("the cut is %v at the point that it refutes", at)
	}
	if !isNear(last.Bound, -0.5) || last.Rival != nil || last.Order != o.Order || o.Relaxations < 2 {
		t.Errorf("the last loop is %+v, after %d relaxations", last, o.Relaxations)
	}
}

func TestEveryMinimizerIsExtracted(t *testing.T) {
	o, _ := solve(t, "upper { var x in [-2, 2]; minimize (y^2 - 1)^2 }; lower { var y; minimize (y - x)^2 }", defaults)
	if len(o.Others) != 1 || !isNear(o.Point[0].Mul(o.Others[0][0]).Float(), -1) {
		t.Errorf("got %v and %v", o.Point, o.Others)
	}
}

func TestEndings(t *testing.T) {
	for _, c := range []struct {
		source   string
		settings Settings
		want     Ending
	}{
		{"upper { var x in [0, 1]; minimize x; y <= x - 1 }; lower { var y; minimize (y - x)^2 }", defaults, Infeasible},
		{"upper { var x[2]; minimize x[1]; sumsq(x) <= 1; prod(x) >= 2/3 }", defaults, Infeasible},
		{"upper { var x; minimize y }; lower { var y; minimize (y - x)^2 }", defaults, Unbounded},
		{"upper { var x in [1, 9]; minimize x - y[1] }; lower { var y[2]; minimize sum(y); sumsq(y) == x }", defaults, NoExtension},
		{"kkt_trap", Settings{Gap: 1e-6, MaxOrder: 2, MaxMemory: 1 << 30}, OrderLimit},
		{"upper { var x[400] in [0, 1]; minimize dot(x, y) }; lower { var y[400] >= 0; minimize sumsq(y - x); sum(y) == 1 }", defaults, TooLarge},
		{"kkt_trap", Settings{Gap: 1e-6, MaxMemory: 100}, TooLarge},
	} {
		if o, _ := solve(t, c.source, c.settings); o.Ending != c.want {
			t.Errorf("%s: got ending %d, want %d", c.source, o.Ending, c.want)
		}
	}
}

func TestARunStopsWithItsContext(t *testing.T) {
	program, parameters := compile(t, "ellipsoid")
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if o := Run(ctx, program, parameters, defaults); o.Ending != Interrupted {
		t.Errorf("got ending %d", o.Ending)
	}
}

func TestWhatTheArticleLacksIsRefusedByName(t *testing.T) {
	for want, source := range map[string]string{
		"integer variables": "upper { var x binary; minimize x }",
		"several followers": "upper { var x; minimize x^2 }; lower a { var y; minimize y^2 }; lower b { var z; minimize z^2 }",
		"for-all":           "upper { var x; minimize x; for all u in [0, 1] { x >= u } }",
		"not polynomials":   "upper { var x >= 1; minimize sqrt(x) }",
	} {
		if o, _ := solve(t, source, defaults); o.Ending != Refused || !strings.Contains(o.Err.Error(), want) {
			t.Errorf("%s: got %v", want, o.Err)
		}
	}
}

func TestRelaxHasTheCutsOfEarlierLoops(t *testing.T) {
	program, parameters := compile(t, "kkt_trap")
	for asked, want := range []int{0, 1, 1} {
		relaxed, err := Relax(t.Context(), program, parameters, defaults, asked)
		if err != nil {
			t.Fatal(err)
		}
		if last := relaxed.Reduced.Rows[len(relaxed.Reduced.Rows)-1].Name; relaxed.Loop != want || (last == "cut 0") != (want == 1) {
			t.Errorf("asked for loop %d, got %d, whose last row is %q", asked, relaxed.Loop, last)
		}
	}
}
