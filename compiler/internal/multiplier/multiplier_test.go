package multiplier_test

import (
	"strings"
	"testing"

	"github.com/blv-lang/blv/compiler/internal/fixture"
	"github.com/blv-lang/blv/compiler/internal/multiplier"
	"github.com/blv-lang/blv/compiler/internal/work"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

func TestRowsOfWMultiplyOutToTheDiagonal(t *testing.T) {
	for constraints, want := range map[string]string{
		"y >= 0; sum(y) <= 1":        "1; 1; 1",
		"y >= 0; sum(y) <= x[1] + 1": "x[1] + 1; x[1] + 1; x[1] + 1",
		"sumsq(y - x) <= 4":          "1",
		"sumsq(y) <= x[1]":           "", // not regular where x[1] = 0
	} {
		p := fixture.Follower(t, constraints)
		multiplier.Part(t.Context(), &p.Problem, p.Regions(t.Context()), 1)
		g := p.Groups[0]
		var denominators []poly.Poly
		for row, m := range g.Multipliers {
			denominators = append(denominators, m.D)
			for column, c := range p.Lower.Constraints {
				entry := m.W[2+column].Mul(c.Poly).Add(m.W[0].Mul(c.Poly.Derivative(2))).Add(m.W[1].Mul(c.Poly.Derivative(3)))
				if row == column && !entry.Equal(m.D) || row != column && !entry.IsZero() {
					t.Errorf("%s: W·G has %s at %d, %d", constraints, p.Format(entry), row, column)
				}
			}
		}
		if got := p.Format(denominators...); got != want || g.Regular != (want != "") {
			t.Errorf("%s: got d = %s, and regular is %t", constraints, got, g.Regular)
		}
	}
}

func TestMultipliersStayVariablesWhenTheBudgetEnds(t *testing.T) {
	p := fixture.Follower(t, "y >= 0; sum(y) <= x[1] + 1")
	multiplier.Article(work.Capped(t.Context(), 10), p.Model, &p.Problem, p.Regions(t.Context()))
	if g := p.Groups[0]; g.Multipliers != nil || !strings.HasPrefix(g.Method, "kept as variables") {
		t.Errorf("got %+v", g)
	}
}
