package local

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/blv-lang/blv/runtime/internal/qp"
	"github.com/blv-lang/blv/runtime/internal/scaled"
)

// Project moves x onto the constraints by shortest Newton steps, none over longest, and
// reports whether it got there. A constraint holds when it fails by no more than the
// rounding of its own terms. A fixed tolerance would not do: near a cusp, a
// violation of 1e-12 is a distance of 1e-4.
func Project(ctx context.Context, constraints []scaled.Constraint, x []float64, longest float64) bool {
	const (
		steps    = 80 // convergence is linear at a singular point
		rounding = 4e-15
		// A step this short says that the constraints meet, to working precision.
		negligible = 1e-13
	)
	identity, _ := qp.Cholesky(nil, len(x), 1)
	origin := make([]float64, len(x))
	for range steps {
		rows, holds := make([]qp.Row, 0, len(constraints)), true
		for _, c := range constraints {
			if c.Use == scaled.Implied {
				continue
			}
			allowance := rounding * c.Poly.SizeAt(x)
			holds = holds && c.Violation(x) <= allowance
			rows = appendBand(rows, qp.Linearised(c, x), allowance/2)
		}
		if holds {
			return true
		}
		move := qp.Definite(identity, origin, rows, negligible/1e4)
		distance := floats.Norm(move.X, math.Inf(1))
		if move.Status != qp.Solved || !(distance < longest) || ctx.Err() != nil {
			return false
		}
		floats.Add(x, move.X)
		if distance < negligible {
			return true
		}
	}
	return false
}

// appendBand adds the row as inequalities of unit normal, loosened so that
// dependent rows do not contradict each other through rounding.
func appendBand(rows []qp.Row, row qp.Row, allowance float64) []qp.Row {
	length := floats.Norm(row.Normal, 2)
	if length == 0 {
		length = math.SmallestNonzeroFloat32
	}
	floats.Scale(1/length, row.Normal)
	rows = append(rows, qp.Row{Normal: row.Normal, Constant: (allowance + row.Constant) / length})
	if row.Equality {
		opposite := floats.ScaleTo(make([]float64, len(row.Normal)), -1, row.Normal)
		rows = append(rows, qp.Row{Normal: opposite, Constant: (allowance - row.Constant) / length})
	}
	return rows
}
