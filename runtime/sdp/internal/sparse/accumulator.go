package sparse

import (
	"math"
	"math/bits"
)

// Cancelled is the size, relative to its terms, below which a sum counts as
// zero. It leaves room for the error that the terms bring with them.
const Cancelled = 1e-13

// Accumulator sums the entries of one row, in any order.
type Accumulator struct {
	sums    []sum
	touched []uint64 // a bit for each column
}

type sum struct{ value, terms float64 }

// NewAccumulator returns an empty row with the given number of columns.
func NewAccumulator(cols int) *Accumulator {
	return &Accumulator{make([]sum, cols), make([]uint64, cols/64+1)}
}

// Add adds a value to one column.
func (a *Accumulator) Add(col int32, value float64) {
	s := &a.sums[col]
	s.value += value
	s.terms += math.Abs(value)
	a.touched[col>>6] |= 1 << (col & 63)
}

// AddRow adds a multiple of row i of m.
func (a *Accumulator) AddRow(factor float64, m *Matrix, i int) {
	index, value := m.Row(i)
	for k, j := range index {
		a.Add(j, factor*value[k])
	}
}

// Flush appends the row to m, without the sums that cancelled, and starts anew.
func (a *Accumulator) Flush(m *Matrix) {
	for w, word := range a.touched {
		for ; word != 0; word &= word - 1 {
			j := w*64 + bits.TrailingZeros64(word)
			if s := a.sums[j]; math.Abs(s.value) > Cancelled*s.terms {
				m.Add(int32(j), s.value)
			}
			a.sums[j] = sum{}
		}
		a.touched[w] = 0
	}
	m.EndRow()
}

// Product returns left·right. The accumulator must be empty and wide enough.
func (a *Accumulator) Product(left, right *Matrix) *Matrix {
	product := New(right.Cols, left.Rows(), len(left.Index))
	for i := range left.Rows() {
		index, value := left.Row(i)
		for k, j := range index {
			a.AddRow(value[k], right, int(j))
		}
		a.Flush(product)
	}
	return product
}
