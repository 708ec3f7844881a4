package schur

import (
	"slices"

	"github.com/blv-lang/blv/runtime/internal/dense"
	"github.com/blv-lang/blv/runtime/sdp/internal/lmi"
	"github.com/blv-lang/blv/runtime/sdp/internal/sparse"
)

// plan is a block prepared for assembly. Each form f stands for the symmetric
// matrix E_f of its cells. Forms are sorted by their number of cells, and each
// is paired only with those before it, so a dense one is read only once.
type plan struct {
	size, offset int // offset locates the block in a point of the cone
	cells        []dense.Cell
	cellStart    []int // the cells of form f are cellStart[f]:cellStart[f+1]

	// The nonzero rows of E_f are rowStart[f]:rowStart[f+1] of rows, and
	// rowNumber says which rows they are.
	rows      *sparse.Matrix
	rowStart  []int
	rowNumber []int32

	// The block's unknowns have local numbers below width. They stand for
	// those in unknowns, or for themselves where that is nil.
	width    int
	unknowns []int32
	forms    *sparse.Matrix // in local numbers
	links    []dense.Link   // the entries of forms
}

func newPlan(b lmi.Block, offset int) *plan {
	b = cheaperGrouping(b)
	p := &plan{size: b.Size, offset: offset}
	p.localize(b.Forms.Select(p.sortCells(b)))
	p.listRows()
	return p
}

// cheaperGrouping returns b, or the same block with a form for each unknown.
func cheaperGrouping(b lmi.Block) lmi.Block {
	if len(b.Forms.Index) == b.Forms.Rows() {
		return b
	}
	byForm, byUnknown := cellCounts(b), make([]int, b.Forms.Cols)
	for f, count := range byForm {
		index, _ := b.Forms.Row(f)
		for _, j := range index {
			byUnknown[j] += count
		}
	}
	byUnknown = slices.DeleteFunc(byUnknown, func(count int) bool { return count == 0 })
	width := len(byUnknown)
	if blockCost(b.Size, byForm, len(b.Forms.Index), width) <= blockCost(b.Size, byUnknown, width, width) {
		return b
	}
	split := lmi.Block{Size: b.Size, Forms: sparse.New(b.Forms.Cols, width, width)}
	used := make([]bool, b.Forms.Cols)
	b.Forms.Mark(used)
	unknowns, place := sparse.Compact(used)
	for _, j := range unknowns {
		split.Forms.Add(j, 1)
		split.Forms.EndRow()
	}
	for _, c := range b.Cells {
		index, value := b.Forms.Row(int(c.Group))
		for k, j := range index {
			split.Cells = append(split.Cells, dense.Cell{Row: c.Row, Col: c.Col, Group: place[j], Weight: c.Weight * value[k]})
		}
	}
	return split
}

func cellCounts(b lmi.Block) []int {
	counts := make([]int, b.Forms.Rows())
	for _, c := range b.Cells {
		counts[c.Group]++
	}
	return counts
}

// sortCells groups the cells by form, and returns the forms' new order.
func (p *plan) sortCells(b lmi.Block) []int32 {
	counts := cellCounts(b)
	keys := make([]int64, len(counts))
	for f, count := range counts {
		keys[f] = int64(count)<<32 | int64(f)
	}
	slices.Sort(keys)
	order, rank := make([]int32, len(counts)), make([]int32, len(counts))
	p.cellStart = make([]int, len(counts)+1)
	next := counts
	for k, key := range keys {
		f := int32(key)
		order[k], rank[f] = f, int32(k)
		p.cellStart[k+1] = p.cellStart[k] + counts[f]
		next[f] = p.cellStart[k]
	}
	p.cells = make([]dense.Cell, len(b.Cells))
	for _, c := range b.Cells {
		at := &next[c.Group]
		c.Group = rank[c.Group]
		p.cells[*at] = c
		*at++
	}
	return order
}

// localize numbers the block's unknowns afresh if they are few enough for
// shorter rows to make up for scattering them.
func (p *plan) localize(forms *sparse.Matrix) {
	used := make([]bool, forms.Cols)
	forms.Mark(used)
	unknowns, place := sparse.Compact(used)
	if len(unknowns) > 0 {
		p.width = int(unknowns[len(unknowns)-1]) + 1
	}
	if scatterCost*len(unknowns) < p.width {
		p.width, p.unknowns = len(unknowns), unknowns
		forms = forms.Renumber(place, p.width)
	}
	forms.Cols = p.width
	p.forms, p.links = forms, make([]dense.Link, 0, len(forms.Index))
	for f := range forms.Rows() {
		index, value := forms.Row(f)
		for k, j := range index {
			p.links = append(p.links, dense.Link{To: j, From: int32(f), Weight: value[k]})
		}
	}
}

func (p *plan) listRows() {
	count := p.forms.Rows()
	p.rows = sparse.New(p.size, 2*len(p.cells), 2*len(p.cells))
	p.rowStart, p.rowNumber = make([]int, count+1), make([]int32, 0, 2*len(p.cells))
	var keys []uint64 // row, column and cell, packed so that they sort fast
	const cellBits, sideBits = 32, 16
	for f := range count {
		cells := p.cells[p.cellStart[f]:p.cellStart[f+1]]
		keys = keys[:0]
		for k, c := range cells {
			keys = append(keys, (uint64(c.Row)<<sideBits|uint64(c.Col))<<cellBits|uint64(k))
			if c.Row != c.Col {
				keys = append(keys, (uint64(c.Col)<<sideBits|uint64(c.Row))<<cellBits|uint64(k))
			}
		}
		slices.Sort(keys)
		for k, key := range keys {
			row, col, weight := int32(key>>(cellBits+sideBits)), int32(uint16(key>>cellBits)), cells[uint32(key)].Weight
			if row == col {
				weight *= 2
			}
			p.rows.Add(col, weight)
			if k+1 == len(keys) || int32(keys[k+1]>>(cellBits+sideBits)) != row {
				p.rows.EndRow()
				p.rowNumber = append(p.rowNumber, row)
			}
		}
		p.rowStart[f+1] = p.rows.Rows()
	}
}

// depth returns the number of nonzero rows of E_f.
func (p *plan) depth(f int) int { return p.rowStart[f+1] - p.rowStart[f] }
