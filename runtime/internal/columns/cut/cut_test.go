package cut_test

import (
	"math"
	"testing"

	"github.com/blv-lang/blv/runtime/internal/columns/cut"
	"github.com/blv-lang/blv/runtime/internal/columns/domain"
	"github.com/blv-lang/blv/runtime/internal/columns/form"
	"github.com/blv-lang/blv/runtime/internal/columns/relax"
	"github.com/blv-lang/blv/runtime/internal/infertest"
)

func solved(t *testing.T, source string) (*infertest.Model, *relax.Relaxation) {
	m := infertest.New(t, source)
	d := domain.New(domain.NewNetwork(&form.Of(m.Theory).Form))
	d.Start()
	r := relax.New(d)
	r.Add(cut.Seeds(d, d.Form.Goal)...)
	r.Solve(t.Context(), relax.Unlimited)
	return m, r
}

func TestADisjunctionCutsOffAFractionalPeak(t *testing.T) {
	m, r := solved(t, "upper {\nvar n integer\nvar a\nmaximize a\na <= 2*n\na <= 2 - 2*n\n}")
	rows := cut.Prove(t.Context(), r, nil, cut.Disjunctions(r, []form.Choice{form.RangeChoice(m.Var("n"), 0, 1)}))
	r.Add(rows...)
	if r.Solve(t.Context(), relax.Unlimited); len(rows) != 1 || math.Abs(r.Value()) > 1e-9 {
		t.Fatalf("%d cuts leave the value at %v", len(rows), r.Value())
	}
	m.Recheck(rows[0].Fact())
}

func TestRowsForProductsConverge(t *testing.T) {
	// The least of n·a is -6, at a corner, and the square is least at c = 2.
	_, r := solved(t, "upper {\nvar n integer in [-2, 1]\nvar a in [1, 3]\nvar c in [2, 5]\nminimize n*a + c^2\n}")
	for range 10 {
		r.Add(cut.Products(r.Domain, r.X, cut.Fine, 0)...)
		r.Solve(t.Context(), relax.Unlimited)
	}
	if math.Abs(r.Value()+2) > 1e-8 {
		t.Errorf("the value is %v", r.Value())
	}
}
