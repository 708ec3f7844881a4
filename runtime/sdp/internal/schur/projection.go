package schur

import (
	"github.com/blv-lang/blv/runtime/internal/dense"
	"github.com/blv-lang/blv/runtime/sdp/internal/sparse"
)

// panelWidth is the number of rows or columns that a projection takes at a time.
const panelWidth = 64

// projection sets the upper triangle of outer to Basisᵀ·inner·Basis, from that
// of inner, which it may overwrite.
type projection struct {
	outer, inner dense.Matrix
	cost         float64
	// The basis is held in one of two forms.
	columns *sparse.Matrix // Basisᵀ
	basis   dense.Matrix
	scratch [][]float64
}

func newProjection(outer, inner dense.Matrix, basis *sparse.Matrix, threads int) *projection {
	bySparse, byDense := projectionCosts(inner.Rows, outer.Rows, len(basis.Index))
	p := &projection{outer: outer, inner: inner, cost: min(bySparse, byDense)}
	if byDense < bySparse {
		p.basis, p.scratch = dense.New(inner.Rows, outer.Rows), [][]float64{make([]float64, 2*panelWidth*outer.Rows)}
		for i := range inner.Rows {
			basis.AddRow(p.basis.Row(i), 1, i)
		}
		return p
	}
	p.columns = basis.Transpose()
	for range threads {
		p.scratch = append(p.scratch, make([]float64, (inner.Rows+panelWidth)*panelWidth))
	}
	return p
}

func (p *projection) run(team *dense.Team) {
	if p.columns == nil {
		p.runDense(team)
		return
	}
	dense.Mirror(p.inner)
	team.For(p.cost*flopsPerCycle).Run((p.outer.Rows+panelWidth-1)/panelWidth, p)
}

// runDense writes inner as U + Uᵀ with U upper triangular, which halves the work.
func (p *projection) runDense(team *dense.Team) {
	u, t := p.inner.Rows, p.outer.Rows
	team.Clear(p.outer)
	for first := 0; first < u && !team.Cancelled(); first += 2 * panelWidth {
		rows := min(2*panelWidth, u-first)
		band, product := p.inner.View(first, first, rows, u-first), dense.Shape(rows, t, p.scratch[0])
		for i := range rows {
			clear(band.Row(i)[:i])
			band.Row(i)[i] /= 2
		}
		team.Gemm(product, 1, band, p.basis.View(first, 0, u-first, t), 0)
		team.GemmT(p.outer, 1, p.basis.View(first, 0, rows, t), product, 1)
	}
	team.Fold(p.outer)
}

// Do computes one panel of columns by sparse products.
func (p *projection) Do(member *dense.Team, part int) {
	first := part * panelWidth
	width := min(panelWidth, p.outer.Rows-first)
	scratch := p.scratch[member.Index()]
	panel := dense.Shape(p.inner.Rows, width, scratch[panelWidth*panelWidth:]) // of inner·Basis
	for u := 0; u < p.inner.Rows; u += panelWidth {
		step := dense.Shape(width, min(panelWidth, p.inner.Rows-u), scratch)
		strip := p.inner.View(0, u, p.inner.Rows, step.Cols)
		for k := range width {
			index, value := p.columns.Row(first + k)
			dense.Combine(step.Row(k), 0, strip, index, value)
		}
		dense.Transpose(panel.View(u, 0, step.Cols, width), step)
	}
	for i := range first + width {
		index, value := p.columns.Row(i)
		dense.Combine(p.outer.Row(i)[first:first+width], 0, panel, index, value)
	}
}
