package face

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/blv-lang/blv/runtime/internal/dense"
	"github.com/blv-lang/blv/runtime/sdp/internal/lmi"
	"github.com/blv-lang/blv/runtime/sdp/internal/lmitest"
)

type vector = []float64

// hidden has the one recession (1, 1, 1), whose matrix is vvᵀ for v = (1, slope, 0).
func hidden(slope float64) *lmi.Program {
	return lmitest.Program(vector{1, 2, -3}, vector{2, 0, 1, 0, 2, 0, 1, 0, 2},
		vector{0, 0, 0, 0, 0, 0, 0, 0, 1},
		vector{1, 0, 1, 0, 0, 0, 1, 0, 0},
		vector{0, slope, -1, slope, slope * slope, 0, -1, 0, -1})
}

func TestSearchFindsAHiddenRecession(t *testing.T) {
	for _, slope := range []float64{1, 0.5, math.Pi / 4} {
		p := hidden(slope)
		f, iterations := Search(p, dense.NewTeam(t.Context(), 1), 20)
		if f == nil {
			t.Fatalf("slope %v: no face after %d iterations", slope, iterations)
		}
		if f.Blocks[0].Size != 2 || len(f.Cost) != 2 || f.simple != (slope != math.Pi/4) || !floats.EqualApprox(f.Recession, vector{1, 1, 1}, 1e-6) {
			t.Fatalf("slope %v: got %+v", slope, f)
		}
		// The lifted pair has the same cost, and the same product of slack and dual point.
		y, z := vector{2, 3}, vector{5, 1, 1, 7}
		wholeY, wholeZ := f.Lift(y, z)
		dense.Axpy(wholeY, 100, f.Recession)
		got, want := vector{dense.Dot(p.Cost, wholeY), product(p, wholeY, wholeZ)}, vector{dense.Dot(f.Cost, y), product(&f.Program, y, z)}
		if !floats.EqualApprox(got, want, 1e-5) {
			t.Errorf("slope %v: got %v, want %v", slope, got, want)
		}
	}
}

func product(p *lmi.Program, y, z vector) float64 {
	op, image := lmi.NewOperator(p), make(vector, len(z))
	op.Apply(image, y)
	return dense.Dot(image, z) + dense.Dot(p.Constant, z)
}

func TestSearchEndsEarlyWithoutARecession(t *testing.T) {
	team := dense.NewTeam(t.Context(), 1)
	interior := lmitest.Program(vector{1, 4}, vector{0, 1, 1, 0}, vector{1, 0, 0, 0}, vector{0, 0, 0, 1})
	if f, iterations := Search(interior, team, 20); f != nil || iterations > 2 {
		t.Errorf("got %+v after %d iterations", f, iterations)
	}
	if f, iterations := Search(hidden(1), team, 1); f != nil || iterations != 1 {
		t.Errorf("with a limit of 1: got %+v after %d iterations", f, iterations)
	}
}

func TestFaceDropsTheRowsAndBlocksThatTheRecessionFills(t *testing.T) {
	p := lmitest.Program(vector{0, 1}, vector{3, 4, 0, 1, 1, 0}, vector{2, 1, 1, 2}, vector{1, 0, 0, 0})
	p.Linear = lmitest.Rows(2, vector{1, 1}, vector{0, 1})
	team := dense.NewTeam(t.Context(), 1)
	f := New(p, vector{1, 0}, team)
	y, z := f.Lift(vector{5}, vector{7})
	if len(f.Blocks) != 0 || !slices.Equal(f.Constant, vector{4}) || !slices.Equal(y, vector{0, 5}) || !slices.Equal(z, vector{0, 7, 0, 0, 0, 0}) {
		t.Errorf("%+v lifts to %v and %v", f, y, z)
	}
	if New(p, vector{0, 0}, team) != nil || New(p, vector{1, 1}, team) != nil {
		t.Error("a face that is all of the cone, or none")
	}
}
