package schur

import (
	"slices"

	"github.com/blv-lang/blv/runtime/internal/dense"
	"github.com/blv-lang/blv/runtime/sdp/internal/lmi"
	"github.com/blv-lang/blv/runtime/sdp/internal/sparse"
)

// The costs below are rough counts of processor cycles with AVX2. They choose
// between methods that give the same result, so only speed rests on them.
const (
	// scatterCost is how many elements of a dense row can be added in the time
	// of one scattered element.
	scatterCost = 3
	// flopsPerCycle converts to the unit of dense.Team.For.
	flopsPerCycle = 12
	// The multiply-adds in a cycle of dense.Combine and of a matrix product.
	combineRate = 2.5
	productRate = 7.0
)

// cellCost is the cost of pairing two sets of cells one by one.
func cellCost(these, those int) float64 { return float64(these) * float64(10+8*those) }

// laneCost is the cost of pairing a batch of forms, with up to depth nonzero
// rows each, with the given number of cells by dense.Pairs.
func laneCost(size, depth, cells int) float64 {
	return float64(cells)*float64(4+5*depth) + float64(dense.Lanes*depth*(60+size)) + 150
}

// productCost is the cost of the same for one form, by a matrix product.
func productCost(size, depth, cells int) float64 {
	return float64(size*size)*(0.3+float64(depth)/productRate) + 3*float64(cells) + float64(60*depth+150)
}

// mappingCost is the cost of carrying a block from its forms, which have the
// given number of terms in all, to width unknowns.
func mappingCost(forms, terms, width int) float64 {
	return float64(terms)*(float64(forms)/6+float64(width)/3) + float64(forms)*float64(width)
}

// blockCost estimates the whole cost of a block from the number of cells in
// each form. It sorts counts.
func blockCost(size int, counts []int, terms, width int) float64 {
	slices.Sort(counts)
	cost, cells := mappingCost(len(counts), terms, width), 0
	for _, count := range counts {
		cells += count
		depth := min(size, 2*count)
		cost += min(cellCost(count, cells), laneCost(size, depth, cells)/dense.Lanes, productCost(size, depth, cells))
	}
	return cost
}

// projectionCosts returns the cost of Basisᵀ·M·Basis, for an inner×outer basis
// with the given number of entries, by sparse and by dense products.
func projectionCosts(inner, outer, entries int) (bySparse, byDense float64) {
	u, t := float64(inner), float64(outer)
	return float64(entries)/combineRate*(u+t/2) + 2*u*u + u*t, u*t*(u/2+t)/productRate + u*u + t*t
}

// ProjectionPays reports whether it is cheaper to assemble the blocks in their
// own unknowns and project the result than to substitute the basis into them.
func ProjectionPays(blocks []lmi.Block, basis *sparse.Matrix) bool {
	used := make([]bool, basis.Rows())
	var kept, substituted float64
	for _, b := range blocks {
		b.Forms.Mark(used)
		terms := 0
		for f := range b.Forms.Rows() {
			index, _ := b.Forms.Row(f)
			filled := 0
			for _, j := range index {
				filled += basis.Start[j+1] - basis.Start[j]
			}
			terms += min(filled, basis.Cols)
		}
		kept += mappingCost(b.Forms.Rows(), len(b.Forms.Index), basis.Rows())
		substituted += mappingCost(b.Forms.Rows(), terms, basis.Cols)
	}
	inner, terms := 0, 0
	for j, ok := range used {
		if ok {
			inner++
			terms += basis.Start[j+1] - basis.Start[j]
		}
	}
	bySparse, byDense := projectionCosts(inner, basis.Cols, terms)
	return kept*float64(inner)/float64(basis.Rows())+min(bySparse, byDense) < substituted
}
