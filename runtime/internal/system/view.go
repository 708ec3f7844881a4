package system

import (
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/interval"
	"github.com/blv-lang/blv/runtime/internal/scaled"
)

// View is a reduced system in the frame of one box. Axis i is Reduced.Variables[i],
// and constraint i is Reduced.Rows[i].
type View struct {
	scaled.Problem
	Reduced *Reduced
	Frame   scaled.Frame
	// The system's objective is Offset + Scale·Problem.Objective.
	Offset, Scale float64
	images        []scaled.Poly
	strict        bool // Positive rows must hold as written, and not just their closures
}

// View scales r to the box.
func (r *Reduced) View(box interval.Box) *View {
	w := &View{Reduced: r, Frame: make(scaled.Frame, len(r.Variables))}
	for axis, v := range r.Variables {
		w.Frame[axis] = scaled.AxisFor(box[v], r.units[v])
	}
	w.Box = w.Frame.Box()
	w.Offset, w.Objective = r.objective.In(w.Frame).SplitConstant()
	w.Objective, w.Scale = w.Objective.Normalised()
	w.Constraints = make([]scaled.Constraint, len(r.Rows))
	for i, row := range r.Rows {
		p, _ := r.rows[i].In(w.Frame).Normalised()
		w.Constraints[i] = scaled.Constraint{Poly: p, Equality: row.Relation == Zero, Use: row.Use, Degree: row.Degree}
	}
	for _, image := range r.images {
		w.images = append(w.images, image.In(w.Frame))
	}
	return w
}

// Finite reports whether the view's numbers all fit in floating point.
func (w *View) Finite() bool {
	sum := w.Offset + w.Scale + w.Objective.Norm()
	for _, c := range w.Constraints {
		sum += c.Poly.Norm()
	}
	return !math.IsNaN(sum) && !math.IsInf(sum, 0)
}

// Scaled returns any polynomial of the system's variables in the view's frame.
func (w *View) Scaled(p poly.Poly) (scaled.Poly, error) {
	shifter, err := scaled.NewShifter(p.Substitute(w.Reduced.Images), w.Reduced.axisOf)
	if err != nil {
		return nil, err
	}
	return shifter.In(w.Frame), nil
}

// Level maps a value of the system's objective into the view.
func (w *View) Level(value float64) float64 { return (value - w.Offset) / w.Scale }

// Value maps a value of the view's objective out of it.
func (w *View) Value(level float64) float64 { return w.Offset + w.Scale*level }

// Values maps a point out of the frame, eliminated variables included.
func (w *View) Values(t []float64) []float64 {
	values := make([]float64, len(w.Reduced.units))
	for axis, v := range w.Reduced.Variables {
		values[v] = w.Frame[axis].Value(t[axis])
	}
	for i, v := range w.Reduced.eliminated {
		values[v] = w.images[i].At(t)
	}
	return values
}

// Coordinates maps a point into the frame.
func (w *View) Coordinates(values []float64) []float64 {
	t := make([]float64, len(w.Frame))
	for axis, v := range w.Reduced.Variables {
		t[axis] = w.Frame[axis].Coordinate(values[v])
	}
	return t
}

// Tighten shrinks the box, in place, around the solutions whose objective is
// at most cutoff, by interval propagation. It returns the view of the new box,
// or false if there is no such solution.
func (r *Reduced) Tighten(box interval.Box, cutoff float64) (*View, bool) {
	const rounds, passes = 8, 3
	for range rounds {
		w := r.View(box)
		if !w.Finite() {
			return w, true
		}
		ranges := slices.Clone(w.Box)
		for range passes {
			before := slices.Clone(ranges)
			if !w.propagate(ranges, box, cutoff) {
				return nil, false
			}
			if !hasShrunk(before, ranges) {
				break
			}
		}
		if !w.Restrict(box, ranges) {
			return w, true
		}
	}
	return r.View(box), true
}

func (w *View) propagate(ranges, box interval.Box, cutoff float64) bool {
	for _, c := range w.Constraints {
		allowed := interval.Point(0)
		if !c.Equality {
			allowed.Hi = math.Inf(1)
		}
		if !c.Poly.Narrow(ranges, allowed) {
			return false
		}
	}
	for i, v := range w.Reduced.eliminated {
		if !w.images[i].Narrow(ranges, box[v]) {
			return false
		}
	}
	return math.IsInf(cutoff, 1) || w.Objective.Narrow(ranges, interval.Interval{Lo: math.Inf(-1), Hi: w.Level(cutoff)})
}

// Restrict takes narrower ranges of the coordinates into the box, and reports
// whether that is worth a new view.
func (w *View) Restrict(box, ranges interval.Box) bool {
	// Narrower than this, a box gains nothing and its high powers underflow.
	const narrowest = 1e-20
	before := slices.Clone(box)
	take := func(v int, values interval.Interval) {
		if met := box[v].Meet(values.Widen(narrowest * w.Reduced.units[v])); !met.Empty() {
			box[v] = met
		}
	}
	for axis, v := range w.Reduced.Variables {
		take(v, w.Frame[axis].Values(ranges[axis]))
	}
	shrunk := hasShrunk(before, box)
	for i, v := range w.Reduced.eliminated {
		take(v, w.images[i].Range(ranges))
	}
	return shrunk
}

func hasShrunk(before, after interval.Box) bool {
	const notable = 0.95
	for v, old := range before {
		if hasLeapt(old.Lo, after[v].Lo) || hasLeapt(old.Hi, after[v].Hi) || after[v].Width() < notable*old.Width() {
			return true
		}
	}
	return false
}

// hasLeapt reports whether an end has become finite, or has moved by more than its own size.
func hasLeapt(before, after float64) bool {
	return math.IsInf(before, 0) != math.IsInf(after, 0) || math.Abs(after-before) > max(1, math.Abs(before))
}

// Involves reports whether the objective or a constraint depends on an axis.
func (w *View) Involves(axis int) bool {
	holds := func(t scaled.Term) bool { return t.Monomial.Exponent(axis) > 0 }
	return slices.ContainsFunc(w.Objective, holds) ||
		slices.ContainsFunc(w.Constraints, func(c scaled.Constraint) bool { return slices.ContainsFunc(c.Poly, holds) })
}

// Ranges returns the box of the view's frame, over all variables.
func (w *View) Ranges() interval.Box {
	box := interval.Space(len(w.Reduced.units))
	for axis, v := range w.Reduced.Variables {
		box[v] = w.Frame[axis].Values(w.Box[axis])
	}
	return box
}
