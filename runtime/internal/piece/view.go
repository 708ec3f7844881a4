package piece

import (
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/infer"
	"github.com/blv-lang/blv/runtime/internal/interval"
	"github.com/blv-lang/blv/runtime/internal/scaled"
)

// View is a system in floating point, in a frame, with each polynomial normalised.
// Axis i is Variables[i], and constraint i is Rows[i] over Norms[i].
type View struct {
	scaled.Problem
	System    *System
	Rows      []Row
	Norms     []float64
	Variables []int
	Axes      scaled.Frame
	Frame     *infer.Frame
	// The system's Goal is Offset + Scale·Objective.
	Offset, Scale float64

	renamed     map[poly.Monomial]poly.Monomial
	axisOf      []int
	solved      []solvedAxis
	isTruncated bool
	broken      bool
}

// View returns the picture of a reduced system in the frame of its box.
func (s *System) View() *View {
	return s.viewIn(s.Free(), s.ownFrame())
}

// Fork returns a view that may be used beside w on another goroutine.
func (w *View) Fork() *View {
	fork, axes := *w, make([]infer.Axis, len(w.Variables))
	for i, v := range w.Variables {
		axes[i] = w.Frame.Axis(v)
	}
	fork.Frame, fork.renamed = w.System.Theory.Frame(axes), map[poly.Monomial]poly.Monomial{}
	return &fork
}

// ownFrame returns the middle frame of the free variables. It is the last one if that still fits, with what it has computed.
func (s *System) ownFrame() *infer.Frame {
	free := s.Free()
	if s.frame == nil || slices.ContainsFunc(free, func(v int) bool { return s.frame.Axis(v) != s.axis(v) }) {
		s.frame = s.Middle(free)
	}
	return s.frame
}

// Around returns the picture in a frame of the given radii, by axis, about a point of all variables.
func (w *View) Around(values, radii []float64) *View {
	axes := make([]infer.Axis, len(w.Variables))
	for i, v := range w.Variables {
		axes[i] = infer.Axis{Variable: v, Centre: values[v], Radius: gridFor(max(radii[i], 0x1p-50*math.Abs(values[v])), 0)}
	}
	return w.System.viewIn(w.Variables, w.System.Theory.Frame(axes))
}

func (s *System) viewIn(free []int, frame *infer.Frame) *View {
	w := &View{System: s, Variables: free, Frame: frame, renamed: map[poly.Monomial]poly.Monomial{}, axisOf: make([]int, len(s.Box))}
	for i, v := range free {
		axis := frame.Axis(v)
		w.axisOf[v], w.Axes = i, append(w.Axes, scaled.Axis{Centre: axis.Centre, Radius: axis.Radius, Range: s.coordinates(axis)})
	}
	w.Box = w.Axes.Box()
	w.Offset, w.Objective = w.Scaled(s.Goal).SplitConstant()
	w.Objective, w.Scale = w.Objective.Normalised()
	for _, row := range s.visible {
		w.add(row)
	}
	return w
}

// coordinates returns the range of an axis's coordinate, to full precision however narrow it is.
func (s *System) coordinates(axis infer.Axis) interval.Interval {
	const narrow = 1e-3
	r := axis.Coordinates(s.Box.Interval(axis.Variable))
	if ends := s.Box[axis.Variable]; r.Bounded() && axis.Radius < narrow*math.Abs(axis.Centre) {
		centre := poly.FromFloat(axis.Centre)
		r.Lo, r.Hi = ends.Lo.End().Sub(centre).Float()/axis.Radius, ends.Hi.End().Sub(centre).Float()/axis.Radius
	}
	return r
}

func (w *View) add(row Row) {
	p, norm := w.Scaled(row.Shape()).Normalised()
	w.Rows, w.Norms = append(w.Rows, row), append(w.Norms, norm)
	w.Constraints = append(w.Constraints, scaled.Constraint{Poly: p, Equality: row.Relation() == infer.Zero, Use: row.Use})
}

// WithCutoff returns the view with the system's cutoff as one more row, if it has one.
func (w *View) WithCutoff() *View {
	with := *w
	if row := w.System.cutoff; row.Fact != nil && row.Poly().Degree() > 0 {
		with.Rows, with.Norms, with.Constraints = slices.Clip(w.Rows), slices.Clip(w.Norms), slices.Clip(w.Constraints)
		with.add(row)
	}
	return &with
}

