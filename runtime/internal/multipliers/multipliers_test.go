package multipliers_test

import (
	"math"
	"slices"
	"testing"

	"github.com/blv-lang/blv/runtime/internal/infertest"
	"github.com/blv-lang/blv/runtime/internal/multipliers"
)

func TestMultipliersAreThoseOfThePoint(t *testing.T) {
	const leader = "upper { var x; minimize x }\n"
	for _, c := range []struct {
		name, lower string
		point       []string
		want        []float64
	}{
		{"active", "var y; minimize (y - x)^2; y <= 1; y >= 0", []string{"3", "1"}, []float64{4, 0}},
		{"all but active", "var y; minimize (y - x)^2; y <= 1", []string{"1 - 1e-12", "1 - 1e-12"}, []float64{0}},
		{"beside an active one", "var y; minimize -y; y <= 1 + 1e-12; y <= 1", []string{"0", "1"}, []float64{0, 1}},
		{"an equality", "var y; minimize y^2; y == x", []string{"-2", "-2"}, []float64{-4}},
		{"curved", "var y, z; minimize -3*y - 4*z; y^2 + z^2 <= x", []string{"25", "3", "4"}, []float64{0.5}},
		{"unlike scales", "var y, z; minimize 1e9*y + 1e-9*z; y >= x; z >= x", []string{"0", "0", "0"}, []float64{1e9, 1e-9}},
		{"no KKT point", "var y; minimize y; y^2 <= x", []string{"0", "0"}, []float64{math.NaN()}},
	} {
		m := infertest.New(t, leader+"lower { "+c.lower+" }")
		got := multipliers.At(t.Context(), m.Statement(), m.Point(c.point...))
		if !slices.EqualFunc(got, c.want, func(a, b float64) bool { return math.Abs(a-b) <= 1e-7*math.Abs(b) || (math.IsNaN(a) && math.IsNaN(b)) }) {
			t.Errorf("%s: got %v, want %v", c.name, got, c.want)
		}
	}
}
