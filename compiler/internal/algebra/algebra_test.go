package algebra_test

import (
	"testing"

	"github.com/blv-lang/blv/compiler/internal/algebra"
	"github.com/blv-lang/blv/compiler/internal/fixture"
	"github.com/blv-lang/blv/compiler/internal/work"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

func TestCompletedSquaresAddUp(t *testing.T) {
	for expression, want := range map[string]int{"y[1]^2 + 2*prod(y) + 3*y[2]^2 - x[1]*y[1]": 2, "4 - (y[1] - p*x[1])^2": 1, "prod(y)": 0, "x[1]*y[1]^2": 0} {
		p := fixture.Poly(t, expression)
		squares, sum := algebra.CompleteSquares(work.New(t.Context(), 1000), p, func(v int) bool { return v == 2 || v == 3 })
		for _, s := range squares {
			sum = sum.Add(s.Form.Pow(2).Scale(s.Weight))
		}
		if !sum.Equal(p) || len(squares) != want {
			t.Errorf("%s: got %d squares, which add up to %v", expression, len(squares), sum)
		}
	}
}

func TestKeysAreEqualOnlyForTheSameConstraint(t *testing.T) {
	g := fixture.Poly(t, "2*y[1] - x[1]")
	if algebra.Key(g, false) != algebra.Key(g.Scale(poly.Frac(3, 7)), false) || algebra.Key(g, true) != algebra.Key(g.Neg(), true) {
		t.Error("a multiple has another key")
	}
	if algebra.Key(g, false) == algebra.Key(g.Neg(), false) || algebra.Key(g, false) == algebra.Key(g, true) {
		t.Error("another constraint has the same key")
	}
}

func TestHasConvexFollower(t *testing.T) {
	for lower, want := range map[string]bool{
		"x^3*y[1]; x*y[2] >= 1": true, "(y[1] - y[2] + x)^2": true, "prod(y)": false, "x*y[1]^2": false, "y[1]; sumsq(y) <= 1": false,
	} {
		p := fixture.Of(t, "upper { var x; minimize x }; lower { var y[2]; minimize "+lower+" }")
		if got := algebra.HasConvexFollower(&p.Problem); got != want {
			t.Errorf("%s: got %t", lower, got)
		}
	}
}

func TestFreshNamesAreNotTheModels(t *testing.T) {
	fresh := algebra.Fresh(fixture.Of(t, "param uu = 1; upper { var u; minimize uu*u }").Model)
	if got := fresh("u") + " " + fresh("v"); got != "uuu v" {
		t.Errorf("got %s", got)
	}
}
