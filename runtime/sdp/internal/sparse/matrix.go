// Package sparse holds matrices in compressed rows, built a row at a time.
package sparse

import "slices"

// Matrix is a sparse matrix whose rows list their columns in ascending order.
type Matrix struct {
	Cols  int
	Start []int // row i is the range Start[i]:Start[i+1] of Index and Value
	Index []int32
	Value []float64
}

// New returns a matrix with no rows yet, and room for the given numbers of
// rows and entries.
func New(cols, rows, entries int) *Matrix {
	return &Matrix{cols, make([]int, 1, rows+1), make([]int32, 0, entries), make([]float64, 0, entries)}
}

// Grow makes room for more rows and entries.
func (m *Matrix) Grow(rows, entries int) {
	m.Start, m.Index, m.Value = slices.Grow(m.Start, rows), slices.Grow(m.Index, entries), slices.Grow(m.Value, entries)
}

// Rows returns the number of finished rows.
func (m *Matrix) Rows() int { return len(m.Start) - 1 }

// Row returns the columns and values of row i, which share the matrix's memory.
func (m *Matrix) Row(i int) ([]int32, []float64) {
	from, to := m.Start[i], m.Start[i+1]
	index := m.Index[from:to]
	return index, m.Value[from:][:len(index)]
}

// Add puts an entry at the end of the unfinished row.
func (m *Matrix) Add(col int32, value float64) {
	m.Index, m.Value = append(m.Index, col), append(m.Value, value)
}

// EndRow finishes a row.
func (m *Matrix) EndRow() { m.Start = append(m.Start, len(m.Index)) }

// AppendRow adds a whole row.
func (m *Matrix) AppendRow(index []int32, value []float64) {
	m.Index, m.Value = append(m.Index, index...), append(m.Value, value...)
	m.EndRow()
}

// AddRow adds a multiple of row i to dst.
func (m *Matrix) AddRow(dst []float64, factor float64, i int) {
	index, value := m.Row(i)
	for k, j := range index {
		dst[j] += factor * value[k]
	}
}

// Apply sets dst to m·x.
//
//go:noinline // in a caller's frame the loop runs out of registers
func (m *Matrix) Apply(dst, x []float64) {
	for i := range dst[:m.Rows()] {
		index, value := m.Row(i)
		sum := 0.0
		for k, j := range index {
			sum += value[k] * x[j]
		}
		dst[i] = sum
	}
}

// AddTransposed adds mᵀ·x to dst.
//
//go:noinline // as for Apply
func (m *Matrix) AddTransposed(dst, x []float64) {
	for i, factor := range x[:m.Rows()] {
		m.AddRow(dst, factor, i)
	}
}

// Transpose returns mᵀ. The rows of m need not be in order for this.
func (m *Matrix) Transpose() *Matrix {
	t := &Matrix{m.Rows(), make([]int, m.Cols+1), make([]int32, len(m.Index)), make([]float64, len(m.Index))}
	for _, j := range m.Index {
		t.Start[j+1]++
	}
	for j := range m.Cols {
		t.Start[j+1] += t.Start[j]
	}
	next := slices.Clone(t.Start)
	for i := range m.Rows() {
		index, value := m.Row(i)
		for k, j := range index {
			t.Index[next[j]], t.Value[next[j]] = int32(i), value[k]
			next[j]++
		}
	}
	return t
}

// Select returns the given rows of m, in the given order.
func (m *Matrix) Select(rows []int32) *Matrix {
	entries := 0
	for _, i := range rows {
		entries += m.Start[i+1] - m.Start[i]
	}
	selected := New(m.Cols, len(rows), entries)
	for _, i := range rows {
		selected.AppendRow(m.Row(int(i)))
	}
	return selected
}

// Renumber returns m with column j moved to place[j], or dropped where that is
// negative. The places must keep the columns' order.
func (m *Matrix) Renumber(place []int32, cols int) *Matrix {
	moved := New(cols, m.Rows(), len(m.Index))
	for i := range m.Rows() {
		index, value := m.Row(i)
		for k, j := range index {
			if place[j] >= 0 {
				moved.Add(place[j], value[k])
			}
		}
		moved.EndRow()
	}
	return moved
}

// Mark sets used[j] for every column that holds an entry.
func (m *Matrix) Mark(used []bool) {
	for _, j := range m.Index {
		used[j] = true
	}
}

// Compact numbers the used positions in order. It returns the positions, and
// each position's number, or -1.
func Compact(used []bool) (kept, place []int32) {
	kept, place = make([]int32, 0, len(used)), make([]int32, len(used))
	for j, ok := range used {
		place[j] = -1
		if ok {
			place[j] = int32(len(kept))
			kept = append(kept, int32(j))
		}
	}
	return kept, place
}

// Slice returns the rows first:end of m, which share its entries.
func (m *Matrix) Slice(first, end int) *Matrix {
	from, to := m.Start[first], m.Start[end]
	start := make([]int, end-first+1)
	for i := range start {
		start[i] = m.Start[first+i] - from
	}
	return &Matrix{m.Cols, start, m.Index[from:to], m.Value[from:to]}
}

// Reset removes every row, and keeps the memory.
func (m *Matrix) Reset() { m.Start, m.Index, m.Value = m.Start[:1], m.Index[:0], m.Value[:0] }
