package presolve

import (
	"context"
	"slices"

	"github.com/blv-lang/blv/runtime/internal/dense"
	"github.com/blv-lang/blv/runtime/sdp/internal/sparse"
)

// keep cuts the block down to the marked rows, and to the forms still in use.
func (b *Block) keep(rows []bool) {
	if b.origin != nil && !slices.Contains(rows, false) {
		return
	}
	kept, place := sparse.Compact(rows)
	if b.origin != nil {
		for k, row := range kept {
			kept[k] = b.origin[row]
		}
	}
	b.origin, b.Size = kept, len(kept)
	for i := range b.Cells {
		c := &b.Cells[i]
		c.Row, c.Col = place[c.Row], place[c.Col]
	}
	b.DropCells(func(c dense.Cell) bool { return c.Row < 0 || c.Col < 0 })
}

func (b *Block) occupiedRows() []bool {
	occupied := make([]bool, b.Size)
	for _, c := range b.Cells {
		occupied[c.Row], occupied[c.Col] = true, true
	}
	return occupied
}

// The ways in which an unknown can occur in the blocks.
const (
	raisesDiagonal = 1 << iota
	lowersDiagonal
	offDiagonal
)

// dropGrowingRows removes the rows whose diagonal holds an unranged unknown
// that costs nothing and can grow without harm to any block. Such rows are zero
// in every dual solution, so with them the dual has no interior.
func (r *reducer) dropGrowingRows(ctx context.Context) {
	if !slices.ContainsFunc(r.space.Free, r.unranged) {
		return
	}
	forms := make([]*sparse.Matrix, len(r.Blocks))
	for dropped := true; dropped && ctx.Err() == nil; {
		dropped = false
		occurs := make([]uint8, len(r.cost))
		for i := range r.Blocks {
			if forms[i] == nil {
				forms[i] = r.substituted(r.Blocks[i].Forms)
			}
			noteOccurrences(occurs, r.Blocks[i].Cells, forms[i])
		}
		grows := func(j int32) bool {
			return (occurs[j] == raisesDiagonal || occurs[j] == lowersDiagonal) &&
				int(j) < len(r.space.Free) && r.cost[j] == 0 && r.unranged(r.space.Free[j])
		}
		for i := range r.Blocks {
			if r.Blocks[i].dropRowsHolding(forms[i], grows) {
				dropped, forms[i] = true, nil
			}
		}
	}
}

func noteOccurrences(occurs []uint8, cells []dense.Cell, forms *sparse.Matrix) {
	for _, c := range cells {
		index, value := forms.Row(int(c.Group))
		for k, j := range index {
			switch {
			case c.Row != c.Col:
				occurs[j] |= offDiagonal
			case (c.Weight > 0) == (value[k] > 0):
				occurs[j] |= raisesDiagonal
			default:
				occurs[j] |= lowersDiagonal
			}
		}
	}
}

// dropRowsHolding removes the rows whose diagonal holds a chosen unknown, and
// reports whether there were any.
func (b *Block) dropRowsHolding(forms *sparse.Matrix, chosen func(int32) bool) bool {
	rows, before := slices.Repeat([]bool{true}, b.Size), b.Size
	for _, c := range b.Cells {
		if index, _ := forms.Row(int(c.Group)); c.Row == c.Col && slices.ContainsFunc(index, chosen) {
			rows[c.Row] = false
		}
	}
	b.keep(rows)
	return b.Size < before
}
