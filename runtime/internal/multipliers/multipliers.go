// Package multipliers finds the followers' KKT multipliers at a point, for the report. No claim rests on them.
package multipliers

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/optimality"
	"github.com/blv-lang/blv/runtime/internal/qp"
	"github.com/blv-lang/blv/runtime/internal/simplex"
	"github.com/blv-lang/blv/runtime/internal/statement"
)

// At returns a multiplier for each constraint of a statement. An active one gets NaN if its group's stationarity has no solution.
func At(ctx context.Context, s *statement.Statement, point statement.Point) []float64 {
	all := make([]float64, len(s.Constraints))
	gradients := make([]map[int]poly.Poly, len(s.Followers))
	for k, f := range s.Followers {
		gradients[k] = exact.Gradient(f.Objective, s.OwnedBy(k))
	}
	for _, g := range optimality.Groups(s) {
		// A constraint is active if it is so to all the digits that the point has.
		for _, tight := range []float64{1e-30, 1e-13} {
			b := newBalance(s, g, gradients[g.Follower], point, tight)
			weights, balanced := b.solve(ctx)
			for k, j := range b.active {
				if all[j] = weights[k]; !balanced {
					all[j] = math.NaN()
				}
			}
			if balanced {
				break
			}
		}
	}
	return all
}

// balance is one group's stationarity: slope = Σ weight·column, with each row scaled by its largest entry.
type balance struct {
	active       []int
	free         []bool
	columns      [][]simplex.Entry // an entry's Column is its row
	slope, sizes []float64
}

func newBalance(s *statement.Statement, g optimality.Group, gradient map[int]poly.Poly, point statement.Point, tight float64) *balance {
	const rounding = 1e-9
	b := &balance{slope: make([]float64, len(g.Variables)), sizes: make([]float64, len(g.Variables))}
	largest := make([]float64, len(g.Variables))
	for _, j := range g.Constraints {
		c := s.Constraints[j]
		if !c.Equality && point.Value(c.Poly).Float() > tight*point.Size(c.Poly).Float() {
			continue
		}
		var column []simplex.Entry
		for v, derivative := range exact.Gradient(c.Poly, s.OwnedBy(g.Follower)) {
			row, isOurs := slices.BinarySearch(g.Variables, v)
			if entry := point.Value(derivative).Float(); isOurs && math.Abs(entry) > min(rounding, math.Sqrt(tight))*point.Size(derivative).Float() {
				column, largest[row] = append(column, simplex.Entry{Column: row, Value: entry}), max(largest[row], math.Abs(entry))
			}
		}
		slices.SortFunc(column, func(a, b simplex.Entry) int { return a.Column - b.Column })
		b.active, b.free, b.columns = append(b.active, j), append(b.free, c.Equality), append(b.columns, column)
	}
	for row, v := range g.Variables {
		if largest[row] == 0 {
			largest[row] = 1
		}
		b.slope[row], b.sizes[row] = point.Value(gradient[v]).Float()/largest[row], point.Size(gradient[v]).Float()/largest[row]
	}
	for _, column := range b.columns {
		for i, e := range column {
			column[i].Value /= largest[e.Column]
		}
	}
	return b
}

// solve takes the least multipliers of a small group, and any of a large one.
func (b *balance) solve(ctx context.Context) (weights []float64, balanced bool) {
	const unbalanced, mostDense = 1e-6, 200
	if len(b.active) == 0 {
		return nil, floats.Norm(b.slope, 2) <= unbalanced*floats.Norm(b.sizes, 2)
	}
	if len(b.active) <= mostDense {
		weights = b.leastSquares()
	} else {
		weights = b.vertex(ctx)
	}
	left := slices.Clone(b.slope)
	for k, column := range b.columns {
		for _, e := range column {
			left[e.Column] -= weights[k] * e.Value
		}
	}
	return weights, floats.Norm(left, 2) <= unbalanced*floats.Norm(b.sizes, 2)
}

func (b *balance) leastSquares() []float64 {
	scale := max(floats.Norm(b.slope, 2), math.SmallestNonzeroFloat32)
	dense, lengths := make([][]float64, len(b.columns)), make([]float64, len(b.columns))
	for k, column := range b.columns {
		dense[k] = make([]float64, len(b.slope))
		for _, e := range column {
			dense[k][e.Column] = e.Value
		}
		lengths[k] = max(floats.Norm(dense[k], 2), math.SmallestNonzeroFloat32)
		floats.Scale(1/lengths[k], dense[k])
	}
	weights := qp.Fit(floats.ScaleTo(make([]float64, len(b.slope)), 1/scale, b.slope), dense, make([]float64, len(dense)), b.free)
	for k := range weights {
		weights[k] *= scale / lengths[k]
	}
	return weights
}

func (b *balance) vertex(ctx context.Context) []float64 {
	lp, rows := simplex.New(len(b.columns)), make([][]simplex.Entry, len(b.slope))
	for k, column := range b.columns {
		if !b.free[k] {
			lp.SetBounds(k, 0, math.Inf(1))
			lp.SetCost(k, 1)
		}
		for _, e := range column {
			rows[e.Column] = append(rows[e.Column], simplex.Entry{Column: k, Value: e.Value})
		}
	}
	for row, entries := range rows {
		lp.AddRow(entries, b.slope[row], b.slope[row])
	}
	lp.Solve(ctx, simplex.Limits{Cutoff: math.Inf(1)})
	return slices.Clone(lp.X())
}
