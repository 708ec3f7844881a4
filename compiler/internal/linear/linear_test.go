package linear_test

import (
	"fmt"
	"testing"

	"github.com/blv-lang/blv/compiler/internal/linear"
	"github.com/blv-lang/blv/compiler/internal/work"
	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// The columns are the points (1, k, k²), so (1, a, b) is in their cone if it is on or above their polygon.
func TestNonnegativeWeightsAreExact(t *testing.T) {
	vector := func(values ...poly.Rat) exact.Vector {
		var entries []exact.Entry
		for i, value := range values {
			entries = append(entries, exact.Entry{Column: i, Value: value})
		}
		return exact.Sum(entries)
	}
	for _, count := range []int64{5, 40} { // the wide program starts from a guess in floating point
		var columns []exact.Vector
		for k := range count {
			columns = append(columns, vector(poly.Int(1), poly.Int(k), poly.Int(k*k)))
		}
		for hundredths, want := range map[int64]bool{249: false, 250: true, 400: true} {
			meter, rest := work.New(t.Context(), 1_000_000), vector(poly.Int(1), poly.Frac(3, 2), poly.Frac(hundredths, 100))
			weights, found := linear.Nonnegative(meter, columns, rest)
			for _, w := range weights {
				if rest = rest.AddScaled(meter, w.Value.Neg(), columns[w.Column]); w.Value.Sign() < 0 {
					t.Errorf("a weight is %v", w.Value)
				}
			}
			if found != want || found && len(rest) > 0 {
				t.Errorf("%d columns, b = %d/100: got %v, which leave %v", count, hundredths, weights, rest)
			}
		}
	}
}

func TestAFrameTakesOnlyIndependentVectors(t *testing.T) {
	var f linear.Frame
	f.Add([]float64{3, 4, 0}, 1e-6)
	if _, independent := f.Add([]float64{6, 8, 1e-9}, 1e-6); independent {
		t.Error("a parallel vector is taken")
	}
	if coordinates, _ := f.Add([]float64{3, 4, 2}, 1e-6); fmt.Sprintf("%.6g", coordinates) != "[5 2]" {
		t.Errorf("got %v", coordinates)
	}
}
