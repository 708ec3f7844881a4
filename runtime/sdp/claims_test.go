package sdp_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/blv-lang/blv/runtime/sdp"
)

// allows reports whether a result is true of the trap.
func (t trap) allows(r sdp.Result) bool {
	off := math.Abs(r.Objective-t.optimum) / max(1, math.Abs(t.optimum))
	switch r.Status {
	case sdp.Optimal:
		return off <= 1e-7
	case sdp.NearOptimal:
		return off <= 3e-3
	case sdp.PrimalInfeasible:
		return t.optimum == infeasible
	case sdp.DualInfeasible:
		return math.IsInf(t.optimum, 0)
	}
	return true
}

func two(power int) float64 { return math.Ldexp(1, power) }

type family struct {
	count int
	make  func(random *rand.Rand, k int) trap
}

func (f family) run(t *testing.T, mustSolve bool) {
	t.Helper()
	for k := range f.count {
		c := f.make(seeded(k), k)
		got := solve(t, c.Problem, sdp.Settings{Threads: 1})
		if !c.allows(got) || mustSolve && (got.Status == sdp.Unknown || got.Status == sdp.NearOptimal) {
			t.Errorf("case %d: %v at %v, but the optimum is %v", k, got.Status, got.Objective, c.optimum)
		}
	}
}

func onHyperbola(optimum float64, cost ...float64) trap {
	return trap{&sdp.Problem{Cost: cost, Blocks: block(2, sdp.Entry{1, 0, 0, 1}, sdp.Entry{2, 1, 1, 1}, sdp.Entry{0, 0, 1, -1})}, optimum}
}

func TestBadlyScaledAndFarProblemsAreSolved(t *testing.T) {
	for name, f := range map[string]family{
		"any units":         {90, func(r *rand.Rand, k int) trap { return plantedTrap(r, k).inUnits(r, 10+k) }},
		"a large budget":    {45, func(r *rand.Rand, k int) trap { return plantedTrap(r, k).withBudget(two(10+k), 0) }},
		"a large cost":      {45, func(r *rand.Rand, k int) trap { return plantedTrap(r, k).withBudget(1, two(10+k)) }},
		"a far minimum":     {30, func(_ *rand.Rand, k int) trap { return lp(two(8*k), row(1), row(0, 1), row(-1, two(-8*k))) }},
		"a far maximum":     {30, func(_ *rand.Rand, k int) trap { return lp(-two(8*k), row(-1), row(0, 1), row(1, -two(-8*k))) }},
		"a chain of powers": {8, func(_ *rand.Rand, k int) trap { return squares(k + 1) }},
		"a slight slope": {36, func(_ *rand.Rand, k int) trap {
			return lp(unbounded, row(1, -1-two(-4-k)), row(0, 1, -1), row(0, 0, 1))
		}},
		"barely infeasible": {40, func(_ *rand.Rand, k int) trap {
			return lp(infeasible, row(1), row(-1-two(-4-k%10*2), 1), row(1, -1)).withBudget(two(k/10*13), 1)
		}},
		"a far origin": {40, func(_ *rand.Rand, k int) trap { return onHyperbola(4, 1, 4).shifted(0, 4*two(k)).shifted(1, -two(k)) }},
		"infeasible at a far origin": {36, func(_ *rand.Rand, k int) trap {
			return lp(infeasible, row(1), row(-2, 1), row(1, -1)).shifted(0, two(k))
		}},
		"an equality as two rows": {30, func(r *rand.Rand, k int) trap {
			return lp(2, row(1, 1), row(0, 1, -1), row(0, -1, 1), row(-1, 1)).inUnits(r, k)
		}},
		"an empty diagonal": {9, func(r *rand.Rand, k int) trap { return weaklyInfeasible(float64(k%3-1)).inUnits(r, 2*k) }},
		"a gap behind one":  {9, func(r *rand.Rand, k int) trap { return dualityGap(two(k-4)).inUnits(r, 2*k) }},
		"a descent on an edge": {1, func(*rand.Rand, int) trap { // [1 y1+y2; y1+y2 y0] ⪰ 0 and y1 ≤ 1
			c := lp(unbounded, row(-1, -2, 2), row(1, 0, -1))
			c.Blocks = append(c.Blocks, block(2, sdp.Entry{0, 0, 0, -1}, sdp.Entry{2, 0, 1, 1}, sdp.Entry{3, 0, 1, 1}, sdp.Entry{1, 1, 1, 1})...)
			return c
		}},
		"an infimum": {8, func(r *rand.Rand, k int) trap { return onHyperbola(0, 1, 0).sheared(r, k%4) }},
		"a curve":    {8, func(r *rand.Rand, k int) trap { return parabola().inUnits(r, 2*k) }},
	} {
		t.Run(name, func(t *testing.T) { f.run(t, true) })
	}
}

