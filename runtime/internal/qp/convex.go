package qp

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/blv-lang/blv/runtime/internal/interval"
	"github.com/blv-lang/blv/runtime/internal/scaled"
)

// roundingLevel is the share of the data below which a residual, or a negative
// curvature, cannot be told from zero.
const roundingLevel = 1e-13

// Program is to minimize x·Hx/2 + Linear·x + Constant over the rows, with H semidefinite.
type Program struct {
	Hessian  []float64 // by rows; nil is zero
	Linear   []float64
	Constant float64
	Rows     []Row
	// Box is known to hold every feasible point. It is not enforced.
	Box interval.Box
}

// Quadratic returns the program of an objective alone, and whether that is a convex quadratic.
func Quadratic(objective scaled.Poly, box interval.Box) (*Program, bool) {
	n := len(box)
	origin := make([]float64, n)
	p := &Program{Linear: make([]float64, n), Constant: objective.At(origin), Box: box}
	objective.AddGradient(p.Linear, origin, 1)
	if degree := objective.Degree(); degree != 2 {
		return p, degree < 2
	}
	p.Hessian = make([]float64, n*n)
	objective.AddHessian(p.Hessian, origin, 1)
	size := floats.Norm(p.Hessian, math.Inf(1))
	_, convex := Cholesky(p.Hessian, n, roundingLevel*size+math.SmallestNonzeroFloat64)
	return p, convex
}

// Polyhedron returns the problem's linear constraints and box as rows, and
// whether those are all the constraints that it requires.
func Polyhedron(p *scaled.Problem) (rows []Row, complete bool) {
	origin, complete := make([]float64, len(p.Box)), true
	for _, c := range slices.Concat(p.Constraints, scaled.Bounds(p.Box)) {
		if c.Poly.Degree() <= 1 {
			rows = append(rows, Linearised(c, origin))
		} else if c.Use == scaled.Required {
			complete = false
		}
	}
	return rows, complete
}

// Convex returns the problem as a program, if it is linear or convex quadratic.
func Convex(p *scaled.Problem) (*Program, bool) {
	program, convex := Quadratic(p.Objective, p.Box)
	if convex {
		program.Rows, convex = Polyhedron(p)
	}
	return program, convex
}

// Tangent returns a program that relaxes a convex quadratically constrained
// problem by its tangent planes at a point. It is tight if that is a KKT point.
func Tangent(p *scaled.Problem, point []float64) (*Program, bool) {
	program, convex := Quadratic(p.Objective, p.Box)
	if !convex {
		return nil, false
	}
	program.Rows, _ = Polyhedron(p)
	for _, c := range p.Constraints {
		if c.Use != scaled.Required || c.Poly.Degree() <= 1 {
			continue
		}
		if _, concave := Quadratic(c.Poly.Times(-1), p.Box); c.Equality || !concave {
			return nil, false
		}
		row := Linearised(c, point)
		row.Constant -= floats.Dot(row.Normal, point)
		program.Rows = append(program.Rows, row)
	}
	return program, true
}

// Linearised returns the constraint's first-order model at a point, as a row on the step from there.
func Linearised(c scaled.Constraint, point []float64) Row {
	row := Row{Normal: make([]float64, len(point)), Constant: c.Poly.At(point), Equality: c.Equality}
	c.Poly.AddGradient(row.Normal, point, 1)
	return row
}

// Solve takes proximal steps from the origin, on data of order one. On an
// unbounded program it stops far out, and Bound then proves nothing.
//
// A light proximal weight travels far, but magnifies rounding by its inverse. So
// the weight falls while the steps are long, and the last are heavy.
func (p *Program) Solve() Solution {
	const (
		steps, firstWeight, leastWeight, heavy = 14, 1e-3, 1e-8, 1e-1
		rowTolerance, rounding                 = 1e-12, 1e-14
	)
	n := len(p.Linear)
	x, rows := make([]float64, n), slices.Clone(p.Rows)
	solution := Solution{Status: Failed, X: x, Multipliers: make([]float64, len(rows))}
	for step, weight := 0, firstWeight; step < steps; step++ {
		factor, ok := Cholesky(p.Hessian, n, weight)
		if !ok {
			break
		}
		for i, row := range p.Rows {
			rows[i].Constant = row.Constant + floats.Dot(row.Normal, x)
		}
		gradient := p.gradient(x)
		noise := rowTolerance*(1+floats.Norm(x, math.Inf(1))) + rounding*floats.Norm(gradient, math.Inf(1))/weight
		next := Definite(factor, gradient, rows, noise)
		if next.Status != Solved {
			if solution.Status != Solved && (weight == heavy || math.IsInf(p.Bound(next), 1)) {
				return next
			} else if weight == heavy {
				break
			}
			weight = heavy
			continue
		}
		floats.Add(x, next.X)
		solution = Solution{Solved, x, next.Multipliers}
		switch length := floats.Norm(next.X, math.Inf(1)); {
		case length > 10*noise:
			weight = max(weight/10, leastWeight)
		case weight < heavy:
			weight = heavy
		case weight*length < roundingLevel/100:
			return solution
		}
	}
	return solution
}

func (p *Program) gradient(x []float64) []float64 {
	gradient := slices.Clone(p.Linear)
	if p.Hessian != nil {
		for i := range gradient {
			gradient[i] += floats.Dot(p.Hessian[i*len(x):(i+1)*len(x)], x)
		}
	}
	return gradient
}

// Bound returns a safe lower bound from any point and multipliers: the least
// of the Lagrangian's tangent plane over the box. It is +Inf for a program
// that the multipliers prove infeasible.
func (p *Program) Bound(s Solution) float64 {
	if s.Status == Infeasible {
		zero := make([]float64, len(s.X))
		if (&Program{Linear: zero, Rows: p.Rows, Box: p.Box}).Bound(Solution{X: zero, Multipliers: s.Multipliers}) > 0 {
			return math.Inf(1)
		}
		return math.Inf(-1)
	}
	slope := p.gradient(s.X)
	value := p.Constant + (floats.Dot(slope, s.X)+floats.Dot(p.Linear, s.X))/2
	reach := 1 + floats.Norm(s.X, 1)
	slopeSize := floats.Norm(p.Linear, math.Inf(1)) + floats.Norm(p.Hessian, math.Inf(1))*reach
	valueSize := math.Abs(p.Constant)
	for i, row := range p.Rows {
		if m := s.Multipliers[i]; m > 0 || row.Equality {
			floats.AddScaled(slope, -m, row.Normal)
			value -= m * (floats.Dot(row.Normal, s.X) + row.Constant)
			slopeSize += math.Abs(m) * floats.Norm(row.Normal, math.Inf(1))
			valueSize += math.Abs(m * row.Constant)
		}
	}
	for v, r := range p.Box {
		if !r.Bounded() && math.Abs(slope[v]) <= roundingLevel*slopeSize {
			continue
		}
		value += r.Add(interval.Point(-s.X[v])).Mul(interval.Point(slope[v])).Lo
	}
	if math.IsNaN(value) {
		return math.Inf(-1)
	}
	return value - roundingLevel/10*(valueSize+slopeSize*reach)
}
