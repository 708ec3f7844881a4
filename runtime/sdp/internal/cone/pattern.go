package cone

import (
	"github.com/blv-lang/blv/runtime/internal/dense"
	"github.com/blv-lang/blv/runtime/sdp/internal/lmi"
	"github.com/blv-lang/blv/runtime/sdp/internal/sparse"
)

// sparseShare is how many times slower a sparse product is than a dense one,
// entry for entry.
const sparseShare = 6

// pattern lists the positions where a block's slack can be nonzero. Its values
// are scratch.
type pattern struct{ *sparse.Matrix }

// newPattern returns nil if the block is too full for a pattern to pay.
func newPattern(b lmi.Block, constant []float64) *pattern {
	n := b.Size
	if b.Frame != nil || max(n, len(b.Cells))*sparseShare > n*n {
		return nil
	}
	filled := make([]bool, n*n)
	for _, c := range b.Cells {
		filled[int(c.Row)*n+int(c.Col)], filled[int(c.Col)*n+int(c.Row)] = true, true
	}
	positions := sparse.New(n, n, 2*len(b.Cells)+n)
	for i := range n {
		for j := range n {
			if i == j || filled[i*n+j] || constant[i*n+j] != 0 {
				positions.Add(int32(j), 0)
			}
		}
		positions.EndRow()
		if len(positions.Index)*sparseShare > n*n {
			return nil
		}
	}
	return &pattern{positions}
}

// multiply sets dst to d·x, for a d that is zero off the pattern.
func (p *pattern) multiply(dst, d, x dense.Matrix) {
	for i := range d.Rows {
		index, value := p.Row(i)
		row := d.Row(i)
		for k, j := range index {
			value[k] = row[j]
		}
		dense.Combine(dst.Row(i), 0, x, index, value)
	}
}

// sample sets dst to the symmetric part of a·w on the pattern, and to zero off
// it, for a symmetric w.
func (p *pattern) sample(dst, a, w dense.Matrix) {
	clear(dst.Data)
	for i := range a.Rows {
		index, _ := p.Row(i)
		for _, j := range index {
			half := dense.Dot(a.Row(i), w.Row(int(j))) / 2
			dst.Row(i)[j] += half
			dst.Row(int(j))[i] += half
		}
	}
}
