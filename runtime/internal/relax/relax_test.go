package relax_test

import (
	"math"
	"testing"

	"github.com/blv-lang/blv/runtime/internal/infer"
	"github.com/blv-lang/blv/runtime/internal/infertest"
	"github.com/blv-lang/blv/runtime/internal/moment"
	"github.com/blv-lang/blv/runtime/internal/piece"
	"github.com/blv-lang/blv/runtime/internal/relax"
)

func reduced(t *testing.T, body string) (*infertest.Model, *piece.System) {
	t.Helper()
	m := infertest.New(t, "upper { "+body+" }")
	s := piece.New(m.Theory)
	s.Reduce()
	return m, s
}

func expectBound(t *testing.T, m *infertest.Model, f *infer.Fact, optimum, slack float64) {
	t.Helper()
	m.Recheck(f)
	if bound := m.Statement().Objective.Sub(f.Poly()); bound.Degree() > 0 || bound.Constant().Float() > optimum || bound.Constant().Float() < optimum-slack {
		t.Errorf("proved %s, with the optimum %v", infertest.Show(f), optimum)
	}
}

func TestAnExactProgramNeedsNoRanges(t *testing.T) {
	for body, optimum := range map[string]float64{
		"minimize x + y; 3*x + y >= 1; x + 3*y >= 1": 0.5,
		"minimize x^2 + 2*y^2; x + y >= 1":           2.0 / 3,
		"minimize (x - y)^2 + y; y >= 1/3":           1.0 / 3,
	} {
		m, s := reduced(t, "var x, y; "+body)
		expectBound(t, m, s.Lift(relax.LinearPart(s).Minimize(t.Context(), s.Goal.Poly()).Fact), optimum, 0)
	}
}

func TestAnExactProgramFindsRaysAndContradictions(t *testing.T) {
	_, open := reduced(t, "var x, y; minimize -x; y >= x; y >= 0")
	if a := relax.LinearPart(open).Minimize(t.Context(), open.Goal.Poly()); a.Fact != nil || a.Ray == nil || a.Ray[0].Sign() <= 0 || a.Ray[1].Cmp(a.Ray[0]) < 0 {
		t.Errorf("the ray is %v", a.Ray)
	}
	_, empty := reduced(t, "var x, y, z; minimize x; x >= 0; x >= y; y >= z; z >= x + 1e-30")
	if !relax.LinearPart(empty).Minimize(t.Context(), empty.Goal.Poly()).Fact.IsFalse() {
		t.Error("a cycle that fails by 1e-30 is not refuted")
	}
}

func TestFloatingPointProgramsGiveSafeBounds(t *testing.T) {
	m, s := reduced(t, "var x, y in [999, 1001]; minimize x + y; 3*x + y >= 4001; x + 3*y >= 4001")
	bound, _ := relax.NewLinear(s.View()).Minimize(t.Context())
	expectBound(t, m, s.Lift(bound), 2000.5, 1e-8)
	m, s = reduced(t, "var x, y in [-2, 2]; minimize x^2 + 2*y^2; x + y >= 1")
	bound, _ = relax.Quadratic(s.View())
	expectBound(t, m, s.Lift(bound), 2.0/3, 1e-8)
}

func TestAMomentRelaxationProvesItsValue(t *testing.T) {
	for body, optimum := range map[string]float64{
		"var x, y in [-2, 2]; minimize x + y; x^2 + y^2 == 1":                    -math.Sqrt2,
		"var x in [8, 12]; minimize ((x - 10)^2 - 2)^2 + 7":                      7,
		"var x, y in [-1, 1]; minimize x^4 + y^4 - x*y; x^2 + y^2 <= 1; x >= -y": -0.125,
	} {
		m, s := reduced(t, body)
		view := s.View()
		relaxation := relax.NewMoment(t.Context(), view, moment.NewPlan(&view.Problem, moment.Level{Shape: moment.Full}))
		expectBound(t, m, s.Lift(relaxation.Minimize(t.Context(), s.Goal, math.Inf(1)).Proof()), optimum, 1e-5)
	}
}

func TestRangesAreFoundWherePropagationSeesNone(t *testing.T) {
	for rows, find := range map[string]func(*piece.System) []*infer.Fact{
		"x + y <= 1; x + y >= -1; x - y <= 1; x - y >= -1":          func(s *piece.System) []*infer.Fact { return relax.Ranges(t.Context(), s) },
		"x >= -9; x <= 9; y >= -9; y <= 9; x^2 + 50*(x - y)^2 <= 1": func(s *piece.System) []*infer.Fact { return relax.Ellipsoids(s.View()) },
	} {
		_, s := reduced(t, "var x, y; minimize x; "+rows)
		for _, f := range find(s) {
			s.Restrict(f)
		}
		if r := s.Ranges()[0]; r.Lo > -1 || r.Hi < 1 || r.Width() > 2.2 {
			t.Errorf("%s: x is in %v, want [-1, 1]", rows, r)
		}
	}
}
