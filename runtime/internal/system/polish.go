package system

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/interval"
	"github.com/blv-lang/blv/runtime/internal/local"
	"github.com/blv-lang/blv/runtime/internal/scaled"
)

// Fit says how well a point meets a system's constraints.
type Fit uint8

// The fits.
const (
	Failed Fit = iota
	// Rounded means up to rounding in the view, which near a singular point can be a distance of 1e-8 or more.
	Rounded
	// Close means that the point is also within about 1e-12 of a true solution.
	Close
)

// magnification is how much smaller the box is in which a point is refined.
const magnification = 1e4

// Polish runs the local solver from coordinates t, and returns nil if that
// diverges. Linear equalities hold exactly at the point returned.
func (w *View) Polish(ctx context.Context, t []float64) (Point, Fit) {
	if !w.Finite() {
		return nil, Failed
	}
	t, feasible := local.Minimize(ctx, &w.Problem, t)
	values := w.Values(t)
	if slices.ContainsFunc(values, func(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) }) {
		return nil, Failed
	}
	if point, found := w.snap(values, feasible); found {
		return point, Close
	}
	if !feasible {
		return w.exactly(t), Failed
	}
	return w.refine(ctx, values)
}

// refine projects a feasible point again in a small box. Near a singular point
// that moves it far, and may stop short; a point that keeps moving is no solution.
func (w *View) refine(ctx context.Context, values []float64) (Point, Fit) {
	const zooms, rounding, notable = 4, 1e-9, 1e-5
	for attempt := 1; ; attempt++ {
		zoomed, near := w.zoom(values), make([]float64, len(w.Frame))
		if !zoomed.Finite() {
			return w.exactly(w.Coordinates(values)), Rounded
		}
		arrived := local.Project(ctx, zoomed.Constraints, near, magnification/10)
		moved := floats.Norm(near, math.Inf(1))
		if moved > rounding {
			if point, found := w.snap(zoomed.Values(near), arrived); found {
				return point, Close
			}
		}
		switch {
		case arrived:
			return zoomed.exactly(near), Close
		case moved < notable:
			return zoomed.exactly(near), Rounded
		case attempt == zooms:
			return zoomed.exactly(near), Failed
		}
		values = zoomed.Values(near)
	}
}

// Inside returns the view with a margin on the Positive rows that are tight at
// the point, or nil if there are none. An infimum that is not attained lies on such a row.
func (w *View) Inside(point Point, margin float64) *View {
	inside, t := *w, w.Coordinates(point.Floats())
	inside.Constraints = slices.Clone(w.Constraints)
	for i, c := range w.Constraints {
		if w.Reduced.Rows[i].Relation == Positive && c.Poly.At(t) < margin/2 {
			inside.Constraints[i].Poly, inside.strict = c.Poly.Plus(-margin), true
		}
	}
	if !inside.strict {
		return nil
	}
	return &inside
}

// zoom returns the view of a small box around a point, where the constraints have many more digits.
func (w *View) zoom(values []float64) *View {
	box := interval.Space(len(values))
	for axis, v := range w.Reduced.Variables {
		radius := max(w.Frame[axis].Radius/magnification, 1e-13*math.Abs(values[v]))
		box[v] = interval.Point(values[v]).Widen(min(radius, w.Frame[axis].Radius))
	}
	return w.Reduced.View(box)
}

// snap looks for an exact solution at short fractions near the values. The hard
// optima (cusps, tangencies, switches of the reply) tend to lie at such points.
func (w *View) snap(values []float64, mustBeAsGood bool) (Point, bool) {
	for _, distance := range []float64{1e-4, 1e-7, 1e-11} {
		point := w.Reduced.round(values, distance)
		if w.solvedBy(point) && w.isBeside(point) && (!mustBeAsGood || w.isAsGood(point, values)) {
			return point, true
		}
	}
	return nil, false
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
		if sign := point.Value(row.Poly).Sign(); row.Use != scaled.Implied && (sign != 0 || w.strict) && !row.HoldsFor(sign) {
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

// isBeside reports whether the point is in the box, or next to it.
func (w *View) isBeside(point Point) bool {
	const beside, rounding = 0.1, 1e-12
	for axis, v := range w.Reduced.Variables {
		frame, value := w.Frame[axis], point[v].Float()
		if frame.Values(frame.Range.Widen(beside)).Widen(rounding*math.Abs(value)).Clamp(value) != value {
			return false
		}
	}
	return true
}

// isAsGood reports whether the point's objective is no worse than that at the values, up to rounding.
func (w *View) isAsGood(point Point, values []float64) bool {
	const ofVariation, ofTerms = 1e-11, 1e-13
	objective := scaled.Round(w.Reduced.Objective)
	allowance := ofVariation*min(w.Scale, max(1, math.Abs(objective.At(values)))) + ofTerms*objective.SizeAt(values)
	return point.Value(w.Reduced.Objective).Float() <= objective.At(values)+allowance
}
