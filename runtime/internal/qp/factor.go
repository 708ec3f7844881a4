package qp

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// Factor holds the rows of a lower triangular Cholesky factor. It serves
// matrices so small that gonum's set-up would cost more than the arithmetic.
type Factor [][]float64

// Cholesky factors matrix + shift·I, of order n and stored by rows, and reports
// whether that is positive definite. A nil matrix is zero.
func Cholesky(matrix []float64, n int, shift float64) (Factor, bool) {
	entries := make([]float64, n*n)
	copy(entries, matrix)
	l := make(Factor, n)
	for i := range l {
		row := entries[i*n : i*n+i+1]
		l[i] = row
		for j := range i {
			row[j] = (row[j] - floats.Dot(row[:j], l[j][:j])) / l[j][j]
		}
		pivot := row[i] + shift - floats.Dot(row[:i], row[:i])
		if !(pivot > 0) {
			return nil, false
		}
		row[i] = math.Sqrt(pivot)
	}
	return l, true
}

// Solve overwrites b with the solution of L·Lᵀ·x = b.
func (l Factor) Solve(b []float64) {
	for i, row := range l {
		b[i] = (b[i] - floats.Dot(row[:i], b[:i])) / row[i]
	}
	for i := len(l) - 1; i >= 0; i-- {
		b[i] /= l[i][i]
		floats.AddScaled(b[:i], -b[i], l[i][:i])
	}
}

// inverse returns the full rows of L⁻¹.
func (l Factor) inverse() [][]float64 {
	n := len(l)
	entries, rows := make([]float64, n*n), make([][]float64, n)
	for i, row := range l {
		rows[i] = entries[i*n : (i+1)*n]
		rows[i][i] = 1
		for j, c := range row[:i] {
			if c != 0 {
				floats.AddScaled(rows[i], -c, rows[j])
			}
		}
		floats.Scale(1/row[i], rows[i])
	}
	return rows
}
