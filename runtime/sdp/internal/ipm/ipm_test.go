package ipm

import (
	"math"
	"testing"

	"github.com/blv-lang/blv/runtime/internal/dense"
	"github.com/blv-lang/blv/runtime/sdp/internal/lmi"
	"github.com/blv-lang/blv/runtime/sdp/internal/lmitest"
)

type vector = []float64

// hyperbola is [y0 1; 1 y1] ⪰ 0.
func hyperbola(cost ...float64) *lmi.Program {
	return lmitest.Program(cost, vector{0, 1, 1, 0}, vector{1, 0, 0, 0}, vector{0, 0, 0, 1})
}

// stepUntil returns a solver, measured and factored, at the first iterate that is done.
func stepUntil(t *testing.T, p *lmi.Program, done func(Measures) bool) (*Solver, Measures) {
	t.Helper()
	s := New(p, dense.NewTeam(t.Context(), 1))
	for range 15 {
		m := s.Measure()
		if s.Factor(); done(m) {
			return s, m
		}
		if !s.Advance() {
			break
		}
	}
	t.Fatalf("stopped at %+v", s.Measure())
	return nil, Measures{}
}

func within(tolerance float64) func(Measures) bool {
	return func(m Measures) bool { return max(m.PrimalError, m.DualError, m.Complementarity) <= tolerance }
}

func TestIteratesReachTheOptimum(t *testing.T) {
	s, m := stepUntil(t, hyperbola(1, 4), within(1e-9))
	if math.Abs(m.Primal-4) > 1e-8 || math.Abs(m.Dual-4) > 1e-8 || math.Abs(s.Y[0]/s.Tau-2) > 1e-4 || m.Collapse < 1 {
		t.Errorf("%+v at %v/%v", m, s.Y, s.Tau)
	}
}

func TestIteratesReachRays(t *testing.T) {
	s, _ := stepUntil(t, hyperbola(1, -1), func(m Measures) bool { return max(m.Unbounded.Scaled, m.Collapse) < 1e-9 })
	if s.Y[0] < 0 || s.Y[1] <= s.Y[0] {
		t.Errorf("%v is no descent", s.Y)
	}
	indefinite := lmitest.Program(vector{1}, vector{0, 1, 1, 0}, vector{1, 0, 0, -1})
	s, _ = stepUntil(t, indefinite, func(m Measures) bool { return max(m.Infeasible.Scaled, m.Collapse) < 1e-9 })
	if z := s.Z; z[1] >= 0 || math.Abs(z[0]-z[3]) > -1e-8*z[1] {
		t.Errorf("%v refutes nothing", z)
	}
}

func TestRepairsRemoveTheResiduals(t *testing.T) {
	s, m := stepUntil(t, hyperbola(1, 4), within(1e-2))
	if min(m.PrimalError, m.DualError) < 1e-8 {
		t.Fatalf("%+v leaves nothing to repair", m)
	}
	if y := s.ProjectPrimal(); y == nil || y[0]*y[1] <= s.Tau*s.Tau || math.Abs(y[0]/s.Tau-2) > 0.1 {
		t.Errorf("ProjectPrimal gives %v/%v", y, s.Tau)
	}
	check := func(name string, z vector) {
		if z == nil || math.Abs(z[0]/s.Tau-1)+math.Abs(z[3]/s.Tau-4) > 1e-13 || z[1]*z[1] > z[0]*z[3]*(1+1e-14) || z[1]/s.Tau > -1.9 {
			t.Errorf("%s gives %v/%v", name, z, s.Tau)
		}
	}
	check("Project", s.Project(s.Tau))
	check("Polish", s.Polish(s.Z, s.Tau, 1e-2))
}

func TestProjectionsNeedAnInterior(t *testing.T) {
	s, _ := stepUntil(t, hyperbola(1, -1), within(math.Inf(1)))
	if z := s.Project(s.Tau); z != nil {
		t.Errorf("an infeasible dual has the point %v", z)
	}
	s, _ = stepUntil(t, lmitest.Program(vector{1}, vector{0, 1, 1, 0}, vector{1, 0, 0, -1}), within(math.Inf(1)))
	if y := s.ProjectPrimal(); y != nil {
		t.Errorf("an infeasible program has the point %v", y)
	}
}
