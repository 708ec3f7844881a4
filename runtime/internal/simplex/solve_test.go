package simplex

import (
	"context"
	"flag"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

var seeds = flag.Int("seeds", 400, "random programs for each property")

func TestAnswersProveTheirStatus(t *testing.T) {
	seen := map[Status]int{}
	for seed := range *seeds {
		seen[solved(t, seed, anyProgram(seeded(seed)))]++
	}
	if min(seen[Optimal], seen[Infeasible], seen[Unbounded]) < *seeds/20 {
		t.Errorf("the programs are too alike: %v", seen)
	}
}

func TestUnitsDoNotMatter(t *testing.T) {
	for seed := range *seeds {
		r := seeded(seed)
		lp := anyProgram(r)
		other := rescaled(r, lp, 4)
		want, got := solved(t, seed, lp), other.Solve(t.Context(), noLimits)
		if got != want || !near(lp.Objective(), other.Objective()) {
			t.Errorf("seed %d: %v %g, want %v %g", seed, got, other.Objective(), want, lp.Objective())
		}
	}
}

func TestHugeBoundsAreFinite(t *testing.T) {
	for seed := range *seeds {
		r := seeded(seed)
		lp := anyProgram(r)
		boxed, huge := lp.Clone(), math.Pow(10, between(r, 9, 20))
		for j, b := range lp.columnBounds {
			boxed.SetBounds(j, max(b.lo, -huge), min(b.hi, huge))
		}
		want, got := solved(t, seed, lp), boxed.Solve(t.Context(), noLimits)
		if want == Unbounded && got == Optimal && boxed.Objective() < -huge/1e5 {
			continue
		}
		if got != want || want == Unbounded || !near(lp.Objective(), boxed.Objective()) {
			t.Errorf("seed %d, within %g: %v %g; without: %v %g", seed, huge, got, boxed.Objective(), want, lp.Objective())
		}
	}
}

// edit changes lp in one of the ways that the API allows.
func edit(r *rand.Rand, lp *LP) {
	m, n := lp.Rows(), lp.Columns()
	lo, hi := around(r, between(r, -2, 2))
	switch kind := r.IntN(10); {
	case kind == 0 || n == 0:
		lp.SetBounds(lp.AddColumn(), lo, hi)
	case kind == 1 || m == 0:
		lp.AddRow(randomRow(r, n, 3/float64(n)), lo-5, hi+5)
	case kind == 2:
		lp.SetRow(r.IntN(m), randomRow(r, n, 3/float64(n)))
	case kind == 3:
		lp.RemoveRows(func(int) bool { return r.IntN(m) < 2 })
	case kind == 4:
		lp.TruncateRows(m - 1)
	case kind == 5:
		lp.SetRowBounds(r.IntN(m), lo, hi)
	case kind <= 7:
		lp.SetCost(r.IntN(n), between(r, -3, 3))
	default:
		lp.SetBounds(r.IntN(n), lo, hi)
	}
}

func TestWarmEqualsCold(t *testing.T) {
	for seed := range *seeds {
		r := seeded(seed)
		lp := anyProgram(r)
		for range 8 {
			cold := lp.Clone()
			cold.SetBasis(nil)
			if solved(t, seed, lp) != solved(t, seed, cold) || !near(lp.Objective(), cold.Objective()) {
				t.Fatalf("seed %d: warm %g, cold %g", seed, lp.Objective(), cold.Objective())
			}
			edit(r, lp)
			edit(r, lp)
		}
	}
}

// trace solves lp and returns all that a caller can see of it.
func trace(t *testing.T, lp *LP) []float64 {
	before := lp.Iterations()
	status := lp.Solve(t.Context(), noLimits)
	summary := []float64{float64(status), float64(lp.Iterations() - before), lp.Objective()}
	return slices.Concat(summary, lp.X(), lp.RowValues(), lp.Duals(), lp.Ray())
}

func TestSetBasisForgetsHistory(t *testing.T) {
	for seed := range *seeds {
		r := seeded(seed)
		lp := anyProgram(r)
		lp.Solve(t.Context(), noLimits)
		basis := lp.Basis()
		for range 6 {
			edit(r, lp)
			lp.Solve(t.Context(), Limits{Cutoff: inf, Iterations: r.IntN(4)})
		}
		fresh := lp.Clone()
		lp.SetBasis(basis)
		fresh.SetBasis(basis)
		if !slices.Equal(trace(t, lp), trace(t, fresh)) {
			t.Fatalf("seed %d: the solves differ", seed)
		}
		solved(t, seed, lp)
	}
}

func TestRestoreRepeatsExactly(t *testing.T) {
	for seed := range *seeds {
		r := seeded(seed)
		lp := anyProgram(r)
		if solved(t, seed, lp) != Optimal || lp.Columns() == 0 {
			continue
		}
		x, j := slices.Clone(lp.X()), r.IntN(lp.Columns())
		lp.Save()
		branch := func(j int, value float64) []float64 {
			defer lp.Restore()
			lp.SetBounds(j, value, value)
			return trace(t, lp)
		}
		first := branch(j, x[j]+1)
		branch(r.IntN(len(x)), 0)
		if !slices.Equal(first, branch(j, x[j]+1)) || !slices.Equal(x, lp.X()) {
			t.Fatalf("seed %d: Restore left a trace", seed)
		}
		objective := lp.Objective()
		lp.AddRow([]Entry{{j, 1}}, -inf, inf)
		lp.SetBounds(j, 7, 7)
		lp.Restore()
		if solved(t, seed, lp); !near(lp.Objective(), objective) {
			t.Fatalf("seed %d: %g after a new row, want %g", seed, lp.Objective(), objective)
		}
	}
}

func TestLimitsLeaveValidDuals(t *testing.T) {
	for seed := range 40 {
		lp := denseProgram(seeded(seed), 20, 30)
		cut, stopped := lp.Clone(), lp.Clone()
		solved(t, seed, lp)
		cutoff := 1.2 * lp.Objective()
		status := cut.Solve(t.Context(), Limits{Cutoff: cutoff})
		if bound := dualBound(cut, 1); status != Cutoff || bound <= cutoff || !near(bound, cut.Objective()) {
			t.Errorf("seed %d: %v with the bound %g, for the cutoff %g", seed, status, bound, cutoff)
		}
		status = stopped.Solve(t.Context(), Limits{Cutoff: inf, Iterations: 2})
		if status != Stopped || stopped.Iterations() != 2 || !near(dualBound(stopped, 1), stopped.Objective()) {
			t.Errorf("seed %d: %v after %d iterations", seed, status, stopped.Iterations())
		}
	}
}

func TestCancelledContextStops(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if status := interdiction(seeded(1), 6).Solve(ctx, noLimits); status != Stopped {
		t.Errorf("got %v", status)
	}
}

func TestDegenerateNetworks(t *testing.T) {
	for side := 2; side <= 16; side++ {
		if status := solved(t, side, interdiction(seeded(side), side)); status != Optimal {
			t.Errorf("side %d: %v", side, status)
		}
	}
}

func TestTableauIsolatesItsVariable(t *testing.T) {
	for seed := range 60 {
		r := seeded(seed)
		lp := rescaled(r, anyProgram(r), 1)
		lp.Solve(t.Context(), noLimits)
		n := lp.Columns()
		for _, k := range lp.head {
			index, isRow := int(k), int(k) >= n
			if isRow {
				index -= n
			}
			row := make([]float64, n+lp.Rows())
			for i, u := range lp.Tableau(index, isRow) {
				row[n+i] = -u
				for _, e := range lp.rows[i] {
					row[e.Column] += u * e.Value
				}
			}
			row[k]--
			if slices.ContainsFunc(lp.head, func(j int32) bool { return !near(row[j], 0) }) {
				t.Fatalf("seed %d: the row of %d holds another basic variable", seed, k)
			}
		}
	}
}

func TestOddData(t *testing.T) {
	for name, c := range map[string]struct {
		change func(*LP)
		want   Status
	}{
		"crossed bounds":   {func(lp *LP) { lp.SetBounds(1, 2, 1) }, Infeasible},
		"bounds at +Inf":   {func(lp *LP) { lp.SetRowBounds(1, inf, inf) }, Infeasible},
		"empty row":        {func(lp *LP) { lp.AddRow([]Entry{{0, 1}, {0, -1}}, 1, 2) }, Infeasible},
		"NaN bound":        {func(lp *LP) { lp.SetBounds(1, math.NaN(), 1) }, Failed},
		"infinite cost":    {func(lp *LP) { lp.SetCost(1, inf) }, Failed},
		"NaN entry":        {func(lp *LP) { lp.SetRow(0, []Entry{{0, math.NaN()}}) }, Failed},
		"subnormal entry":  {func(lp *LP) { lp.SetRow(0, []Entry{{0, 5e-324}, {1, 1}}) }, Optimal},
		"the largest box":  {func(lp *LP) { lp.SetBounds(0, 0, math.MaxFloat64) }, Optimal},
		"rows all removed": {func(lp *LP) { lp.TruncateRows(0) }, Optimal},
	} {
		lp := denseProgram(seeded(1), 5, 5)
		solved(t, 1, lp)
		c.change(lp)
		if got := lp.Solve(t.Context(), noLimits); got != c.want {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}

func TestWarmSolvesDoNotAllocate(t *testing.T) {
	for _, lp := range []*LP{denseProgram(seeded(1), 20, 30), interdiction(seeded(1), 8)} {
		basis, ctx := lp.Basis(), t.Context()
		if count := testing.AllocsPerRun(3, func() { lp.SetBasis(basis); lp.Solve(ctx, noLimits) }); count > 0 {
			t.Errorf("%d rows: %g allocations", lp.Rows(), count)
		}
	}
}
