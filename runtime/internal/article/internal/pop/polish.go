package pop

import (
	"context"
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/local"
	"github.com/blv-lang/blv/runtime/internal/scaled"
	"github.com/blv-lang/blv/runtime/internal/statement"
)

// Candidate is a point that meets a problem's rows, up to rounding unless it is Exact.
type Candidate struct {
	Point statement.Point // zero in the variables that are not the problem's
	Value float64
	Exact bool
}

// polish runs the local solver from coordinates t. Where the feasible set is so
// thin that the solver cannot stay in it, t itself will do if it is nearly feasible.
func (w *View) polish(ctx context.Context, start []float64) (Candidate, bool) {
	const nearly, wandered = 1e-7, 1e-3 // in the frame
	t, feasible := local.Minimize(ctx, &w.Problem, slices.Clone(start))
	if found, ok := w.snap(t, feasible); ok && w.Objective.At(t) <= w.Objective.At(start)+wandered {
		return found, true
	}
	fails := func(c scaled.Constraint) bool { return c.Use != scaled.Implied && !(c.Violation(start) <= nearly) }
	if found, ok := w.snap(start, !slices.ContainsFunc(w.Constraints, fails)); ok {
		return found, true
	}
	return w.snap(t, feasible)
}

// snap returns an exact solution at short fractions near t if there is one, and otherwise t if it is feasible.
// The hard optima (cusps, tangencies, switches of the reply) tend to lie at such points.
func (w *View) snap(t []float64, feasible bool) (Candidate, bool) {
	const lastDigits = 2e-16
	if slices.ContainsFunc(t, func(v float64) bool { return !(math.Abs(v) < math.MaxFloat32) }) {
		return Candidate{}, false
	}
	found := w.round(t, func(_ int, axis scaled.Axis, value float64) float64 {
		return lastDigits * (math.Abs(value) + axis.Radius)
	})
	for _, distance := range []float64{1e-3, 1e-5, 1e-7, 1e-11} {
		short := w.round(t, func(v int, _ scaled.Axis, _ float64) float64 { return distance * w.Reduced.units[v] })
		if short.Exact && (!feasible || w.isAsGood(short, found)) {
			return short, true
		}
	}
	return found, feasible && !math.IsInf(found.Value, 0)
}

// round moves each free variable to the simplest fraction within a distance.
func (w *View) round(t []float64, distance func(v int, axis scaled.Axis, value float64) float64) Candidate {
	r := w.Reduced
	point := make(statement.Point, len(r.units))
	for axis, v := range r.Variables {
		if value := w.Frame[axis].Value(t[axis]); !math.IsInf(value, 0) {
			point[v] = poly.Simplest(value, distance(v, w.Frame[axis], value))
		}
	}
	for _, v := range r.eliminated {
		point[v] = point.Value(r.images[v])
	}
	fails := func(row Row) bool { return row.Use != scaled.Implied && !row.HoldsFor(point.Value(row.Poly).Sign()) }
	return Candidate{point, point.Value(r.Objective).Float(), !slices.ContainsFunc(r.Rows, fails)}
}

// isAsGood reports whether c's objective is no worse than the other's, up to rounding.
func (w *View) isAsGood(c, other Candidate) bool {
	const ofVariation, ofTerms = 1e-11, 1e-13
	return c.Value <= other.Value+ofVariation*min(w.Scale, max(1, math.Abs(other.Value)))+ofTerms*other.Point.Size(w.Reduced.Objective).Float()
}
