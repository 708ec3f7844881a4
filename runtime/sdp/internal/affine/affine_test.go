package affine

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/blv-lang/blv/runtime/internal/dense"
	"github.com/blv-lang/blv/runtime/sdp/internal/sparse"
)

func matrix(rows ...[]float64) *sparse.Matrix {
	m := sparse.New(len(rows[0]), 0, 0)
	for _, row := range rows {
		for j, v := range row {
			if v != 0 {
				m.Add(int32(j), v)
			}
		}
		m.EndRow()
	}
	return m
}

func normals(random *rand.Rand, n int) []float64 {
	v := make([]float64, n)
	for i := range v {
		v[i] = random.NormFloat64()
	}
	return v
}

// redundant returns rows of the given rank, and as many combinations of them.
func redundant(random *rand.Rand, rank, unknowns int) (rows [][]float64) {
	for range rank {
		rows = append(rows, normals(random, unknowns+1))
	}
	for range rank {
		row := make([]float64, unknowns+1)
		dense.Sum(row, random.NormFloat64(), rows[random.IntN(rank)], random.NormFloat64(), rows[random.IntN(rank)])
		rows = append(rows, row)
	}
	return rows
}

func TestBasisSpansTheSolutions(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for rank := 1; rank <= 20; rank++ {
		const unknowns = 20
		rows := matrix(redundant(random, rank, unknowns)...)
		s := Solve(t.Context(), rows, nil)
		if s.Conflict != nil || len(s.Free) != unknowns-rank {
			t.Fatalf("rank %d: %d free unknowns, conflict %v", rank, len(s.Free), s.Conflict)
		}
		free, y, residual := append(normals(random, len(s.Free)), 1), make([]float64, unknowns+1), make([]float64, rows.Rows())
		s.Basis.Apply(y, free)
		if rows.Apply(residual, y); dense.MaxAbs(residual) > 1e-10 || y[unknowns] != 1 {
			t.Errorf("rank %d: residual %v", rank, residual)
		}
		for k, i := range s.Free {
			if y[i] != free[k] {
				t.Errorf("rank %d: free unknown %d is %v, not %v", rank, i, y[i], free[k])
			}
		}
	}
}

func TestMultipliersLeaveOnlyTheFreeColumns(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	rows := matrix(redundant(random, 8, 12)...)
	s, r, lambda := Solve(t.Context(), rows, nil), normals(random, 13), make([]float64, rows.Rows())
	s.Multipliers(lambda, slices.Clone(r), make([]float64, len(lambda)))
	rows.AddTransposed(r, lambda)
	for j, v := range r[:12] {
		if free := slices.Contains(s.Free, int32(j)); free == (math.Abs(v) < 1e-11) {
			t.Errorf("column %d keeps %v; the free ones are %v", j, v, s.Free)
		}
	}
}

func TestConflictCombinesTheRowsToOne(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for rank := 1; rank <= 9; rank++ {
		rows, sum := redundant(random, rank, 9), make([]float64, 10)
		rows[rank][9] += 0.01
		s := Solve(t.Context(), matrix(rows...), nil)
		if s.Conflict == nil {
			t.Fatalf("rank %d: no conflict", rank)
		}
		if matrix(rows...).AddTransposed(sum, s.Conflict); dense.MaxAbs(sum[:9]) > 1e-9 || math.Abs(sum[9]-1) > 1e-9 {
			t.Errorf("rank %d: the rows add up to %v", rank, sum)
		}
	}
}

func TestUnrangedUnknownsGoFirstIfTheirSizeAllows(t *testing.T) {
	for coefficient, free := range map[float64]int32{0.9: 1, 0.001: 0} {
		if s := Solve(t.Context(), matrix([]float64{coefficient, 1, 1}), []bool{true, false}); !slices.Equal(s.Free, []int32{free}) {
			t.Errorf("coefficient %v: %v stay free", coefficient, s.Free)
		}
	}
}
