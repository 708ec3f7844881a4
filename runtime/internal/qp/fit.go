package qp

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Fit returns the weights w that minimize |target - Σ w·column|²/2 + costs·w,
// nonnegative unless free. The columns have length at most 1, and may be dependent.
func Fit(target []float64, columns [][]float64, costs []float64, free []bool) []float64 {
	const ridge, refinements = 1e-9, 2
	n := len(columns)
	gram, linear := make([]float64, n*n), make([]float64, n)
	var rows []Row
	for i, a := range columns {
		for j, b := range columns {
			gram[i*n+j] = floats.Dot(a, b)
		}
		linear[i] = costs[i] - floats.Dot(a, target)
		if !free[i] {
			rows = append(rows, Row{Normal: make([]float64, n)})
			rows[len(rows)-1].Normal[i] = 1
		}
	}
	weights := make([]float64, n)
	factor, ok := Cholesky(gram, n, ridge)
	for step := 0; ok && step < refinements; step++ {
		solution := Definite(factor, floats.AddScaledTo(make([]float64, n), linear, -ridge, weights), rows, roundingLevel)
		if solution.Status != Solved || slices.ContainsFunc(solution.X, math.IsNaN) {
			break
		}
		weights = solution.X
	}
	for i, w := range weights {
		if w < 10*roundingLevel && !free[i] {
			weights[i] = 0
		}
	}
	return weights
}
