package presolve

import (
	"slices"

	"github.com/blv-lang/blv/runtime/internal/dense"
	"github.com/blv-lang/blv/runtime/sdp/internal/lmi"
	"github.com/blv-lang/blv/runtime/sdp/internal/schur"
	"github.com/blv-lang/blv/runtime/sdp/internal/sparse"
)

// assemble lays out the program from the blocks' remaining rows.
func (r *reducer) assemble() *Reduction {
	out := &Reduction{Space: r.space, Offset: r.cost[len(r.cost)-1], Places: make([]Place, len(r.Blocks))}
	for i, b := range r.Blocks {
		out.Places[i].rows = slices.Repeat([]int32{-1}, b.original)
	}
	length := 0
	for _, b := range r.Blocks {
		if length += b.Size; !b.Diagonal {
			length += b.Size * b.Size
		}
	}
	out.Constant = make([]float64, 0, length)
	r.gatherLinear(out)
	blocks := r.gatherBlocks(out)
	if r.eliminates() && !r.Substitute && schur.ProjectionPays(unwrap(blocks), r.space.Basis) {
		out.Basis = r.space.Basis.Select(dropUnusedColumns(blocks, len(r.Cost)))
	} else {
		for _, b := range blocks {
			b.Forms = r.substituted(b.Forms)
		}
	}
	r.dropUnusedUnknowns(out, blocks)
	for _, b := range blocks {
		b.DropEmptyCells()
	}
	out.Blocks = unwrap(blocks)
	return out
}

func unwrap(blocks []*Block) []lmi.Block {
	plain := make([]lmi.Block, len(blocks))
	for i, b := range blocks {
		plain[i] = b.Block
	}
	return plain
}

func (b *Block) isLinear() bool { return b.Diagonal || b.Size <= 1 }

// noiseConstant is the size, relative to its largest coefficient, of a negative
// constant left of a linear row that is taken for the error of elimination.
const noiseConstant = 1e-10

// gatherLinear makes linear rows in (t,1) of the diagonal blocks and those of
// one row. Rows that hold for all t are dropped.
func (r *reducer) gatherLinear(out *Reduction) {
	constant := int32(len(r.space.Free))
	out.Linear = sparse.New(len(r.cost), 0, 0)
	for i := range r.Blocks {
		b := &r.Blocks[i]
		if !b.isLinear() {
			continue
		}
		original := r.diagonal(b)
		rows := r.substituted(original)
		out.Linear.Grow(rows.Rows(), len(rows.Index))
		for k, row := range b.origin {
			index, value := rows.Row(k)
			_, terms := original.Row(k)
			if len(index) == 0 || index[0] == constant && value[0] > -noiseConstant*dense.Norm(terms) {
				continue
			}
			out.Places[i].rows[row] = int32(out.Linear.Rows())
			out.Linear.AppendRow(index, value)
			out.Constant = append(out.Constant, 0)
			if last := len(index) - 1; index[last] == constant {
				out.Constant[len(out.Constant)-1] = value[last]
			}
		}
	}
}

// diagonal returns the forms on the diagonal of a block whose cells are all
// there, in the order of their rows.
func (r *reducer) diagonal(b *Block) *sparse.Matrix {
	rows, cells := sparse.New(b.Forms.Cols, b.Size, len(b.Forms.Index)+b.Size), b.Cells
	for row := range int32(b.Size) {
		for ; len(cells) > 0 && cells[0].Row == row; cells = cells[1:] {
			r.sum.AddRow(2*cells[0].Weight, b.Forms, int(cells[0].Group))
		}
		r.sum.Flush(rows)
	}
	return rows
}

// gatherBlocks places the other blocks, and evaluates them at t = 0.
func (r *reducer) gatherBlocks(out *Reduction) []*Block {
	t, origin := make([]float64, len(r.cost)), make([]float64, len(r.Cost)+1)
	t[len(t)-1] = 1
	r.space.Basis.Apply(origin, t)
	var blocks []*Block
	for i := range r.Blocks {
		b, place := &r.Blocks[i], &out.Places[i]
		if b.isLinear() {
			continue
		}
		place.offset, place.stride = len(out.Constant), b.Size
		for k, row := range b.origin {
			place.rows[row] = int32(k)
		}
		out.Constant = append(out.Constant, make([]float64, b.Size*b.Size)...)
		b.Evaluate(out.Constant[place.offset:], origin, make([]float64, b.Forms.Rows()))
		blocks = append(blocks, b)
	}
	return blocks
}

// dropUnusedColumns rewrites the blocks in just the y that they use, without
// their constants, and returns those y.
func dropUnusedColumns(blocks []*Block, unknowns int) []int32 {
	used := make([]bool, unknowns+1)
	for _, b := range blocks {
		b.Forms.Mark(used)
	}
	used[unknowns] = false
	kept, place := sparse.Compact(used)
	for _, b := range blocks {
		b.Forms = b.Forms.Renumber(place, len(kept))
	}
	return kept
}

// dropUnusedUnknowns rewrites all that is in (t,1) in just the t that are used.
func (r *reducer) dropUnusedUnknowns(out *Reduction, blocks []*Block) {
	matrices := []**sparse.Matrix{&out.Linear}
	if out.Basis != nil {
		matrices = append(matrices, &out.Basis)
	} else {
		for _, b := range blocks {
			matrices = append(matrices, &b.Forms)
		}
	}
	used, constant := make([]bool, len(r.cost)), len(r.cost)-1
	for _, m := range matrices {
		(*m).Mark(used)
	}
	used[constant] = false
	kept, place := sparse.Compact(used)
	for _, m := range matrices {
		*m = (*m).Renumber(place, len(kept))
	}
	out.Cost, out.Unknowns = make([]float64, len(kept)), make([]int32, len(kept))
	for k, j := range kept {
		out.Cost[k], out.Unknowns[k] = r.cost[j], r.space.Free[j]
	}
	out.Descent = r.descent(used)
	place[constant] = int32(len(kept))
	out.lift = r.space.Basis.Renumber(place, len(kept)+1)
}
