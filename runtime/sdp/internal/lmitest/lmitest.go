// Package lmitest writes small programs for tests.
package lmitest

import (
	"math"

	"github.com/blv-lang/blv/runtime/internal/dense"
	"github.com/blv-lang/blv/runtime/sdp/internal/lmi"
	"github.com/blv-lang/blv/runtime/sdp/internal/sparse"
)

// Rows returns the sparse matrix with the given rows.
func Rows(cols int, rows ...[]float64) *sparse.Matrix {
	m := sparse.New(cols, len(rows), 0)
	for _, row := range rows {
		for j, v := range row {
			if v != 0 {
				m.Add(int32(j), v)
			}
		}
		m.EndRow()
	}
	return m
}

// Block returns Σ u[i]·matrices[i], for symmetric row-major matrices. Each
// position that is not zero has a form of its own.
func Block(matrices ...[]float64) lmi.Block {
	n := int(math.Sqrt(float64(len(matrices[0]))))
	b := lmi.Block{Size: n}
	var forms [][]float64
	for row := range n {
		for col := row; col < n; col++ {
			form := make([]float64, len(matrices))
			for i, m := range matrices {
				form[i] = m[row*n+col]
			}
			if dense.MaxAbs(form) == 0 {
				continue
			}
			cell := dense.Cell{Row: int32(row), Col: int32(col), Group: int32(len(forms)), Weight: 1}
			if row == col {
				cell.Weight = 0.5
			}
			b.Cells, forms = append(b.Cells, cell), append(forms, form)
		}
	}
	b.Forms = Rows(len(matrices), forms...)
	return b
}

// Program returns: minimise cost·t where constant + Σ t[i]·matrices[i] ⪰ 0.
func Program(cost, constant []float64, matrices ...[]float64) *lmi.Program {
	return &lmi.Program{Cost: cost, Constant: constant, Linear: Rows(len(cost)), Blocks: []lmi.Block{Block(matrices...)}}
}
