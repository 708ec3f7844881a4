package heuristic_test

import (
	"math"
	"testing"

	"github.com/blv-lang/blv/runtime/internal/contact"
	"github.com/blv-lang/blv/runtime/internal/heuristic"
	"github.com/blv-lang/blv/runtime/internal/infer"
	"github.com/blv-lang/blv/runtime/internal/infertest"
	"github.com/blv-lang/blv/runtime/internal/optimality"
	"github.com/blv-lang/blv/runtime/internal/piece"
	"github.com/blv-lang/blv/runtime/internal/statement"
)

func polish(t *testing.T, s *piece.System, p heuristic.Polish, start ...float64) statement.Point {
	t.Helper()
	s.Tighten()
	found := p.From(t.Context(), s.View(), start)
	if found.Exact == nil {
		t.Fatalf("the local solver failed at %v", found.Values)
	}
	return found.Exact()
}

func TestARationalSolutionIsFoundExactly(t *testing.T) {
	m := infertest.New(t, "upper { var x, y in [-1, 1]; minimize -3*x - 4*y; x^2 + y^2 == 1 }")
	if point := polish(t, piece.New(m.Theory), heuristic.Polish{Tolerance: 1e-6}, 0.5, 0.5); point[0].String() != "3/5" || point[1].String() != "4/5" {
		t.Errorf("found %v", point)
	}
}

func TestAnIrrationalSolutionHasFortyDigits(t *testing.T) {
	m := infertest.New(t, "upper { var x in [0, 3]; minimize x; x^3 == 2 }")
	if miss := polish(t, piece.New(m.Theory), heuristic.Polish{Tolerance: 1e-6}, 1).Value(m.Poly("x^3 - 2")).Float(); math.Abs(miss) > 1e-38 {
		t.Errorf("the equation fails by %v", miss)
	}
}

func TestAMarginOnAStrictRowCostsLessThanTheTolerance(t *testing.T) {
	m := infertest.New(t, "upper { var x in [0, 1]; minimize x }")
	s := piece.New(m.Theory)
	positive, _ := m.Split(nil, m.Poly("x"))
	s.Require(piece.Row{Fact: positive})
	point := polish(t, s, heuristic.Polish{Tolerance: 1e-6, Inside: []*infer.Shape{}}, 0)
	if x := point[0].Float(); !(x > 0 && x < 1e-6) {
		t.Errorf("x = %v", x)
	}
}

func TestALeafKeepsThePointsActiveConstraints(t *testing.T) {
	m := infertest.New(t, `upper { var x in [-1, 1]; minimize (x + 1/3)^2 - 2*y }
		lower { var y >= 0; minimize (y - x)^2 }`)
	root := piece.New(m.Theory)
	lower := contact.NewLower(t.Context(), m.Statement(), root.Domain, optimality.Groups(m.Statement()))
	root.Condition(optimality.Of(m.Theory, lower.Conditions()))
	root.Reduce()
	leaves := &heuristic.Leaves{Root: root, Lower: lower}
	for want, start := range map[string][]float64{"-1/3 0": {-0.9, 0}, "2/3 2/3": {0.1, 0.1}} {
		leaf, _ := leaves.At(t.Context(), start)
		if point := leaf.Only.Exact(); point[0].String()+" "+point[1].String() != want {
			t.Errorf("from %v the leaf's minimizer is %v, want %s", start, point, want)
		}
	}
}
