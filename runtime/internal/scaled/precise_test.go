package scaled_test

import (
	"math"
	"slices"
	"testing"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/interval"
	"github.com/blv-lang/blv/runtime/internal/scaled"
)

func TestPreciseValuesAndGradientsSurviveADistantOrigin(t *testing.T) {
	p := poly.Var(0).Sub(poly.Const(poly.Int(1_000_000))).Pow(3).Mul(poly.Var(1))
	f, a, b := scaled.NewFunction(p, func(int) bool { return true }), []float64{1_000_000.5, 8}, []float64{1_000_001, 8}
	value, _ := f.At(a)
	got := append(f.Gradient(a, []int{0, 1}, []float64{1, 4}), value, f.Difference(b, a))
	if want := []float64{6, 0.5, 1, 7}; !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) < 1e-9 }) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestCrossingsAndSolutionsOfOneVariable(t *testing.T) {
	x := scaled.Affine(0, 1, 0)
	if roots := x.Mul(x).Plus(-2).Crossings(interval.All()); len(roots) != 2 || math.Abs(slices.Max(roots)-math.Sqrt2)+math.Abs(slices.Min(roots)+math.Sqrt2) > 1e-12 {
		t.Errorf("x² - 2 changes sign at %v", roots)
	}
	r := scaled.Solutions([]interval.Interval{{Lo: 1, Hi: 4}, {}, interval.Point(-1)}, interval.Interval{Lo: -1, Hi: 9}, interval.Interval{Hi: math.Inf(1)})
	if r.Lo != -1 || r.Hi < 2 || r.Hi > 2.001 {
		t.Errorf("[1, 4] - x² may be nonnegative on %v, want [-1, 2]", r)
	}
}
