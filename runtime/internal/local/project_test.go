package local_test

import (
	"math"
	"testing"

	"github.com/blv-lang/blv/runtime/internal/local"
	"github.com/blv-lang/blv/runtime/internal/scaled"
)

func TestProjectionTakesTheShortestWayAndNoLongStep(t *testing.T) {
	x, y := scaled.Affine(0, 1, 0), scaled.Affine(1, 1, 0)
	circle := []scaled.Constraint{{Poly: append(x.Mul(x), y.Mul(y)...).Plus(-1), Equality: true}}
	if point := []float64{0.66, 0.88}; !local.Project(t.Context(), circle, point, 1) || math.Hypot(point[0]-0.6, point[1]-0.8) > 1e-13 {
		t.Errorf("ended at %v", point)
	}
	if local.Project(t.Context(), circle, []float64{0.66, 0.88}, 1e-3) {
		t.Error("took a step over the limit")
	}
	if local.Project(t.Context(), append(circle, scaled.Constraint{Poly: x.Plus(-2)}), []float64{1, 0}, 10) {
		t.Error("reached an empty set")
	}
}
