// Package qp solves dense linear and convex quadratic programs.
//
// The core is the dual active-set method of Goldfarb and Idnani (1983), which
// needs a positive definite Hessian; proximal steps extend it to semidefinite
// ones. It ends on a vertex or face exactly, which an interior method does not.
package qp

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Row is the constraint Normal·x + Constant ≥ 0, or = 0.
type Row struct {
	Normal   []float64
	Constant float64
	Equality bool
}

// Status is how a solve ended.
type Status uint8

// The statuses.
const (
	Solved Status = iota
	Infeasible
	Failed
)

// Solution has a multiplier for each row. For an infeasible program they are a
// combination of the rows with no normal and a negative constant.
type Solution struct {
	Status      Status
	X           []float64
	Multipliers []float64
}

// dependent is the sine of the angle below which a normal counts as spanned by the active ones.
const dependent = 1e-13

type activeSet struct {
	// The rows of basis are orthonormal in the Hessian's metric, and the first
	// len(rows) of them span the active normals. triangle[k] has the
	// coordinates of the k-th active normal in that basis.
	basis, triangle [][]float64
	rows            []int
	weights         []float64
	x               []float64
}

// Definite minimizes x·Hx/2 + linear·x, given H's Cholesky factor. A row is
// met if it fails by at most tolerance.
func Definite(factor Factor, linear []float64, rows []Row, tolerance float64) Solution {
	s := &activeSet{basis: factor.inverse(), x: slices.Clone(linear)}
	factor.Solve(s.x)
	floats.Scale(-1, s.x)
	signs := make([]float64, len(rows))
	for range 20*(len(rows)+len(linear)) + 20 {
		worst, value := s.mostViolated(rows, tolerance)
		if worst < 0 {
			return Solution{Solved, s.x, s.multipliers(s.weights, signs)}
		}
		// An equality acts as whichever of its two inequalities is violated.
		signs[worst] = -math.Copysign(1, value)
		normal := floats.ScaleTo(make([]float64, len(linear)), signs[worst], rows[worst].Normal)
		if ray, blocked := s.enforce(worst, normal, -math.Abs(value), rows); blocked {
			multipliers := s.multipliers(ray, signs)
			multipliers[worst] = signs[worst]
			return Solution{Infeasible, s.x, multipliers}
		}
	}
	return Solution{Failed, s.x, make([]float64, len(rows))}
}

func (s *activeSet) mostViolated(rows []Row, tolerance float64) (worst int, value float64) {
	worst = -1
	for i, row := range rows {
		v := floats.Dot(row.Normal, s.x) + row.Constant
		if (v < 0 || row.Equality) && math.Abs(v) > max(tolerance, math.Abs(value)) && !slices.Contains(s.rows, i) {
			worst, value = i, v
		}
	}
	return worst, value
}

func (s *activeSet) multipliers(weights, signs []float64) []float64 {
	multipliers := make([]float64, len(signs))
	for k, row := range s.rows {
		multipliers[row] = signs[row] * weights[k]
	}
	return multipliers
}

// enforce moves until the row, whose value is negative, is active. If no move
// can, it returns the weights of the active rows that contradict it.
func (s *activeSet) enforce(row int, normal []float64, value float64, rows []Row) (ray []float64, blocked bool) {
	coordinates := make([]float64, len(s.x))
	for weight := 0.0; ; {
		for i, b := range s.basis {
			coordinates[i] = floats.Dot(b, normal)
		}
		active := len(s.rows)
		change := s.weightChange(coordinates[:active])
		length, leaving := s.firstToLeave(change, rows)
		free := floats.Dot(coordinates[active:], coordinates[active:])
		if free > dependent*dependent*floats.Dot(coordinates, coordinates) {
			if full := -value / free; full <= length {
				length, leaving = full, -1
			}
			for i := active; i < len(s.x); i++ {
				floats.AddScaled(s.x, length*coordinates[i], s.basis[i])
			}
			value += length * free
		} else if leaving < 0 {
			return change, true
		}
		floats.AddScaled(s.weights, length, change)
		weight += length
		if leaving < 0 {
			s.add(row, weight, coordinates)
			return nil, false
		}
		s.drop(leaving)
	}
}

// weightChange returns how the active weights move per unit of the entering row's.
func (s *activeSet) weightChange(coordinates []float64) []float64 {
	change := floats.ScaleTo(make([]float64, len(coordinates)), -1, coordinates)
	for k := len(change) - 1; k >= 0; k-- {
		change[k] /= s.triangle[k][k]
		floats.AddScaled(change[:k], -change[k], s.triangle[k][:k])
	}
	return change
}

func (s *activeSet) firstToLeave(change []float64, rows []Row) (length float64, leaving int) {
	length, leaving = math.Inf(1), -1
	noise := dependent * floats.Norm(change, 1)
	for k, c := range change {
		if c < -noise && !rows[s.rows[k]].Equality && s.weights[k]/-c < length {
			length, leaving = max(0, s.weights[k]/-c), k
		}
	}
	return length, leaving
}

func (s *activeSet) add(row int, weight float64, coordinates []float64) {
	active := len(s.rows)
	for i := len(coordinates) - 1; i > active; i-- {
		s.rotate(i-1, [][]float64{coordinates})
	}
	s.triangle = append(s.triangle, coordinates)
	s.rows, s.weights = append(s.rows, row), append(s.weights, weight)
}

func (s *activeSet) drop(k int) {
	s.rows, s.weights = slices.Delete(s.rows, k, k+1), slices.Delete(s.weights, k, k+1)
	s.triangle = slices.Delete(s.triangle, k, k+1)
	for i := k; i < len(s.rows); i++ {
		s.rotate(i, s.triangle[i:])
	}
}

// rotate turns basis vectors i and i+1, and the columns with them, so that the first column's entry i+1 is zero.
func (s *activeSet) rotate(i int, columns [][]float64) {
	a, b := columns[0][i], columns[0][i+1]
	if b == 0 {
		return
	}
	length := math.Hypot(a, b)
	cos, sin := a/length, b/length
	for _, c := range columns {
		c[i], c[i+1] = cos*c[i]+sin*c[i+1], cos*c[i+1]-sin*c[i]
	}
	upper, lower := s.basis[i], s.basis[i+1]
	for j := range upper {
		upper[j], lower[j] = cos*upper[j]+sin*lower[j], cos*lower[j]-sin*upper[j]
	}
}
