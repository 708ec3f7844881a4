package sdp

import (
	"context"
	"math"
	"math/bits"
	"slices"

	"github.com/blv-lang/blv/runtime/internal/dense"
	"github.com/blv-lang/blv/runtime/sdp/internal/presolve"
	"github.com/blv-lang/blv/runtime/sdp/internal/sparse"
)

// unrangedRadius is the radius from which an unknown counts as having no range.
const unrangedRadius = 1e6

// homogeneous rewrites the problem with linear forms in (y,1). If ctx ends, the
// result lacks blocks.
func (p *Problem) homogeneous(ctx context.Context) *presolve.Problem {
	constant := int32(len(p.Cost))
	sum := sparse.NewAccumulator(len(p.Cost) + 1)
	h := &presolve.Problem{Cost: p.Cost, Equalities: sparse.New(len(p.Cost)+1, len(p.Equalities), 0)}
	for _, e := range p.Equalities {
		for k, i := range e.Index {
			sum.Add(int32(i), e.Value[k])
		}
		sum.Add(constant, -e.Target)
		sum.Flush(h.Equalities)
	}
	h.Blocks = make([]presolve.Block, 0, len(p.Blocks))
	for i := 0; i < len(p.Blocks) && ctx.Err() == nil; i++ {
		h.Blocks = append(h.Blocks, p.Blocks[i].shareForms(constant, sum))
	}
	if p.Radius != nil {
		h.Unranged = make([]bool, len(p.Radius))
		for i, r := range p.Radius {
			h.Unranged[i] = r >= unrangedRadius
		}
	}
	return h
}

// term returns the entry's column in a form in (y,1), and its coefficient there.
func (e Entry) term(constant int32) (int32, float64) {
	if e.Matrix == 0 {
		return constant, -e.Value
	}
	return int32(e.Matrix - 1), e.Value
}

// byPosition links the entries at each position of the upper triangle. The
// numbers of entries count from 1, and 0 ends a list.
func (b *Block) byPosition() (first, next []int32) {
	stride := b.Size
	if b.Diagonal {
		stride = 0
	}
	first, next = make([]int32, b.Size*max(stride, 1)), make([]int32, len(b.Entries)+1)
	for k, e := range slices.Backward(b.Entries) {
		at := min(e.Row, e.Col)*stride + max(e.Row, e.Col)
		next[k+1], first[at] = first[at], int32(k+1)
	}
	return first, next
}

// shareForms gives each position a cell for its linear part and one for its
// constant. Cells whose forms are multiples of each other share one.
func (b *Block) shareForms(constant int32, sum *sparse.Accumulator) presolve.Block {
	first, next := b.byPosition()
	positions := min(len(first), b.Size*(b.Size+1)/2, len(b.Entries))
	table := newFormTable(int(constant)+1, positions+1, len(b.Entries))
	out := presolve.Block{Diagonal: b.Diagonal}
	out.Size, out.Forms, out.Cells = b.Size, table.forms, make([]dense.Cell, 0, positions+b.Size)
	form := sparse.New(int(constant)+1, 1, 16)
	for at, k := range first {
		if k == 0 {
			continue
		}
		e := b.Entries[k-1]
		cell := dense.Cell{Row: int32(min(e.Row, e.Col)), Col: int32(max(e.Row, e.Col)), Weight: 1}
		if cell.Row == cell.Col {
			cell.Weight = 0.5
		}
		for k = first[at]; k != 0; k = next[k] {
			sum.Add(b.Entries[k-1].term(constant))
		}
		form.Reset()
		sum.Flush(form)
		linear, _ := slices.BinarySearch(form.Index, constant)
		out.Cells = table.appendCell(out.Cells, cell, form.Index[:linear], form.Value[:linear])
		out.Cells = table.appendCell(out.Cells, cell, form.Index[linear:], form.Value[linear:])
	}
	return out
}

// formTable is a hash set of forms, each scaled to a largest coefficient of 1.
type formTable struct {
	forms *sparse.Matrix
	slots []int32 // a form's number plus 1, or 0
}

func newFormTable(cols, capacity, entries int) formTable {
	return formTable{sparse.New(cols, capacity, entries), make([]int32, 2<<bits.Len(uint(capacity)))}
}

// appendCell appends the cell with the given form, unless that is empty. It
// overwrites value.
func (t formTable) appendCell(cells []dense.Cell, cell dense.Cell, index []int32, value []float64) []dense.Cell {
	if len(index) == 0 {
		return cells
	}
	scale := 0.0
	for _, v := range value {
		if math.Abs(v) > math.Abs(scale) {
			scale = v
		}
	}
	for k := range value {
		value[k] /= scale
	}
	cell.Group = t.intern(index, value)
	cell.Weight *= scale
	return append(cells, cell)
}

func (t formTable) intern(index []int32, value []float64) int32 {
	const mixer = 0x9e3779b97f4a7c15 // 2⁶⁴ over the golden ratio
	var hash uint64
	for k, j := range index {
		hash = (bits.RotateLeft64(hash, 29) + uint64(j) + bits.ReverseBytes64(math.Float64bits(value[k]))) * mixer
	}
	for at := int(hash >> 33); ; at++ {
		slot := &t.slots[at&(len(t.slots)-1)]
		if *slot == 0 {
			t.forms.AppendRow(index, value)
			*slot = int32(t.forms.Rows())
			return *slot - 1
		}
		if i, v := t.forms.Row(int(*slot - 1)); slices.Equal(i, index) && slices.Equal(v, value) {
			return *slot - 1
		}
	}
}