// Scaled returns a polynomial of the free variables in the view's coordinates.
func (w *View) Scaled(shape *infer.Shape) scaled.Poly {
	e, fits := w.Frame.Enclose(shape)
	w.broken = w.broken || !fits
	p := make(scaled.Poly, 0, len(e))
	for _, t := range e {
		if t.Coefficient.Lo <= 0 && t.Coefficient.Hi >= 0 {
			continue
		}
		m, known := w.renamed[t.Monomial]
		if !known {
			for v, power := range t.Monomial.Factors() {
				m = m.Mul(poly.Power(w.axisOf[v], power))
			}
			w.renamed[t.Monomial] = m
		}
		p = append(p, scaled.Term{Coefficient: t.Coefficient.Lo/2 + t.Coefficient.Hi/2, Monomial: m})
	}
	return p
}

// Unscaled returns a monomial of the view's axes in the frame's coordinates, which are numbered as the variables are.
func (w *View) Unscaled(m poly.Monomial) (named poly.Monomial) {
	for axis, power := range m.Factors() {
		named = named.Mul(poly.Power(w.Variables[axis], power))
	}
	return named
}

// IsTooLarge reports whether a polynomial has too many terms in the frame.
func (w *View) IsTooLarge() bool { return w.broken }

// IsFinite reports whether the view's numbers all fit in floating point.
func (w *View) IsFinite() bool {
	sum := w.Offset + w.Scale + w.Objective.Norm()
	for i, c := range w.Constraints {
		sum += c.Poly.Norm() + w.Norms[i] + 1/w.Norms[i]
	}
	return sum-sum == 0 && !w.broken
}

// IsRanged reports whether every variable that matters to the view has a range.
func (w *View) IsRanged() bool {
	for axis, r := range w.Box {
		if !r.Bounded() && w.Involves(axis) {
			return false
		}
	}
	return true
}

// Involves reports whether the objective, or a constraint other than a bound, depends on an axis.
func (w *View) Involves(axis int) bool {
	holds := func(t scaled.Term) bool { return t.Monomial.Exponent(axis) > 0 }
	for i, c := range w.Constraints {
		if v, _ := w.Rows[i].Bound(); v < 0 && slices.ContainsFunc(c.Poly, holds) {
			return true
		}
	}
	return slices.ContainsFunc(w.Objective, holds)
}

// Level maps a value of the statement's objective into the view.
func (w *View) Level(value poly.Rat) float64 {
	return (value.Sub(w.System.Reference).Float() - w.Offset) / w.Scale
}

// Value maps a value of the view's objective out of it.
func (w *View) Value(level float64) float64 {
	return w.System.Reference.Float() + w.Offset + w.Scale*level
}

// Values maps a point out of the frame. Eliminated variables of the statement get their values too.
func (w *View) Values(t []float64) []float64 {
	values := make([]float64, len(w.axisOf))
	for axis, v := range w.Variables {
		values[v] = w.Axes[axis].Value(t[axis])
	}
	for v := range w.System.Theory.Statement().Variables {
		if image := w.System.Images[v]; image != nil {
			difference, _ := scaled.NewPrecise(image.Poly()).At(values)
			values[v] = -difference
		}
	}
	return values
}

// Coordinates maps a point into the frame. A variable beyond its end is put in the middle.
func (w *View) Coordinates(values []float64) []float64 {
	t := make([]float64, len(w.Axes))
	for axis, v := range w.Variables {
		if v < len(values) {
			t[axis] = w.Axes[axis].Coordinate(values[v])
		}
	}
	return t
}

// Complete sets the statement's eliminated variables from the free ones, and returns the statement's.
func (s *System) Complete(point []poly.Rat) []poly.Rat {
	whole := slices.Clone(point[:len(s.Theory.Statement().Variables)])
	for v := range whole {
		if s.Images[v] != nil {
			whole[v] = s.Image(v).Eval(func(w int) poly.Rat { return point[w] })
		}
	}
	return whole
}

// TouchesStrictRow reports whether coordinates are on the edge of a strict row, which no relaxation tells from its inside.
func (w *View) TouchesStrictRow(t []float64) bool {
	const tight = 1e-6
	for i, row := range w.Rows {
		if row.Relation() == infer.Positive && w.Constraints[i].Poly.At(t) < tight {
			return true
		}
	}
	return false
}
