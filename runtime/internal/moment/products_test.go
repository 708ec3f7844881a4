package moment_test

import (
	"math"
	"testing"

	"github.com/blv-lang/blv/runtime/internal/moment"
	"github.com/blv-lang/blv/runtime/internal/scaled"
	"github.com/blv-lang/blv/runtime/sdp"
)

// The least of xy + yz + xz on the cube is -1. Order 1 gives -3/2, until it has a triangle inequality.
func TestViolatedProductsCloseTheGapOfATriangle(t *testing.T) {
	p := &scaled.Problem{Box: unitBox(3)}
	for v := range 3 {
		p.Objective = append(p.Objective, variable(v).Mul(variable((v+1)%3))...)
	}
	_, weak := minimize(t, p, moment.Level{})
	if expected := weak.Expect(p.Objective, weak.Mean()); math.Abs(expected+1.5) > 1e-5 {
		t.Fatalf("the objective's expectation is %v, want -1.5", expected)
	}
	plan := moment.NewPlan(p, moment.Level{})
	_, plan.Products = weak.Products(4)
	if strong := plan.Build(t.Context()).Minimize(t.Context(), p.Objective, math.Inf(1), sdp.Settings{Threads: 1}); strong.Bound > -1 || strong.Bound < -1-1e-5 {
		t.Errorf("with %v the bound is %v, want -1", plan.Products, strong.Bound)
	}
}
