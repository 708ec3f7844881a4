package sdp_test

import (
	"math"
	"slices"
	"testing"

	"github.com/blv-lang/blv/runtime/sdp"
)

func TestBoundMeetsKnownOptima(t *testing.T) {
	a, b := x(0), x(1)
	circle := polynomial{one: -1, 2 * a: 1, 2 * b: 1}
	for _, c := range []struct {
		name            string
		program         polynomialProgram
		order           int
		radius, optimum float64
	}{
		{"box", polynomialProgram{2, polynomial{a + b: 1, a: 0.5}, nil, nil}.boxed(), 2, 1, -1.5},
		{"circle", polynomialProgram{2, polynomial{a: 1, b: 1}, nil, []polynomial{circle}}, 3, 1, -math.Sqrt2},
		{"repeated equalities", polynomialProgram{2, polynomial{a: 1}, nil, []polynomial{circle, circle, circle.times(circle)}}, 2, 1, -1},
		{"every moment fixed", polynomialProgram{2, polynomial{a + b: 1}, nil, []polynomial{{a: 1, one: -0.3}, {b: 1, one: 0.7}}}.boxed(), 2, 1, -0.21},
		{"complementarity", polynomialProgram{2, polynomial{a: -1, b: -2}, []polynomial{{a: 1}, {b: 1}}, []polynomial{{a + b: 1}}}.boxed(), 2, 1, -2},
		{"no range", polynomialProgram{2, polynomial{2 * a: 1, a: -6, 2 * b: 1, a + b: 1}, nil, nil}, 1, math.Inf(1), -12},
		{"no range, higher order", polynomialProgram{2, polynomial{2 * a: 1, a: -6, 2 * b: 1, a + b: 1}, nil, nil}, 3, 1e40, -12},
		{"no range, linear", polynomialProgram{2, polynomial{a: 1, b: 2}, []polynomial{{a: 1, one: -1}, {b: 1, a: -1}}, nil}, 2, math.Inf(1), 3},
		{"no range, quartic", polynomialProgram{1, polynomial{4 * a: 1, 2 * a: -8}, nil, nil}, 3, 1e12, -16},
		{"no range, a line of minimizers", polynomialProgram{2, polynomial{2 * a: 1, a + b: -2, 2 * b: 1, a: -2, b: 2}, nil, nil}, 1, math.Inf(1), -1},
	} {
		t.Run(c.name, func(t *testing.T) {
			got := solve(t, c.program.relax(c.order, c.radius), sdp.Settings{})
			slack := 3e-8 * max(1, math.Abs(c.optimum))
			if got.Status != sdp.Optimal || got.Bound > c.optimum || got.Bound < c.optimum-slack || math.Abs(got.Objective-c.optimum) > slack {
				t.Errorf("%v with objective %v and bound %v, want %v", got.Status, got.Objective, got.Bound, c.optimum)
			}
		})
	}
}

func TestInfeasibilityIsProved(t *testing.T) {
	a, b := x(0), x(1)
	cost := polynomial{2 * a: 1, b: 1}
	for _, c := range []struct {
		name    string
		program polynomialProgram
		radius  float64
	}{
		{"outside the box", polynomialProgram{2, cost, []polynomial{{a + b: 1, one: -1.001}}, nil}.boxed(), 1},
		{"inconsistent equalities", polynomialProgram{2, cost, nil, []polynomial{{a: 1}, {a + b: 1, one: -0.5}}}.boxed(), 1},
		{"fixed outside a constraint", polynomialProgram{2, cost, []polynomial{{a: 1}}, []polynomial{{a: 1, one: 0.5}, {b: 1}}}, 1},
		{"no real root", polynomialProgram{2, cost, nil, []polynomial{{2 * a: 1, 2 * b: 1, one: 0.1}}}, math.Inf(1)},
		{"opposite half-planes", polynomialProgram{2, cost, []polynomial{{b: 1, one: -1}, {b: -1}}, nil}, math.Inf(1)},
	} {
		t.Run(c.name, func(t *testing.T) {
			p := c.program.relax(2, c.radius)
			got := solve(t, p, sdp.Settings{})
			if got.Status != sdp.PrimalInfeasible || !math.IsInf(got.Bound, 1) {
				t.Errorf("%v with bound %v", got.Status, got.Bound)
			}
			p.Radius = nil
			if got := solve(t, p, sdp.Settings{}); got.Status != sdp.PrimalInfeasible || !math.IsInf(got.Bound, -1) {
				t.Errorf("with no Radius: %v with bound %v", got.Status, got.Bound)
			}
		})
	}
}

