// Package heuristic proposes points: it polishes a relaxation's solution into one
// that meets a piece's rows, exactly if a simple one does and otherwise to about
// forty digits. Whether its replies are best is for package follower to say.
package heuristic

import (
	"context"
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/infer"
	"github.com/blv-lang/blv/runtime/internal/local"
	"github.com/blv-lang/blv/runtime/internal/piece"
	"github.com/blv-lang/blv/runtime/internal/scaled"
	"github.com/blv-lang/blv/runtime/internal/statement"
)

// Polish says what is asked of a point besides a view's rows.
type Polish struct {
	// Tolerance is the change in the objective that does not matter.
	Tolerance float64
	// Inside, if not nil, lists polynomials of the free variables that must be positive, as must the
	// strict rows. Each gets a margin that costs the objective less than the tolerance.
	Inside []*infer.Shape
}

// Polished is a solution in floating point, over all variables.
type Polished struct {
	Values []float64
	// Exact returns it as a point of the statement, or nil. That takes longer than most points are worth. It is nil if the solver failed.
	Exact func() statement.Point
}

// Given returns a point, which may be nil, as polished. values has the multipliers to go with it.
func Given(point statement.Point, values []float64) Polished {
	if point == nil {
		return Polished{Values: values}
	}
	return Polished{append(point.Floats(), values[len(point):]...), func() statement.Point { return point }}
}

// From runs the local solver from a point of all variables.
func (p Polish) From(ctx context.Context, w *piece.View, values []float64) Polished {
	const mostZooms, magnification, digits, generous = 5, 1e4, 1e-11, 1e3
	if w = w.Fork(); p.Inside != nil {
		w = w.Around(values, nearby(w))
	}
	for zoom := 0; w.IsFinite() && ctx.Err() == nil; zoom++ {
		problem := p.problem(w)
		t, feasible := local.Minimize(ctx, problem, w.Coordinates(values))
		if slices.ContainsFunc(t, func(c float64) bool { return !(math.Abs(c) < 1e100) }) {
			break
		}
		values = w.Values(t)
		radii, isCoarse := make([]float64, len(t)), false
		for axis, v := range w.Variables {
			radius, unit := w.Axes[axis].Radius, w.System.Units[v]
			radii[axis], isCoarse = max(radius/magnification, min(radius, unit)), isCoarse || radius > generous*unit
		}
		if !isCoarse && feasible && digits*w.Scale > p.Tolerance {
			for axis := range radii {
				radii[axis], isCoarse = radii[axis]/magnification, true
			}
		}
		f := finish{Polish: p, View: w, problem: problem}
		switch {
		case isCoarse && zoom < mostZooms:
		case feasible:
			return Polished{values, func() statement.Point {
				if point := f.snap(values, true); point != nil {
					return point
				}
				return f.refine(ctx, t)
			}}
		default:
			return Given(f.snap(values, false), values)
		}
		w = w.Around(values, radii)
	}
	return Polished{Values: values}
}

// nearby returns radii in which the rows and the objective are about linear, so that a margin on one costs about as much of the other.
func nearby(w *piece.View) (radii []float64) {
	const share = 1.0 / 16
	for axis, v := range w.Variables {
		radii = append(radii, min(w.Axes[axis].Radius, share*w.System.Units[v]))
	}
	return radii
}

// problem returns the view's, with the margins.
func (p Polish) problem(w *piece.View) *scaled.Problem {
	const leastMargin, mostMargin = 1e-11, 1e-2
	if p.Inside == nil {
		return &w.Problem
	}
	problem, margin := w.Problem, min(max(p.Tolerance/w.Scale/16, leastMargin), mostMargin)
	problem.Constraints = slices.Clone(w.Constraints)
	for i, row := range w.Rows {
		if row.Relation() == infer.Positive && row.Use == scaled.Required {
			problem.Constraints[i].Poly = problem.Constraints[i].Poly.Plus(-margin)
		}
	}
	for _, shape := range p.Inside {
		row, _ := w.Scaled(shape).Normalised()
		problem.Constraints = append(problem.Constraints, scaled.Constraint{Poly: row.Plus(-margin)})
	}
	return &problem
}

// finish turns a floating-point solution of a problem into an exact point.
type finish struct {
	Polish
	*piece.View
	problem *scaled.Problem
}

// snap looks for an exact solution at short fractions near the values. The hard
// optima (cusps, tangencies, switches of the reply) tend to lie at such points.
func (f finish) snap(values []float64, mustBeAsGood bool) statement.Point {
	for _, distance := range []float64{1e-4, 1e-7, 1e-11} {
		point := make(statement.Point, len(values))
		for _, v := range f.Variables {
			point[v] = poly.Simplest(values[v], min(distance*f.System.Units[v], 0.25))
		}
		if f.isSolution(point, values) && (!mustBeAsGood || f.isAsGood(point, values)) {
			return f.System.Complete(point)
		}
	}
	return nil
}

// isSolution asks that every row holds exactly, unless it has a multiplier that no short fraction may fit.
func (f finish) isSolution(point statement.Point, values []float64) bool {
	const beside, clearly, nearly, shortBits = 0.1, 1e-9, 1e-13, 14
	count := len(f.System.Theory.Statement().Variables)
	t, unrounded, isShort := f.Coordinates(point.Floats()), f.Coordinates(values), true
	for axis, v := range f.Variables {
		if f.Box[axis].Widen(beside+1e-15*math.Abs(f.Axes[axis].Centre)/f.Axes[axis].Radius).Clamp(t[axis]) != t[axis] {
			return false
		}
		if v < count {
			unrounded[axis], isShort = t[axis], isShort && point[v].BitLen() <= shortBits
		}
	}
	for i, row := range f.Rows {
		c := f.Constraints[i]
		if row.Use == scaled.Implied || (isShort && row.Poly().DegreeIn(func(v int) bool { return v >= count }) > 0 && c.Violation(unrounded) < nearly) {
			continue
		}
		if f.isWide() && c.Violation(t) > clearly*(1+c.Poly.SizeAt(t)) {
			return false
		}
		if sign := point.Value(row.Poly()).Sign(); (sign != 0 || f.Inside != nil) && !row.Relation().HoldsFor(sign) {
			return false
		}
	}
	return !slices.ContainsFunc(f.Inside, func(s *infer.Shape) bool { return point.Value(s.Poly()).Sign() < 0 })
}

// isWide reports whether rounding a point to floats leaves its coordinates accurate.
func (f finish) isWide() bool {
	const wide = 1e-5
	return !slices.ContainsFunc(f.Axes, func(a scaled.Axis) bool { return a.Radius < wide*math.Abs(a.Centre) })
}

// isAsGood reports whether the point's objective is no worse than that at the values, but for rounding.
func (f finish) isAsGood(point statement.Point, values []float64) bool {
	const rounding = 1e-11
	return f.Objective.At(f.Coordinates(point.Floats())) <= f.Objective.At(f.Coordinates(values))+max(min(rounding, f.Tolerance/f.Scale/100), 1e-15)
}
