package moment_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/blv-lang/blv/runtime/internal/interval"
	"github.com/blv-lang/blv/runtime/internal/local"
	"github.com/blv-lang/blv/runtime/internal/moment"
	"github.com/blv-lang/blv/runtime/internal/scaled"
	"github.com/blv-lang/blv/runtime/sdp"
)

func unitBox(n int) interval.Box { return slices.Repeat(interval.Box{{Lo: -1, Hi: 1}}, n) }

func variable(v int) scaled.Poly { return scaled.Affine(v, 1, 0) }

func square(p scaled.Poly) scaled.Poly { return p.Mul(p) }

func minimize(t *testing.T, p *scaled.Problem, level moment.Level) (*moment.Relaxation, moment.Solution) {
	t.Helper()
	relaxation := moment.NewPlan(p, level).Build(t.Context())
	return relaxation, relaxation.Minimize(t.Context(), p.Objective, math.Inf(1), sdp.Settings{Threads: 1})
}

func TestNoShapeBoundsPastALocalMinimum(t *testing.T) {
	const n, trials = 3, 60
	r, tight := rand.New(rand.NewPCG(5, 6)), 0
	random := func(degree int) (p scaled.Poly) {
		monomials := moment.Monomials([]int{0, 1, 2}, degree)[1:]
		for _, i := range r.Perm(len(monomials))[:4] {
			p = append(p, scaled.Term{Coefficient: 2*r.Float64() - 1, Monomial: monomials[i]})
		}
		return p
	}
	for trial := range trials {
		p := &scaled.Problem{Objective: random(4), Box: unitBox(n), Constraints: []scaled.Constraint{
			{Poly: random(2).Plus(0.2)}, {Poly: random(2), Equality: trial%2 == 0},
		}}
		p.Constraints = append(p.Constraints, scaled.Bounds(p.Box)...)
		best, bounds := 0.0, []float64{}
		for _, level := range []moment.Level{{Shape: moment.Lean}, {Shape: moment.Article}, {Shape: moment.Full, Order: 3}} {
			_, solution := minimize(t, p, level)
			bounds = append(bounds, solution.Bound)
			for _, start := range solution.Starts() {
				if point, feasible := local.Minimize(t.Context(), p, start); feasible {
					best = min(best, p.Objective.At(point))
				}
			}
		}
		if slices.Max(bounds) > best+1e-12 {
			t.Errorf("trial %d: bounds %v pass the value %v of a point", trial, bounds, best)
		}
		if bounds[2] > best-1e-6 {
			tight++
		}
	}
	if tight < trials*9/10 {
		t.Errorf("order 3 met the local solver in only %d of %d trials", tight, trials)
	}
}

func TestSymmetrySplitsBlocksAndAllAtomsAreFound(t *testing.T) {
	p := &scaled.Problem{Box: unitBox(2), Objective: slices.Concat(square(square(variable(0)).Plus(-0.25)), square(square(variable(1)).Plus(-0.49)))}
	relaxation, solution := minimize(t, p, moment.Level{Shape: moment.Full, Order: 4})
	if size := len(relaxation.Module[0].Basis); size != 6 {
		t.Errorf("the first block has size %d, want the 6 even monomials", size)
	}
	quadrants := map[[2]bool]bool{}
	for _, atom := range solution.Atoms() {
		quadrants[[2]bool{atom[0] > 0, atom[1] > 0}] = true
		if math.Hypot(math.Abs(atom[0])-0.5, math.Abs(atom[1])-0.7) > 1e-3 {
			t.Errorf("atom %v", atom)
		}
	}
	if len(quadrants) != 4 {
		t.Errorf("atoms in %d quadrants", len(quadrants))
	}
}

func TestAChainGetsSmallCliques(t *testing.T) {
	const n = 40
	p := &scaled.Problem{Box: unitBox(n), Objective: square(variable(0).Plus(-1))}
	for v := range n - 1 {
		p.Objective = append(p.Objective, square(slices.Concat(variable(v+1), square(variable(v)).Times(-1)))...)
	}
	relaxation, solution := minimize(t, p, moment.Level{Shape: moment.Full})
	for _, block := range relaxation.Module {
		if len(block.Basis) > 6 {
			t.Fatalf("a block of size %d", len(block.Basis))
		}
	}
	if !(-1e-5 < solution.Bound && solution.Bound <= 0) {
		t.Errorf("bound %v, want 0", solution.Bound)
	}
}
