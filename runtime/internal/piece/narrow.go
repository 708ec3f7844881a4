package piece

import (
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/derive"
	"github.com/blv-lang/blv/runtime/internal/infer"
	"github.com/blv-lang/blv/runtime/internal/interval"
	"github.com/blv-lang/blv/runtime/internal/scaled"
)

// narrowing is a nonlinear row seen in one frame. Interval arithmetic is tight in
// the row's natural frame while the box is wide, and in the box's own once it is small.
type narrowing struct {
	*System
	row       Row
	frame     *infer.Frame
	enclosure infer.Enclosure
	variables []int
	ranges    interval.Box // of the variables' coordinates
	isNatural bool
}

func (s *System) narrow(row Row, middle *infer.Frame) {
	row.form.placed.Do(func() {
		row.form.natural = vertexAxes(row.Poly())
		row.form.enclosure, _ = s.Theory.Frame(row.form.natural).Enclose(row.Shape())
	})
	n := narrowing{System: s, row: row, variables: row.Poly().Variables(), isNatural: true}
	n.run(s.Theory.Frame(row.form.natural), row.form.enclosure)
	if n.isNatural = false; s.Absurd == nil {
		n.run(middle, n.enclose(middle))
	}
}

// enclose returns the row in a frame. Where a variable has no range, a coefficient that is 0 must be so exactly.
func (n *narrowing) enclose(frame *infer.Frame) infer.Enclosure {
	if n.isBounded() {
		e, _ := frame.Enclose(n.row.Shape())
		return e
	}
	var e infer.Enclosure
	for _, t := range frame.Shift(n.row.Shape()).Terms() {
		e = append(e, infer.Enclosed{Monomial: t.Monomial, Coefficient: interval.Of(t.Coefficient)})
	}
	return e
}

func (n *narrowing) isBounded() bool {
	return !slices.ContainsFunc(n.variables, func(v int) bool { return !n.Box.Interval(v).Bounded() })
}

// refutation returns a contradiction if the row, which is e in the frame, fails on a whole box.
func (n *narrowing) refutation(frame *infer.Frame, e infer.Enclosure, box infer.Box) *infer.Fact {
	values, _ := frame.Values(e, box)
	term := infer.Product(n.row.Fact)
	switch {
	case values.Lo > 0 && n.row.Relation() == infer.Zero:
		term.Weight = poly.Int(-1)
	case !(values.Hi < 0):
		return nil
	}
	if n.isBounded() {
		return frame.Rounded(zero, box, term)
	}
	return frame.Exact(zero, box, term)
}

// vertexAxes centres each variable that has a square, no higher power and no product with others, where that square vanishes.
func vertexAxes(p poly.Poly) (axes []infer.Axis) {
	for v, slope := range exact.Gradient(p, func(int) bool { return true }) {
		if rate := slope.Coefficient(poly.Power(v, 1)); len(slope.Terms()) == 2 && rate.Sign() != 0 && slope.Constant().Sign() != 0 {
			axes = append(axes, infer.Axis{Variable: v, Centre: -slope.Constant().Quo(rate).Float(), Radius: 1})
		}
	}
	return axes
}

func (n *narrowing) run(frame *infer.Frame, e infer.Enclosure) {
	n.frame, n.enclosure, n.ranges = frame, e, make(interval.Box, len(n.Box))
	isBounded := true
	for _, v := range n.variables {
		n.ranges[v] = frame.Axis(v).Coordinates(n.Box.Interval(v))
		isBounded = isBounded && n.ranges[v].Bounded()
	}
	allowed := interval.Point(0)
	if n.row.Relation() != infer.Zero {
		allowed.Hi = math.Inf(1)
	}
	terms, total, reach := make([]interval.Interval, len(e)), interval.Point(0), make([]float64, len(n.Box))
	for i, t := range e {
		terms[i] = n.termRange(t, exact.None)
		total.Lo, total.Hi = total.Lo+terms[i].Lo, total.Hi+terms[i].Hi
		for v := range t.Monomial.Factors() {
			reach[v] += terms[i].Width()
		}
	}
	if !isBounded {
		total, _ = frame.Values(e, n.Box)
	}
	if len(e) == 0 || n.decides(total) {
		return
	}
	room := min(total.Hi, allowed.Hi-total.Lo)
	for _, v := range n.variables {
		if reach[v] >= room && n.Absurd == nil {
			n.shave(v, scaled.Solutions(n.coefficients(v, terms, isBounded), n.ranges[v], allowed))
		}
	}
}

