// Package lmi describes linear matrix inequalities in the form that presolve
// hands to the interior-point method.
//
// A block is stored as cells that point to shared linear forms. In a moment or
// localizing matrix many cells hold the same form, so everything that follows
// works on the few distinct forms and maps the result to the unknowns last.
package lmi

import (
	"slices"

	"github.com/blv-lang/blv/runtime/internal/dense"
	"github.com/blv-lang/blv/runtime/sdp/internal/sparse"
)

// Block is a symmetric matrix that depends linearly on a vector u. Each cell
// adds Weight times the value of form Group at (Row, Col) and at (Col, Row), so
// a cell on the diagonal counts twice. Row is at most Col.
type Block struct {
	Size  int
	Cells []dense.Cell
	Forms *sparse.Matrix
	// Frame, if not nil, restricts the matrix that the cells fill to one of Size rows.
	Frame *Frame
}

// DropCells removes cells, in place, and the forms that only they used.
func (b *Block) DropCells(drop func(dense.Cell) bool) {
	before := len(b.Cells)
	if b.Cells = slices.DeleteFunc(b.Cells, drop); len(b.Cells) == before {
		return
	}
	used := make([]bool, b.Forms.Rows())
	for _, c := range b.Cells {
		used[c.Group] = true
	}
	forms, place := sparse.Compact(used)
	b.Forms = b.Forms.Select(forms)
	for i := range b.Cells {
		b.Cells[i].Group = place[b.Cells[i].Group]
	}
}

// DropEmptyCells removes the cells whose forms have no terms.
func (b *Block) DropEmptyCells() {
	b.DropCells(func(c dense.Cell) bool { return b.Forms.Start[c.Group] == b.Forms.Start[c.Group+1] })
}

// Evaluate sets the row-major matrix dst to the block's value at u. It
// overwrites values, which has room for every form.
func (b *Block) Evaluate(dst, u, values []float64) {
	if b.Frame != nil {
		whole := b.unframed()
		whole.Evaluate(b.Frame.whole, u, values)
		b.Frame.Restrict(dst, b.Frame.whole)
		return
	}
	b.Forms.Apply(values, u)
	clear(dst)
	for _, c := range b.Cells {
		v := c.Weight * values[c.Group]
		dst[int(c.Row)*b.Size+int(c.Col)] += v
		dst[int(c.Col)*b.Size+int(c.Row)] += v
	}
}

// AddAdjoint adds to dst the gradient in u of the block's inner product with
// the symmetric matrix x. It overwrites values, which has room for every form.
func (b *Block) AddAdjoint(dst, x, values []float64) {
	if b.Frame != nil {
		whole := b.unframed()
		b.Frame.Expand(b.Frame.whole, x)
		whole.AddAdjoint(dst, b.Frame.whole, values)
		return
	}
	clear(values[:b.Forms.Rows()])
	for _, c := range b.Cells {
		values[c.Group] += 2 * c.Weight * x[int(c.Row)*b.Size+int(c.Col)]
	}
	b.Forms.AddTransposed(dst, values)
}

// Program is: minimise Cost·t subject to Constant + A(t) in the cone.
//
// A point of the cone is one flat vector: the linear rows, which must be
// nonnegative, and then each block in row-major order, which must be positive
// semidefinite.
type Program struct {
	Cost     []float64
	Constant []float64
	Linear   *sparse.Matrix // the linear rows of A, in t
	Blocks   []Block        // the rest of A, in u
	Basis    *sparse.Matrix // u = Basis·t; nil where u is t
}

// Inner returns the length of u.
func (p *Program) Inner() int {
	if p.Basis == nil {
		return len(p.Cost)
	}
	return p.Basis.Rows()
}

// Operator applies a program's linear map A and its adjoint.
type Operator struct {
	*Program
	u, values []float64
}

// NewOperator returns the operator of p, with its scratch memory.
func NewOperator(p *Program) Operator {
	forms := 0
	for _, b := range p.Blocks {
		forms = max(forms, b.Forms.Rows())
	}
	return Operator{p, make([]float64, p.Inner()), make([]float64, forms)}
}

// Apply sets dst to A(t).
func (o *Operator) Apply(dst, t []float64) {
	o.Linear.Apply(dst, t)
	dst = dst[o.Linear.Rows():]
	u := t
	if o.Basis != nil {
		u = o.u
		o.Basis.Apply(u, t)
	}
	for i := range o.Blocks {
		b := &o.Blocks[i]
		b.Evaluate(dst[:b.Size*b.Size], u, o.values)
		dst = dst[b.Size*b.Size:]
	}
}

// Adjoint sets dst to A*(x).
func (o *Operator) Adjoint(dst, x []float64) {
	clear(dst)
	o.Linear.AddTransposed(dst, x)
	x = x[o.Linear.Rows():]
	u := dst
	if o.Basis != nil {
		u = o.u
		clear(u)
	}
	for i := range o.Blocks {
		b := &o.Blocks[i]
		b.AddAdjoint(u, x, o.values)
		x = x[b.Size*b.Size:]
	}
	if o.Basis != nil {
		o.Basis.AddTransposed(dst, u)
	}
}
