package simplex

import (
	"fmt"
	"math"
	"testing"
)

const checkTolerance = 1e-7

func near(a, b float64) bool {
	return a == b || math.Abs(a-b) <= 10*checkTolerance*(1+min(math.Abs(a), math.Abs(b)))
}

// solved solves lp, and fails the test unless the answer proves its status.
func solved(t *testing.T, seed int, lp *LP) Status {
	t.Helper()
	status := lp.Solve(t.Context(), noLimits)
	if err := verify(lp, status); err != nil {
		t.Fatalf("seed %d, %d×%d, %v: %v", seed, lp.Rows(), lp.Columns(), status, err)
	}
	return status
}

func verify(lp *LP, status Status) error {
	switch status {
	case Optimal:
		if bound := dualBound(lp, 1); !near(bound, lp.Objective()) {
			return fmt.Errorf("objective %g, but the duals give %g", lp.Objective(), bound)
		}
		for i, y := range lp.Duals() {
			if y != 0 && lp.RowBasic(i) {
				return fmt.Errorf("basic row %d has the dual %g", i, y)
			}
		}
		return within(lp, lp.X(), func(b bounds) bounds { return b })
	case Infeasible:
		if bound := dualBound(lp, 0); !(bound > 0) {
			return fmt.Errorf("the Farkas ray gives %g", bound)
		}
		if k, isRow := lp.InfeasibleBasic(); isRow && !lp.RowBasic(k) || !isRow && !lp.ColumnBasic(k) {
			return fmt.Errorf("the culprit %d is not basic", k)
		}
		return nil
	case Unbounded:
		return verifyRay(lp)
	}
	return fmt.Errorf("no answer")
}

func verifyRay(lp *LP) error {
	slope := 0.0
	for j, c := range lp.costs {
		slope += c * lp.Ray()[j]
	}
	if !(slope < 0) {
		return fmt.Errorf("the ray's slope is %g", slope)
	}
	if err := within(lp, lp.X(), func(b bounds) bounds { return b }); err != nil {
		return err
	}
	return within(lp, lp.Ray(), func(b bounds) bounds {
		if !math.IsInf(b.lo, 0) {
			b.lo = 0
		}
		if !math.IsInf(b.hi, 0) {
			b.hi = 0
		}
		return b
	})
}

func within(lp *LP, x []float64, limits func(bounds) bounds) error {
	outside := func(b bounds, value, size float64) bool {
		b = limits(b)
		return !(max(b.lo-value, value-b.hi) <= checkTolerance*(1+size))
	}
	for j, b := range lp.columnBounds {
		if outside(b, x[j], math.Abs(x[j])) {
			return fmt.Errorf("column %d is %g, outside %v", j, x[j], limits(b))
		}
	}
	for i, b := range lp.rowBounds {
		value, size := 0.0, 0.0
		for _, e := range lp.rows[i] {
			value += e.Value * x[e.Column]
			size += math.Abs(e.Value * x[e.Column])
		}
		if outside(b, value, size) {
			return fmt.Errorf("row %d is %g, outside %v", i, value, limits(b))
		}
	}
	return nil
}

// dualBound returns the Lagrangian bound of the duals, for the costs times a
// weight. A reduced cost at the level of rounding counts as zero.
func dualBound(lp *LP, weight float64) float64 {
	least := func(rate float64, b bounds) float64 {
		if rate == 0 {
			return 0
		}
		return min(rate*b.lo, rate*b.hi)
	}
	d, size := make([]float64, lp.Columns()), make([]float64, lp.Columns())
	bound := 0.0
	for i, y := range lp.Duals() {
		bound += least(y, lp.rowBounds[i])
		for _, e := range lp.rows[i] {
			d[e.Column] -= y * e.Value
			size[e.Column] += math.Abs(y * e.Value)
		}
	}
	for j, b := range lp.columnBounds {
		if rate := d[j] + weight*lp.costs[j]; math.Abs(rate) > 1e-9*(1+size[j]) {
			bound += least(rate, b)
		}
	}
	return bound
}