// decides looks for a row that fails on the whole box, or holds only on its edge, and reports whether it is one.
func (n *narrowing) decides(total interval.Interval) bool {
	const rounding = 1e-14
	if (total.Hi < 0 || total.Lo > 0) && n.refute(n.refutation(n.frame, n.enclosure, n.Box)) {
		return true
	}
	if n.isNatural && n.row.Relation() != infer.Zero && (total.Hi <= 0 || (total.Bounded() && total.Hi < rounding*total.Width())) {
		opposite := n.row.Poly().Neg()
		if atMost := derive.Weakened(n.frame.Exact(infer.NewShape(opposite), n.Box), opposite); atMost != nil {
			n.Require(Row{Fact: atMost, Name: n.row.Name, Use: n.row.Use})
			return n.refute(n.Theory.Sum(infer.Product(atMost), infer.Product(n.row.Fact)))
		}
	}
	return false
}

var zero = infer.NewShape(poly.Poly{})

func (n *narrowing) termRange(t infer.Enclosed, without int) interval.Interval {
	product := t.Coefficient
	for v, e := range t.Monomial.Factors() {
		if v != without {
			product = product.Mul(n.ranges[v].Pow(e))
		}
	}
	return product
}

// coefficients encloses those of the powers of v's coordinate.
func (n *narrowing) coefficients(v int, terms []interval.Interval, isBounded bool) []interval.Interval {
	coefficients := make([]interval.Interval, 1+n.row.Poly().DegreeIn(func(w int) bool { return w == v }))
	parts := make([]infer.Enclosure, len(coefficients))
	for i, t := range n.enclosure {
		switch e := t.Monomial.Exponent(v); {
		case !isBounded:
			t.Monomial, _ = t.Monomial.Quo(poly.Power(v, e))
			parts[e] = append(parts[e], t)
		case e > 0:
			coefficients[e] = coefficients[e].Add(n.termRange(t, v))
		default:
			coefficients[0].Lo, coefficients[0].Hi = coefficients[0].Lo+terms[i].Lo, coefficients[0].Hi+terms[i].Hi
		}
	}
	for e, part := range parts {
		if part != nil {
			coefficients[e], _ = n.frame.Values(part, n.Box)
		}
	}
	return coefficients
}

// shave proves what it can of a proposed range of v's coordinate.
func (n *narrowing) shave(v int, proposed interval.Interval) {
	axis, old := n.frame.Axis(v), n.Box.Interval(v)
	if proposed.Empty() {
		n.exclude(v, old)
		return
	}
	values := proposed.Scale(axis.Radius).Add(interval.Point(axis.Centre))
	loose := Outward(values, min(old.Width(), max(n.Units[v], values.Width())))
	for _, lower := range []bool{true, false} {
		tight, end, from := values.Lo, loose.Lo, old.Lo
		if !lower {
			tight, end, from = values.Hi, loose.Hi, old.Hi
		}
		if !n.IsWorthProving(v, lower, tight) || n.tighten(n.exactly(v, lower, tight)) || (tight == 0 && n.tighten(n.beyond(v, lower, 0))) || !n.IsWorthProving(v, lower, end) {
			continue
		}
		if !n.tighten(n.beyond(v, lower, end)) && !math.IsInf(from, 0) && n.Absurd == nil {
			n.tighten(n.beyond(v, lower, from/4+3*end/4))
		} else if math.IsInf(from, 0) && n.Box.Interval(v) == old {
			n.tighten(n.beyond(v, lower, end+math.Copysign(2*max(math.Abs(end), min(values.Width(), n.Units[v])), from)))
		}
	}
}

