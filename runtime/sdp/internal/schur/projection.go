package schur

import (
	"github.com/blv-lang/blv/runtime/internal/dense"
	"github.com/blv-lang/blv/runtime/sdp/internal/sparse"
)

// panelWidth is the number of columns of the result in one part of a
// projection, and of the inner matrix in one step of a part.
const panelWidth = 64

// projection sets the upper triangle of outer to Basisᵀ·inner·Basis.
type projection struct {
	outer, inner dense.Matrix
	columns      *sparse.Matrix // Basisᵀ
	scratch      [][]float64
}

func newProjection(outer, inner dense.Matrix, basis *sparse.Matrix, threads int) *projection {
	p := &projection{outer: outer, inner: inner, columns: basis.Transpose()}
	for range threads {
		p.scratch = append(p.scratch, make([]float64, (inner.Rows+panelWidth)*panelWidth))
	}
	return p
}

func (p *projection) run(team *dense.Team) {
	dense.Mirror(p.inner)
	cost := projectionCost(p.inner.Rows, p.outer.Rows, len(p.columns.Index))
	team.For(cost*flopsPerCycle).Run((p.outer.Rows+panelWidth-1)/panelWidth, p)
}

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
