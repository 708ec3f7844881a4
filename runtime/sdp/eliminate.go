package sdp

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/blv-lang/blv/runtime/sdp/internal/lmi"
	"github.com/blv-lang/blv/runtime/sdp/internal/presolve"
	"github.com/blv-lang/blv/runtime/sdp/internal/sparse"
)

// Eliminate returns an equivalent problem with no equalities, no rows that they
// make dependent, and no Radius. Its optimum plus offset is that of p. Its
// unknowns are some of p's, and its linear rows make up its last block.
//
// The result always has an unknown and a block, as SDPA's format demands. If
// the equalities are inconsistent it has the row −1 ≥ 0.
func Eliminate(p *Problem) (reduced *Problem, offset float64, err error) {
	if err := p.validate(); err != nil {
		return nil, 0, fmt.Errorf("sdp: %w", err)
	}
	ctx := context.Background()
	h := p.split().homogeneous(ctx)
	h.Unranged, h.Substitute = nil, true
	r := presolve.Reduce(ctx, h)

	reduced = &Problem{Cost: r.Cost}
	constant := r.Constant[r.Linear.Rows():]
	for _, b := range r.Blocks {
		reduced.Blocks = append(reduced.Blocks, expandBlock(b, constant))
		constant = constant[b.Size*b.Size:]
	}
	linear := expandLinear(r.Linear, r.Constant)
	addRow := func(matrix int, value float64) {
		linear.Entries = append(linear.Entries, Entry{matrix, linear.Size, linear.Size, value})
		linear.Size++
	}
	if r.Space.Conflict != nil {
		addRow(0, 1)
	}
	// One more unknown t ≥ 0 stands for a direction of descent, or for nothing.
	if r.Descent != nil {
		reduced.Cost = append(reduced.Cost, -1)
	} else if len(r.Cost) == 0 {
		reduced.Cost = append(reduced.Cost, 1)
	}
	if len(reduced.Cost) > len(r.Cost) {
		addRow(len(reduced.Cost), 1)
	}
	if linear.Size > 0 {
		reduced.Blocks = append(reduced.Blocks, linear)
	}
	for _, b := range reduced.Blocks {
		slices.SortStableFunc(b.Entries, func(a, b Entry) int { return cmp.Compare(a.Matrix, b.Matrix) })
	}
	return reduced, r.Offset, nil
}

func expandBlock(b lmi.Block, constant []float64) Block {
	out := Block{Size: b.Size}
	for row := range b.Size {
		for col := row; col < b.Size; col++ {
			if v := constant[row*b.Size+col]; v != 0 {
				out.Entries = append(out.Entries, Entry{0, row, col, -v})
			}
		}
	}
	for _, c := range b.Cells {
		if c.Row == c.Col {
			c.Weight *= 2
		}
		index, value := b.Forms.Row(int(c.Group))
		for k, j := range index {
			out.Entries = append(out.Entries, Entry{int(j) + 1, int(c.Row), int(c.Col), c.Weight * value[k]})
		}
	}
	return out
}

func expandLinear(rows *sparse.Matrix, constant []float64) Block {
	out := Block{Size: rows.Rows(), Diagonal: true}
	for i := range rows.Rows() {
		if constant[i] != 0 {
			out.Entries = append(out.Entries, Entry{0, i, i, -constant[i]})
		}
		index, value := rows.Row(i)
		for k, j := range index {
			out.Entries = append(out.Entries, Entry{int(j) + 1, i, i, value[k]})
		}
	}
	return out
}