func TestBoundIsSafeAndTightWithoutInterior(t *testing.T) {
	for seed := range 60 {
		program, point := complementarityProgram(seeded(seed), 2+seed%3, 1+seed%2, seed/3%2)
		got := solve(t, program.relax(2, 1), sdp.Settings{})
		if feasible := program.objective.at(point); got.Bound > feasible+1e-12 {
			t.Errorf("seed %d: bound %v is above the feasible value %v", seed, got.Bound, feasible)
		}
		if got.Objective-got.Bound > 1e-6 {
			t.Errorf("seed %d: %v with objective %v and bound %v", seed, got.Status, got.Objective, got.Bound)
		}
	}
}

func TestCutoffStopsEarlyOnlyBelowTheOptimum(t *testing.T) {
	program, _ := complementarityProgram(seeded(2), 4, 1, 0)
	p := program.relax(2, 1)
	full := solve(t, p, sdp.Settings{})
	below, above := full.Objective-0.1, full.Objective+1e-6
	if got := solve(t, p, sdp.Settings{Cutoff: &below}); got.Status != sdp.CutOff || got.Bound < below || got.Bound > full.Objective || got.Iterations >= full.Iterations {
		t.Errorf("cutoff %v: %v with bound %v after %d of %d iterations", below, got.Status, got.Bound, got.Iterations, full.Iterations)
	}
	if got := solve(t, p, sdp.Settings{Cutoff: &above}); got.Status != sdp.Optimal {
		t.Errorf("cutoff %v: %v with bound %v", above, got.Status, got.Bound)
	}
}

func TestEveryIterateGivesASafeBound(t *testing.T) {
	for seed := range 20 {
		p, optimum := planted(seeded(seed), sdp.Optimal, 6, 5, -4)
		p.Radius = slices.Repeat([]float64{[]float64{10, math.Inf(1)}[seed%2]}, len(p.Cost))
		got := solve(t, p, sdp.Settings{Progress: func(i sdp.Iteration) {
			if i.Bound > optimum+1e-12 {
				t.Errorf("seed %d, iteration %d: bound %v is above %v", seed, i.Number, i.Bound, optimum)
			}
		}})
		if got.Bound < optimum-1e-6 {
			t.Errorf("seed %d: bound %v, want %v", seed, got.Bound, optimum)
		}
	}
}

// The objective falls by 1e-15 for each unit along a line, which is within rounding.
func TestBoundHoldsAsFarAsReach(t *testing.T) {
	const slope, reach = 1e-15, 1e12
	p := &sdp.Problem{
		Cost:   []float64{1, -1 - slope},
		Blocks: rows(1, sdp.Entry{1, 0, 0, 1}, sdp.Entry{2, 0, 0, -1}),
		Radius: []float64{math.Inf(1), math.Inf(1)},
		Reach:  []float64{reach, reach},
	}
	if got := solve(t, p, sdp.Settings{}); got.Bound > -slope*reach || got.Bound < -100*slope*reach {
		t.Errorf("%v with bound %v, want a little below %v", got.Status, got.Bound, -slope*reach)
	}
}

func TestRadiusConfinesAnUnboundedProblem(t *testing.T) {
	got := solve(t, &sdp.Problem{Cost: []float64{1, -1}, Blocks: hyperbola, Radius: []float64{4, 4}}, sdp.Settings{})
	if got.Status != sdp.Optimal || got.Bound > -3.75 || got.Bound < -3.75-1e-6 {
		t.Errorf("%v with bound %v, want -3.75", got.Status, got.Bound)
	}
}
