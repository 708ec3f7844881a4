package guess_test

import (
	"math"
	"testing"

	"github.com/blv-lang/blv/runtime/internal/columns/domain"
	"github.com/blv-lang/blv/runtime/internal/columns/form"
	"github.com/blv-lang/blv/runtime/internal/columns/guess"
	"github.com/blv-lang/blv/runtime/internal/columns/relax"
	"github.com/blv-lang/blv/runtime/internal/infertest"
)

func guesser(t *testing.T, source string) guess.Guesser {
	p := form.Of(infertest.New(t, source).Theory)
	d := domain.New(domain.NewNetwork(&p.Form))
	d.Start()
	return guess.Guesser{Relaxation: relax.New(d), Problem: p, Root: d.Chain(), Floor: math.Inf(-1)}
}

func TestNearWalksAcrossKinks(t *testing.T) {
	// The reply is x clipped to [1, 2], and the leader gains all the way from 0 to 3.
	g := guesser(t, "upper {\nvar x in [0, 3]\nmaximize x + y\n}\nlower {\nvar y in [1, 2]\nminimize (y - x)^2\n}")
	if found := g.Near(t.Context(), make([]float64, len(g.X))); found.X == nil || math.Abs(found.Value+5) > 1e-9 {
		t.Errorf("found %+v", found)
	}
}

func TestIntegersBeatsACutoffOrFindsNothing(t *testing.T) {
	g := guesser(t, "upper {\nvar y[3] binary\nmaximize dot([10, 7, 6], y)\ndot([6, 5, 5], y) <= 10\n}")
	if best := guess.Integers(t.Context(), g.Relaxation, math.Inf(1), 1, 100); math.Abs(best.Value+13) > 1e-9 {
		t.Errorf("found %+v", best)
	}
	if best := guess.Integers(t.Context(), g.Relaxation, -13.5, 1, 100); best.X != nil {
		t.Errorf("found %+v below the optimum", best)
	}
}
