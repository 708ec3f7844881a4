package runtime

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/internal/qp"
	"github.com/blv-lang/blv/runtime/internal/scaled"
	"github.com/blv-lang/blv/runtime/internal/system"
)

// multipliers returns those of the labelled lower constraints, as written.
func (r *run) multipliers(point system.Point) []Value {
	constraints := r.model.Lower.Constraints
	if !slices.ContainsFunc(constraints, func(c bytecode.Constraint) bool { return c.Label != "" }) {
		return nil
	}
	var values []Value
	for j, multiplier := range r.fitMultipliers(point.Floats(), true) {
		c := constraints[j]
		if c.Label == "" {
			continue
		}
		if len(values) == 0 || values[len(values)-1].Name != c.Label {
			values = append(values, Value{Name: c.Label, Vector: c.Element > 0})
		}
		last := &values[len(values)-1]
		last.Elements = append(last.Elements, multiplier)
	}
	return values
}

// fitMultipliers solves the model's own stationarity at the point, perhaps keeping
// the prices that the leader chose. An active constraint gets NaN if there is no solution.
func (r *run) fitMultipliers(point []float64, keepPrices bool) []float64 {
	const tight, unbalanced, mostActive = 1e-9, 1e-6, 2000
	constraints := r.model.Lower.Constraints
	multipliers, priced := make([]float64, len(constraints)), make([]bool, len(constraints))
	objective := scaled.Round(r.bound(r.model.Lower.Objective))
	if r.model.Lower.Maximize {
		objective = objective.Times(-1)
	}
	for v, variable := range r.model.Variables {
		if j := variable.Prices; variable.Role == bytecode.Dual && keepPrices {
			multipliers[j], priced[j] = point[v], true
			objective = append(objective, scaled.Round(r.bound(constraints[j].Poly)).Times(-point[v])...)
		}
	}
	var active []int
	var rows []scaled.Poly
	for j, c := range constraints {
		p := scaled.Round(r.bound(c.Poly))
		if !priced[j] && (c.Equality || p.At(point) <= tight*(p.SizeAt(point)+1e-6*p.Norm())) {
			active, rows = append(active, j), append(rows, p)
		}
	}
	if len(active) > mostActive {
		for _, j := range active {
			multipliers[j] = math.NaN()
		}
		return multipliers
	}
	slope, sizes := r.followerGradient(objective, point)
	columns, free := make([][]float64, len(active)), make([]bool, len(active))
	for k, j := range active {
		var size []float64
		columns[k], size = r.followerGradient(rows[k], point)
		if floats.Norm(columns[k], 2) <= tight*floats.Norm(size, 2) {
			clear(columns[k])
		}
		free[k] = constraints[j].Equality
	}
	lengths := equilibrate(columns, slope, sizes)
	scale := max(floats.Norm(sizes, 2), math.SmallestNonzeroFloat32)
	floats.Scale(1/scale, slope)
	weights := qp.Fit(slope, columns, make([]float64, len(active)), free)
	for k, weight := range weights {
		floats.AddScaled(slope, -weight, columns[k])
	}
	for k, j := range active {
		if multipliers[j] = weights[k] * scale / lengths[k]; floats.Norm(slope, 2) > unbalanced {
			multipliers[j] = math.NaN()
		}
	}
	return multipliers
}

// followerGradient returns p's gradient in y, and the size of the terms in each entry.
func (r *run) followerGradient(p scaled.Poly, point []float64) (gradient, sizes []float64) {
	gradient, sizes = make([]float64, len(point)), make([]float64, len(point))
	p.AddGradient(gradient, point, 1)
	magnitudes, terms := slices.Clone(point), slices.Clone(p)
	for i, value := range point {
		magnitudes[i] = math.Abs(value)
	}
	for i, t := range terms {
		terms[i].Coefficient = math.Abs(t.Coefficient)
	}
	terms.AddGradient(sizes, magnitudes, 1)
	for v, variable := range r.model.Variables {
		if variable.Role != bytecode.Follower {
			gradient[v], sizes[v] = 0, 0
		}
	}
	return gradient, sizes
}

// equilibrate scales each row by the columns' largest entry in it, and then each column to length 1, which it returns.
func equilibrate(columns [][]float64, others ...[]float64) (lengths []float64) {
	for i := range others[0] {
		largest := 0.0
		for _, column := range columns {
			largest = max(largest, math.Abs(column[i]))
		}
		for _, column := range slices.Concat(columns, others) {
			if largest > 0 {
				column[i] /= largest
			}
		}
	}
	for _, column := range columns {
		length := max(floats.Norm(column, 2), math.SmallestNonzeroFloat32)
		floats.Scale(1/length, column)
		lengths = append(lengths, length)
	}
	return lengths
}
