package system

import (
	"context"
	"math"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/local"
	"github.com/blv-lang/blv/runtime/internal/scaled"
)

// Polish runs the local solver from coordinates t. Linear equalities hold exactly at the point returned.
func (w *View) Polish(ctx context.Context, t []float64) (Point, bool) {
	if !w.Finite() {
		return nil, false
	}
	t, feasible := local.Minimize(ctx, &w.Problem, t)
	values := w.Values(t)
	for _, value := range values {
		if math.IsNaN(value) || math.IsInf(value, 0) {
			return nil, false
		}
	}
	// The hard optima (cusps, tangencies, switches of the reply) tend to lie at
	// short fractions, where a point can be checked with no tolerance at all.
	for _, distance := range []float64{1e-4, 1e-7, 1e-11} {
		point := w.Reduced.round(values, distance)
		if w.solvedBy(point) && (!feasible || w.isAsGood(point, t)) {
			return point, true
		}
	}
	return w.exactly(t), feasible
}

// round moves each free variable to the simplest fraction within a distance, in its own unit.
func (r *Reduced) round(values []float64, distance float64) Point {
	point := make(Point, len(values))
	for _, v := range r.Variables {
		point[v] = poly.Simplest(values[v], distance*r.units[v])
	}
	return r.Complete(point)
}

// exactly maps coordinates out of the frame, moving none by more than rounding does.
func (w *View) exactly(t []float64) Point {
	const lastDigits = 2e-16
	point := make(Point, len(w.Reduced.units))
	for axis, v := range w.Reduced.Variables {
		value := w.Frame[axis].Value(t[axis])
		point[v] = poly.Simplest(value, lastDigits*(math.Abs(value)+w.Frame[axis].Radius))
	}
	return w.Reduced.Complete(point)
}

// Complete sets the eliminated variables from the free ones.
func (r *Reduced) Complete(point Point) Point {
	for _, v := range r.eliminated {
		point[v] = point.Value(r.Images[v])
	}
	return point
}

func (w *View) solvedBy(point Point) bool {
	const clearlyViolated = 1e-9
	t := w.Coordinates(point.Floats())
	for _, c := range w.Constraints {
		if c.Use != scaled.Implied && c.Violation(t) > clearlyViolated*(1+c.Poly.SizeAt(t)) && w.isWide() {
			return false
		}
	}
	for _, row := range w.Reduced.Rows {
		if sign := point.Value(row.Poly).Sign(); row.Use != scaled.Implied && sign != 0 && !row.HoldsFor(sign) {
			return false
		}
	}
	return true
}

// isWide reports whether rounding a point to floats leaves its coordinates accurate.
func (w *View) isWide() bool {
	const wide = 1e-5
	for _, axis := range w.Frame {
		if axis.Radius < wide*math.Abs(axis.Centre) {
			return false
		}
	}
	return true
}

// isAsGood reports whether the point is in or next to the box, and no worse than coordinates t.
func (w *View) isAsGood(point Point, t []float64) bool {
	const beside, noWorse = 0.1, 1e-11
	own := w.Coordinates(point.Floats())
	for axis, r := range w.Box {
		if r = r.Widen(beside); r.Clamp(own[axis]) != own[axis] && w.isWide() {
			return false
		}
	}
	size := scaled.Round(w.Reduced.Objective).SizeAt(w.Values(t))
	return point.Value(w.Reduced.Objective).Float() <= w.Value(w.Objective.At(t))+noWorse*(w.Scale+size/100)
}
