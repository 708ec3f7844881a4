package sdp_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/blv-lang/blv/runtime/sdp"
)

func solve(t testing.TB, p *sdp.Problem, s sdp.Settings) sdp.Result {
	t.Helper()
	result, err := sdp.Solve(t.Context(), p, s)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func seeded(seed int) *rand.Rand { return rand.New(rand.NewPCG(uint64(seed), 0)) }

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
			got := solve(t, c.program.relax(2, c.radius), sdp.Settings{})
			if got.Status != sdp.PrimalInfeasible || !math.IsInf(got.Bound, 1) {
				t.Errorf("%v with bound %v", got.Status, got.Bound)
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
