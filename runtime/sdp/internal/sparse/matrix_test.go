package sparse

import (
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
)

// random returns a matrix of small whole numbers, so that every result is exact.
func random(source *rand.Rand, rows, cols int) *Matrix {
	m := New(cols, 0, 0)
	for range rows {
		for j := range int32(cols) {
			if v := source.IntN(7) - 3; v != 0 && source.IntN(3) == 0 {
				m.Add(j, float64(v))
			}
		}
		m.EndRow()
	}
	return m
}

func inFull(t *testing.T, m *Matrix) *mat.Dense {
	t.Helper()
	full := mat.NewDense(m.Rows(), m.Cols, nil)
	for i := range m.Rows() {
		if index, value := m.Row(i); !slices.IsSorted(index) || slices.Contains(value, 0) {
			t.Errorf("row %d has %v at %v", i, value, index)
		}
		m.AddRow(full.RawRowView(i), 1, i)
	}
	return full
}

func TestProductsAgreeWithDenseOnes(t *testing.T) {
	source := rand.New(rand.NewPCG(1, 2))
	for range 30 {
		rows, inner, cols := 1+source.IntN(9), 1+source.IntN(9), 1+source.IntN(150)
		left, right := random(source, rows, inner), random(source, inner, cols)
		var want mat.Dense
		want.Mul(inFull(t, left), inFull(t, right))
		if !mat.Equal(inFull(t, NewAccumulator(cols).Product(left, right)), &want) {
			t.Error("Product differs")
		}
		if !mat.Equal(inFull(t, right.Transpose()), inFull(t, right).T()) {
			t.Error("Transpose differs")
		}
		applied, added := make([]float64, rows), make([]float64, cols)
		left.Apply(applied, mat.Col(nil, 0, inFull(t, right)))
		right.AddTransposed(added, inFull(t, left).RawRowView(0))
		if !slices.Equal(applied, mat.Col(nil, 0, &want)) || !slices.Equal(added, want.RawRowView(0)) {
			t.Errorf("Apply gives %v, and AddTransposed %v", applied, added)
		}
	}
}

func TestRowsAndColumnsCanBeChosen(t *testing.T) {
	m := New(4, 0, 0)
	m.AppendRow([]int32{0, 3}, []float64{1, 2})
	m.AppendRow([]int32{2}, []float64{3})
	m.AppendRow([]int32{2, 3}, []float64{4, 5})
	used := make([]bool, 4)
	m.Select([]int32{2, 1}).Mark(used)
	kept, place := Compact(used)
	if got := inFull(t, m.Renumber(place, len(kept))).RawMatrix().Data; !slices.Equal(kept, []int32{2, 3}) || !slices.Equal(got, []float64{0, 2, 3, 0, 4, 5}) {
		t.Errorf("columns %v hold %v", kept, got)
	}
	if got := inFull(t, m.Slice(1, 2)).RawMatrix().Data; !slices.Equal(got, []float64{0, 0, 3, 0}) {
		t.Errorf("the slice holds %v", got)
	}
}

func TestOnlyWhatCancelsIsDropped(t *testing.T) {
	sum, m := NewAccumulator(2), New(2, 0, 0)
	for _, v := range []float64{0.1, 0.2, -0.3} {
		sum.Add(0, v)
	}
	sum.Add(1, 1e-200)
	sum.Flush(m)
	sum.Flush(m)
	if m.Rows() != 2 || !slices.Equal(m.Index, []int32{1}) {
		t.Errorf("got %+v", m)
	}
}
