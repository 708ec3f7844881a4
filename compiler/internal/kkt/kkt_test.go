package kkt_test

import (
	"slices"
	"testing"

	"github.com/blv-lang/blv/compiler/internal/fixture"
	"github.com/blv-lang/blv/compiler/internal/kkt"
	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// The follower minimizes x·y over y² ≤ x, so λ = φ/d with d = 2x and φ = -x·y.
func TestRowsOfK(t *testing.T) {
	p := fixture.Of(t, "upper { var x; minimize y }; lower { var y; minimize x*y; y^2 <= x }")
	g, follower := p.Groups[0], kkt.NewFollower(&p.Problem)
	if _, written := follower.Rows(t.Context(), g); written {
		t.Error("there are rows without an expression")
	}
	x, y := poly.Var(0), poly.Var(1)
	for sign, want := range map[bytecode.Sign]string{
		bytecode.Nonnegative: "-x*y^2 + x^2; -x*y; x*y^3 - x^2*y",
		bytecode.Unsigned:    "-x*y^2 + x^2; -2*x^2*y; x*y^3 - x^2*y",
	} {
		g.Multipliers = []bytecode.Multiplier{{D: x.Add(x), Phi: x.Mul(y).Neg(), Sign: sign}}
		rows, _ := follower.Rows(t.Context(), g)
		if got := p.Format(rows[0].Poly.Scale(rows[0].Poly.Coefficient(poly.Power(0, 2)).Inv()), rows[1].Poly, rows[2].Poly); got != want {
			t.Errorf("with sign %d: got %s, want %s", sign, got, want)
		}
	}
}

func TestOnlyAGroupWithoutExpressionsKeepsItsMultipliers(t *testing.T) {
	p := fixture.Follower(t, "y[2] >= 0")
	if k := kkt.Article(t.Context(), &p.Problem, p.Regions(t.Context()).Replies); !slices.Equal(k.Stationary, []int{1}) || len(k.Relaxed) != 1 {
		t.Errorf("got %+v", k)
	}
}
