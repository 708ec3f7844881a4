package pop

import (
	"errors"
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/interval"
	"github.com/blv-lang/blv/runtime/internal/scaled"
)

// ErrOverflow says that a problem cannot be put in floating point.
var ErrOverflow = errors.New("its numbers overflow floating point")

// View is a reduced problem in the frame of one box. Axis i is Reduced.Variables[i],
// and constraint i is Reduced.Rows[i].
type View struct {
	scaled.Problem
	Reduced *Reduced
	Frame   scaled.Frame
	// The exact objective is Offset + Scale·Problem.Objective.
	Offset, Scale float64

	ranges interval.Box // of all the variables, unscaled
	images []scaled.Poly
}

// View scales the problem to the ranges that its rows imply within the domain.
// It fails with ErrEmpty, ErrOverflow or scaled.ErrTooLarge.
func (p Problem) View(d Domain) (*View, error) {
	r, err := reduce(p, d)
	if err != nil {
		return nil, err
	}
	w := r.view(d.Box)
	if !w.isFinite() {
		return nil, ErrOverflow
	}
	// Where propagation finds no solution, the relaxation is left to show that.
	if tight := w.tightened(math.Inf(1)); tight != nil {
		return tight, nil
	}
	return w, nil
}

func (r *Reduced) view(box interval.Box) *View {
	w := &View{Reduced: r, Frame: make(scaled.Frame, len(r.Variables)), ranges: box}
	for axis, v := range r.Variables {
		w.Frame[axis] = scaled.AxisFor(box[v], r.units[v])
	}
	w.Box = w.Frame.Box()
	w.Offset, w.Objective = r.objective.In(w.Frame).SplitConstant()
	w.Objective, w.Scale = w.Objective.Normalised()
	w.Constraints = make([]scaled.Constraint, len(r.Rows))
	for i, row := range r.Rows {
		p, _ := r.rows[i].In(w.Frame).Normalised()
		w.Constraints[i] = scaled.Constraint{Poly: p, Equality: row.Equality, Use: row.Use, Degree: row.Degree}
	}
	for _, image := range r.shifted {
		w.images = append(w.images, image.In(w.Frame))
	}
	return w
}

func (w *View) isFinite() bool {
	sum := w.Offset + w.Scale + w.Objective.Norm()
	for _, c := range w.Constraints {
		sum += c.Poly.Norm()
	}
	return !math.IsNaN(sum) && !math.IsInf(sum, 0)
}

// Scaled returns any polynomial of the problem's variables in the view's frame.
func (w *View) Scaled(p poly.Poly) (scaled.Poly, error) {
	shifter, err := scaled.NewShifter(p.Substitute(w.Reduced.images), w.Reduced.axisOf)
	if err != nil {
		return nil, err
	}
	return shifter.In(w.Frame), nil
}

// value maps a value of the view's objective out of it.
func (w *View) value(level float64) float64 { return w.Offset + w.Scale*level }

// tightened returns the view of a box around the solutions whose objective is
// at most cutoff, by interval propagation, or nil if it finds that there are none.
func (w *View) tightened(cutoff float64) *View {
	const rounds, passes = 8, 3
	for range rounds {
		narrow := slices.Clone(w.Box)
		for range passes {
			if !w.propagate(narrow, cutoff) {
				return nil
			}
		}
		next := w.within(narrow)
		if next == w {
			break
		}
		w = next
	}
	return w
}

func (w *View) propagate(narrow interval.Box, cutoff float64) bool {
	for _, c := range w.Constraints {
		allowed := interval.Point(0)
		if !c.Equality {
			allowed.Hi = math.Inf(1)
		}
		if !c.Poly.Narrow(narrow, allowed) {
			return false
		}
	}
	for i, v := range w.Reduced.eliminated {
		if !w.images[i].Narrow(narrow, w.ranges[v]) {
			return false
		}
	}
	return math.IsInf(cutoff, 1) || w.Objective.Narrow(narrow, interval.Interval{Lo: math.Inf(-1), Hi: (cutoff - w.Offset) / w.Scale})
}

// within returns the view on narrower ranges of the coordinates, or w itself if they are not much narrower.
func (w *View) within(narrow interval.Box) *View {
	// Narrower than this, a box gains nothing and its high powers underflow.
	const narrowest = 1e-20
	box := slices.Clone(w.ranges)
	take := func(v int, values interval.Interval) {
		if met := box[v].Meet(values.Widen(narrowest * w.Reduced.units[v])); !met.Empty() {
			box[v] = met
		}
	}
	for axis, v := range w.Reduced.Variables {
		take(v, w.Frame[axis].Values(narrow[axis]))
	}
	if !hasShrunk(w.ranges, box) {
		return w
	}
	for i, v := range w.Reduced.eliminated {
		take(v, w.images[i].Range(narrow))
	}
	if next := w.Reduced.view(box); next.isFinite() {
		return next
	}
	return w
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
