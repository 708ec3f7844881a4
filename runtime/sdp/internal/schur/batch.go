package schur

import (
	"slices"

	"github.com/blv-lang/blv/runtime/internal/dense"
)

// batch is up to dense.Lanes consecutive forms of a block, whose rows of the
// complement are computed together.
type batch struct {
	*plan
	first, end int
	depth      int // the most nonzero rows of any of the forms
	method     method
	cost       float64
	out        int // where its rows go in Complement.rows
}

// method is a way to pair forms.
type method int

const (
	cellByCell method = iota // for forms of very few cells
	inLanes                  // for sparse forms
	byProduct                // for forms that meet most of the block's cells
)

func newBatch(p *plan, first int) batch {
	b := batch{plan: p, first: first, end: min(first+dense.Lanes, p.forms.Rows())}
	products := 0.0
	for f := first; f < b.end; f++ {
		b.depth = max(b.depth, p.depth(f))
		products += productCost(p.size, p.depth(f), p.cellStart[f+1])
	}
	before, cells := p.cellStart[first], p.cellStart[b.end]
	costs := []float64{
		cellByCell: cellCost(cells-before, (before+cells+1)/2),
		inLanes:    laneCost(p.size, b.depth, cells),
		byProduct:  products,
	}
	b.cost = slices.Min(costs)
	b.method = method(slices.Index(costs, b.cost))
	return b
}

// scratch is one thread's working memory.
type scratch struct {
	left, right, p, q []float64
	byForm, byUnknown []float64 // lane vectors
}

// scratchSize is what a set of batches needs of a scratch.
type scratchSize struct{ factor, packed, forms, width int }

func (s *scratchSize) include(b *batch) {
	var factor, packed int
	switch b.method {
	case inLanes:
		factor, packed = b.size*b.depth*dense.Lanes, b.size*b.depth*dense.Lanes
	case byProduct:
		factor, packed = b.size*b.depth, b.size*b.size
	}
	*s = scratchSize{max(s.factor, factor), max(s.packed, packed), max(s.forms, b.end), max(s.width, b.width)}
}

func (s scratchSize) allocate() scratch {
	return scratch{
		left: make([]float64, s.factor), right: make([]float64, s.factor),
		p: make([]float64, s.packed), q: make([]float64, s.factor),
		byForm: make([]float64, s.forms*dense.Lanes), byUnknown: make([]float64, s.width*dense.Lanes),
	}
}

// compute sets row f-first of out to Σ_g ⟨E_g, Z·E_f·W⟩·(form g), over g up to
// f. The term g = f counts half, since the result is added to its transpose.
func (b *batch) compute(out, z, w dense.Matrix, s *scratch, team *dense.Team) {
	byForm, byUnknown := s.byForm[:b.end*dense.Lanes], s.byUnknown[:b.width*dense.Lanes]
	clear(byForm)
	switch b.method {
	case cellByCell:
		b.pairCells(byForm, z.Data, w.Data)
	case inLanes:
		b.pairInLanes(z, w, s)
	case byProduct:
		b.pairByProduct(z, w, s, team)
	}
	for g := b.first; g < b.end; g++ {
		lane := g - b.first
		clear(byForm[g*dense.Lanes:][:lane])
		byForm[g*dense.Lanes+lane] /= 2
	}
	clear(byUnknown)
	dense.Spread(byUnknown, byForm, b.links[:b.forms.Start[b.end]])
	dense.Transpose(out, dense.Matrix{Rows: b.width, Cols: out.Rows, Stride: dense.Lanes, Data: byUnknown})
}

func (b *batch) pairCells(byForm, z, w []float64) {
	n := b.size
	for _, c := range b.cells[b.cellStart[b.first]:b.cellStart[b.end]] {
		zRow, zCol, wRow, wCol := z[int(c.Row)*n:][:n], z[int(c.Col)*n:][:n], w[int(c.Row)*n:][:n], w[int(c.Col)*n:][:n]
		out := byForm[int(c.Group)-b.first:]
		for _, d := range b.cells[:b.cellStart[c.Group+1]] {
			i, j := d.Row, d.Col
			out[d.Group*dense.Lanes] += c.Weight * d.Weight * (zRow[i]*wCol[j] + zRow[j]*wCol[i] + zCol[i]*wRow[j] + zCol[j]*wRow[i])
		}
	}
}

// factors writes the k-th nonzero row of E_f·W to right, and the matching row
// of Z to left. Then Z·E_f·W is the sum over k of their outer products.
func (p *plan) factors(left, right []float64, f, k int, z, w dense.Matrix) {
	row := p.rowStart[f] + k
	copy(left, z.Row(int(p.rowNumber[row])))
	index, value := p.rows.Row(row)
	dense.Combine(right, 0, w, index, value)
}

// isFull reports whether E_f is better multiplied as a dense matrix.
func (p *plan) isFull(f int) bool {
	return denseShare*(p.rows.Start[p.rowStart[f+1]]-p.rows.Start[p.rowStart[f]]) > p.size*p.depth(f) && p.depth(f) > dense.Lanes
}

// fullFactors does what factors does, for every row at once.
func (p *plan) fullFactors(left, right dense.Matrix, f int, z, w dense.Matrix, team *dense.Team) {
	clear(left.Data)
	for k := range left.Rows {
		p.rows.AddRow(left.Row(k), 1, p.rowStart[f]+k)
	}
	team.Gemm(right, 1, left, w, 0)
	for k := range left.Rows {
		copy(left.Row(k), z.Row(int(p.rowNumber[p.rowStart[f]+k])))
	}
}

func (b *batch) pairInLanes(z, w dense.Matrix, s *scratch) {
	height := b.depth * dense.Lanes
	left, right := dense.Shape(height, b.size, s.left), dense.Shape(height, b.size, s.right)
	for i := range height {
		if f, k := b.first+i%dense.Lanes, i/dense.Lanes; f < b.end && k < b.plan.depth(f) {
			b.factors(left.Row(i), right.Row(i), f, k, z, w)
		} else {
			clear(left.Row(i))
			clear(right.Row(i))
		}
	}
	p, q := dense.Shape(b.size, height, s.p), dense.Shape(b.size, height, s.q)
	dense.Transpose(p, left)
	dense.Transpose(q, right)
	dense.Pairs(s.byForm, p, q, b.cells[:b.cellStart[b.end]])
}

func (b *batch) pairByProduct(z, w dense.Matrix, s *scratch, team *dense.Team) {
	n := b.size
	product := dense.Shape(n, n, s.p)
	for f := b.first; f < b.end; f++ {
		depth := b.plan.depth(f)
		left, right := dense.Shape(depth, n, s.left), dense.Shape(depth, n, s.right)
		if b.isFull(f) {
			b.fullFactors(left, right, f, z, w, team)
		} else {
			for k := range depth {
				b.factors(left.Row(k), right.Row(k), f, k, z, w)
			}
		}
		team.GemmT(product, 1, left, right, 0)
		out, t := s.byForm[f-b.first:], product.Data
		for g := range f + 1 {
			sum := 0.0
			for _, c := range b.cells[b.cellStart[g]:b.cellStart[g+1]] {
				sum += c.Weight * (t[int(c.Row)*n+int(c.Col)] + t[int(c.Col)*n+int(c.Row)])
			}
			out[g*dense.Lanes] = sum
		}
	}
}