// exclude refutes a row that has no solution for any value of v, one half of its range at a time.
func (n *narrowing) exclude(v int, r interval.Interval) {
	middle := n.axis(v).Centre
	for _, at := range []float64{middle, r.Lo, r.Hi} {
		if math.IsInf(at, 0) {
			continue
		}
		n.tighten(n.beyond(v, true, at))
		if n.tighten(n.beyond(v, false, at)); n.Absurd != nil {
			return
		}
	}
}

// beyond proves that v is at least, or at most, a value: the row fails on the other side.
// With v centred there and no far end, that is Descartes's rule of signs.
func (n *narrowing) beyond(v int, lower bool, value float64) *infer.Fact {
	if !(math.Abs(value) < math.MaxFloat64) {
		return nil
	}
	return derive.ByContradiction(n.Theory, n.Case, boundAt(v, lower, poly.FromFloat(value)), func(outside *infer.Fact) *infer.Fact {
		slabs := n.slabs(v, outside)
		if absurd := n.refutation(n.frame, n.enclosure, slabs[1]); absurd != nil {
			return absurd
		}
		axes := make([]infer.Axis, len(n.variables))
		for i, w := range n.variables {
			if axes[i] = n.frame.Axis(w); w == v {
				axes[i].Centre = value
			}
		}
		frame := n.Theory.Frame(axes)
		e := n.enclose(frame)
		if absurd := n.refutation(frame, e, slabs[0]); absurd != nil {
			return absurd
		}
		return n.refutation(frame, e, slabs[1])
	})
}

// slabs returns the box with a bound on v, without and with its other end.
func (s *System) slabs(v int, bound *infer.Fact) [2]infer.Box {
	open, closed := slices.Clone(s.Box), slices.Clone(s.Box)
	open[v] = infer.Range{}
	open.Tighten(bound)
	closed.Tighten(bound)
	return [2]infer.Box{open, closed}
}

func boundAt(v int, lower bool, value poly.Rat) poly.Poly {
	if lower {
		return poly.Var(v).Sub(poly.Const(value))
	}
	return poly.Const(value).Sub(poly.Var(v))
}

// exactly proves a bound with no margin, where v stands in one linear term, or the bound is a rational root.
// Then x² ≤ 1 gives the same box as -1 ≤ x ≤ 1.
func (n *narrowing) exactly(v int, lower bool, value float64) *infer.Fact {
	if !n.isNatural {
		return nil
	}
	p, direction := n.row.Poly(), boundAt(v, lower, poly.Rat{})
	if slope := p.Derivative(v); slope.Degree() == 0 {
		weight := direction.Terms()[0].Coefficient.Quo(slope.Constant())
		return n.frame.Exact(infer.NewShape(direction), n.Box, infer.Scaled(weight, n.row.Fact))
	}
	if len(n.variables) > 1 {
		return nil
	}
	bound := boundAt(v, lower, poly.Simplest(value, 1e-10*max(math.Abs(value), 1e-3*n.Units[v])))
	quotient, remainder := p.Divide(bound)
	if !remainder.IsZero() {
		return nil
	}
	return derive.ByContradiction(n.Theory, n.Case, bound, func(outside *infer.Fact) *infer.Fact {
		frame := n.Theory.Frame([]infer.Axis{{Variable: v, Centre: outside.End().Float(), Radius: 1}})
		for _, sign := range []poly.Rat{poly.Int(1), poly.Int(-1)} {
			factor := quotient.Scale(sign)
			positive := derive.Weakened(frame.Exact(infer.NewShape(factor), n.slabs(v, outside)[0]), factor)
			if absurd := n.Theory.Sum(infer.Product(outside, positive), infer.Scaled(sign, n.row.Fact)); absurd.IsFalse() {
				return absurd
			}
		}
		return nil
	})
}
