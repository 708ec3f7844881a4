package lmi

import (
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/internal/dense"
	"github.com/blv-lang/blv/runtime/sdp/internal/sparse"
)

// Frame restricts a block X to VᵀXV, for a V of fewer columns than rows. The
// product is formed only for values: the restricted matrices of the unknowns
// would be dense where the block's own are sparse. A Frame holds scratch, so it
// serves one goroutine.
type Frame struct {
	v, transpose        *sparse.Matrix
	whole, half, turned []float64
}

// NewFrame returns the frame of V.
func NewFrame(v *sparse.Matrix) *Frame {
	n := v.Rows()
	return &Frame{v, v.Transpose(), make([]float64, n*n), make([]float64, n*v.Cols), make([]float64, n*v.Cols)}
}

// Restrict sets dst to VᵀXV, for a symmetric X.
func (f *Frame) Restrict(dst, x []float64) { f.congruence(dst, f.transpose, x) }

// Expand sets dst to VZVᵀ, for a symmetric Z.
func (f *Frame) Expand(dst, z []float64) { f.congruence(dst, f.v, z) }

// ExpandInside is Expand for a semidefinite Z. It raises the diagonal by about
// the rounding, which would leave the singular product outside the cone.
func (f *Frame) ExpandInside(dst, z []float64) {
	const rounding = 1e-15
	f.Expand(dst, z)
	for j, n := 0, f.v.Rows(); j < n; j++ {
		index, value := f.v.Row(j)
		terms := 0.0
		for k, i := range index {
			terms += math.Abs(value[k]) * math.Sqrt(z[int(i)*f.v.Cols+int(i)])
		}
		dst[j*n+j] += rounding * terms * terms
	}
}

// congruence sets dst to L·X·Lᵀ.
func (f *Frame) congruence(dst []float64, l *sparse.Matrix, x []float64) {
	multiply := func(dst, src dense.Matrix) {
		for i := range dst.Rows {
			index, value := l.Row(i)
			dense.Combine(dst.Row(i), 0, src, index, value)
		}
	}
	rows, cols := l.Rows(), l.Cols
	half, turned, product := dense.Shape(rows, cols, f.half), dense.Shape(cols, rows, f.turned), dense.Shape(rows, rows, dst)
	multiply(half, dense.Shape(cols, cols, x))
	dense.Transpose(turned, half)
	multiply(product, turned)
	dense.Mirror(product)
}

// Unframed returns the program's linear map without its frames, and so with no
// Constant, and the length of a point of that. It returns nil if no block has a frame.
func (p *Program) Unframed() (whole *Program, length int) {
	if !slices.ContainsFunc(p.Blocks, func(b Block) bool { return b.Frame != nil }) {
		return nil, 0
	}
	whole, length = &Program{Cost: p.Cost, Linear: p.Linear, Basis: p.Basis}, p.Linear.Rows()
	for _, b := range p.Blocks {
		b = b.unframed()
		whole.Blocks, length = append(whole.Blocks, b), length+b.Size*b.Size
	}
	return whole, length
}

func (b *Block) unframed() Block {
	if b.Frame == nil {
		return *b
	}
	return Block{Size: b.Frame.v.Rows(), Cells: b.Cells, Forms: b.Forms}
}

// Expand sets dst to the point of the Unframed program that the dual point z stands for.
func (p *Program) Expand(dst, z []float64) {
	at := copy(dst, z[:p.Linear.Rows()])
	z = z[at:]
	for _, b := range p.Blocks {
		if b.Frame == nil {
			copy(dst[at:], z[:b.Size*b.Size])
		} else {
			b.Frame.Expand(dst[at:], z)
		}
		n := b.unframed().Size
		at, z = at+n*n, z[b.Size*b.Size:]
	}
}