func TestIllPosedProblemsGetNoFalseClaim(t *testing.T) {
	for name, f := range map[string]family{
		"weakly infeasible": {48, func(r *rand.Rand, k int) trap {
			return weaklyInfeasible(float64(k%3-1)).sheared(r, k/3%4).inUnits(r, k/12*4)
		}},
		"a duality gap":  {24, func(r *rand.Rand, k int) trap { return dualityGap(two(k%3*4-4)).sheared(r, k/3%4*2) }},
		"a hidden curve": {16, func(r *rand.Rand, k int) trap { return parabola().sheared(r, 1+k%4) }},
		"a thin wedge": {40, func(_ *rand.Rand, k int) trap {
			return lp(two(4+k), row(0, 1), row(-1, 1, -1), row(0, -1, 1+two(-4-k)))
		}},
		"a thin tip": {40, func(_ *rand.Rand, k int) trap {
			return lp(-two(4+k), row(0, -1), row(1, 1, -1), row(0, -1, 1-two(-4-k)))
		}},
		"a slope in a matrix": {28, func(r *rand.Rand, k int) trap {
			c := lp(unbounded, row(1, -1-two(-4-k)), row(0, 1, -1), row(0, 0, 1))
			c.Blocks[0].Diagonal = false
			return c.sheared(r, 2)
		}},
	} {
		t.Run(name, func(t *testing.T) { f.run(t, false) })
	}
}

// Numbers at the ends of the range may defeat the solver, but a status still needs its evidence.
func TestExtremeNumbersEndCleanly(t *testing.T) {
	values := []float64{0, 1, -1, 2, 1e-320, -1e-200, 1e200, -1e308, 1e-17}
	for seed := range 400 {
		random := seeded(seed)
		draw := func() float64 { return values[random.IntN(4+seed%6)] }
		p := &sdp.Problem{Cost: []float64{draw(), draw(), draw()}, Blocks: []sdp.Block{{Size: 3}, {Size: 2, Diagonal: true}}}
		for range random.IntN(16) {
			at := append(upperTriangle(0, p.Blocks[0]), upperTriangle(1, p.Blocks[1])...)[random.IntN(8)]
			p.Blocks[at.block].Entries = append(p.Blocks[at.block].Entries, sdp.Entry{random.IntN(4), at.row, at.col, draw()})
		}
		got := solve(t, p, sdp.Settings{Threads: 1})
		if got.Iterations > 150 || len(got.Y) != 3 || math.IsNaN(got.Audit.Horizon) {
			t.Fatalf("seed %d: %+v", seed, got)
		}
		if gap := math.Abs(got.Objective - got.DualObjective); got.Status == sdp.Optimal && !(gap <= 1e-8*max(1, math.Abs(got.Objective))) {
			t.Errorf("seed %d: optimal with the gap %v", seed, gap)
		}
	}
}

// The optimum of these is not attained, so y is large and only its terms measure its error.
func TestProblemsWithNoDualInteriorReachOptimal(t *testing.T) {
	for seed := range 6 {
		for name, p := range map[string]*sdp.Problem{
			"assignment": assignment(seeded(seed), 5+seed%2), "bisection": bisection(seeded(seed), 30+10*seed, 0.08),
		} {
			got := solve(t, p, sdp.Settings{Threads: 1})
			if got.Status != sdp.Optimal || math.Abs(got.Objective-got.DualObjective) > 1e-8*max(1, math.Abs(got.Objective)) {
				t.Fatalf("%s %d: %v between %v and %v", name, seed, got.Status, got.DualObjective, got.Objective)
			}
			b := p.Blocks[0]
			s := slack(b, got.Y, 1)
			if least := leastEigenvalue(b.Size, s); least < -1e-8-1e-11*s[0] {
				t.Errorf("%s %d: y leaves the eigenvalue %v", name, seed, least)
			}
			checkWitness(t, p, sdp.Settings{Threads: 1})
		}
	}
}

func TestHorizonStopsShortOfWhatItMissed(t *testing.T) {
	const far = 0x1p52 // the wedge opens there
	got := solve(t, lp(far, row(0, 1), row(-1, 1, -1), row(0, -1, 1+1/far)).Problem, sdp.Settings{})
	if got.Status != sdp.PrimalInfeasible || got.Audit.Horizon >= far || got.Audit.Horizon < far/100 {
		t.Errorf("%v as far as %v", got.Status, got.Audit.Horizon)
	}
}
