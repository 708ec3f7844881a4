package qp_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/blv-lang/blv/runtime/internal/interval"
	"github.com/blv-lang/blv/runtime/internal/qp"
	"github.com/blv-lang/blv/runtime/internal/scaled"
)

func randomAffine(r *rand.Rand, vanishesAt []float64) scaled.Poly {
	var p scaled.Poly
	for v := range vanishesAt {
		p = append(p, scaled.Affine(v, float64(r.IntN(5)-2), 0)...)
	}
	return p.Plus(-p.At(vanishesAt))
}

// Each problem is built around its minimizer, which meets the KKT conditions with value 0.
func TestDegenerateProgramsHaveTightSafeBounds(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	for trial := range 1000 {
		best := make([]float64, 1+r.IntN(5))
		for v := range best {
			best[v] = r.Float64() - 0.5
		}
		problem := scaled.Problem{Box: slices.Repeat(interval.Box{{Lo: -1, Hi: 1}}, len(best))}
		for range r.IntN(8) {
			row := randomAffine(r, best)
			problem.Objective = append(problem.Objective, row.Times(float64(r.IntN(3)))...)
			problem.Constraints = append(problem.Constraints, scaled.Constraint{Poly: row, Equality: r.IntN(6) == 0})
		}
		for range r.IntN(3) {
			row := randomAffine(r, best)
			problem.Objective = append(problem.Objective, row.Mul(row)...)
		}
		program, convex := qp.Convex(&problem)
		if !convex {
			t.Fatalf("trial %d: a sum of squares is not convex", trial)
		}
		solution := program.Solve()
		if bound := program.Bound(solution); !(-1e-8 < bound && bound <= 1e-14) || math.Abs(problem.Objective.At(solution.X)) > 1e-8 {
			t.Fatalf("trial %d: bound %v, value %v, want 0", trial, bound, problem.Objective.At(solution.X))
		}
	}
}

func TestInfeasibleAndNonconvexPrograms(t *testing.T) {
	x, y := scaled.Affine(0, 1, 0), scaled.Affine(1, 1, 0)
	problem := scaled.Problem{Objective: x, Box: interval.Space(2), Constraints: []scaled.Constraint{
		{Poly: slices.Concat(x, y).Plus(-1)}, {Poly: x.Times(-1)}, {Poly: y.Times(-1)},
	}}
	if program, _ := qp.Convex(&problem); !math.IsInf(program.Bound(program.Solve()), 1) {
		t.Error("x + y >= 1 with x, y <= 0 was not refuted")
	}
	problem.Constraints = problem.Constraints[:2]
	if program, _ := qp.Convex(&problem); !math.IsInf(program.Bound(program.Solve()), -1) {
		t.Error("an unbounded program has a bound")
	}
	problem.Objective = x.Mul(y)
	if _, convex := qp.Convex(&problem); convex {
		t.Error("x*y is convex")
	}
}

func TestFitKeepsSigns(t *testing.T) {
	weights := qp.Fit([]float64{2, -3, -1}, [][]float64{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}, make([]float64, 3), []bool{false, false, true})
	if !floats.EqualApprox(weights, []float64{2, 0, -1}, 1e-9) {
		t.Errorf("weights %v", weights)
	}
}
