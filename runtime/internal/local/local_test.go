package local_test

import (
	"math"
	"slices"
	"testing"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/interval"
	"github.com/blv-lang/blv/runtime/internal/local"
	"github.com/blv-lang/blv/runtime/internal/scaled"
)

func TestAnObjectiveThatOutgrowsThePenaltyEndsInTheBox(t *testing.T) {
	const n = 12
	var sum poly.Poly
	for v := range n {
		sum = sum.Add(poly.Var(v))
	}
	objective, _ := scaled.Round(sum.Pow(4).Add(sum).Neg()).Normalised()
	problem := &scaled.Problem{Objective: objective, Box: slices.Repeat(interval.Box{{Lo: -1, Hi: 1}}, n)}
	point, feasible := local.Minimize(t.Context(), problem, make([]float64, n))
	if !feasible || slices.ContainsFunc(point, func(x float64) bool { return math.Abs(x-1) > 1e-2 }) {
		t.Errorf("ended at %v, feasible: %v", point, feasible)
	}
}
