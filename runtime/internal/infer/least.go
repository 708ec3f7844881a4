package infer

import (
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/interval"
)

// arithmetic is intervals, of floats or of rationals.
type arithmetic[I any] interface {
	Add(I) I
	Mul(I) I
	Pow(int) I
}

// valueOf encloses a polynomial's values. Terms that share their monomial in the
// variables with no range are added first, as only that sum's sign matters.
func valueOf[I arithmetic[I]](zero I, terms func(yield func(poly.Monomial, I) bool), rangeOf func(v int) (r I, bounded bool)) I {
	sum := zero
	var open []poly.Monomial
	var coefficients map[poly.Monomial]I
	for m, value := range terms {
		var rest poly.Monomial
		for v, e := range m.Factors() {
			if r, bounded := rangeOf(v); bounded {
				value = value.Mul(r.Pow(e))
			} else {
				rest = rest.Mul(poly.Power(v, e))
			}
		}
		switch earlier, seen := coefficients[rest]; {
		case rest.Degree() == 0:
			sum = sum.Add(value)
		case seen:
			coefficients[rest] = earlier.Add(value)
		case coefficients == nil:
			coefficients, open = map[poly.Monomial]I{rest: value}, append(open, rest)
		default:
			coefficients[rest], open = value, append(open, rest)
		}
	}
	for _, m := range open {
		value := coefficients[m]
		for v, e := range m.Factors() {
			r, _ := rangeOf(v)
			value = value.Mul(r.Pow(e))
		}
		sum = sum.Add(value)
	}
	return sum
}

// citations remembers the ranges that an evaluation has asked for.
type citations[I any] struct {
	variables []int
	values    []I
	bounded   []bool
	facts     []*Fact
}

func (c *citations[I]) rangeOf(box Box, coordinates func(v int, r Range, limits interval.Interval) I) func(v int) (I, bool) {
	return func(v int) (I, bool) {
		i, found := slices.BinarySearch(c.variables, v)
		if !found {
			r, limits := box.ends(v)
			c.variables, c.values = slices.Insert(c.variables, i, v), slices.Insert(c.values, i, coordinates(v, r, limits))
			c.bounded, c.facts = slices.Insert(c.bounded, i, r.Lo != nil && r.Hi != nil), r.cite(c.facts)
		}
		return c.values[i], c.bounded[i]
	}
}

// Values encloses those of e, which is in the frame's coordinates, on the box. It also returns the ranges that it used.
func (f *Frame) Values(e Enclosure, box Box) (interval.Interval, []*Fact) {
	var cited citations[interval.Interval]
	values := valueOf(interval.Point(0), e.all, cited.rangeOf(box, func(v int, _ Range, limits interval.Interval) interval.Interval {
		return f.Axis(v).Coordinates(limits)
	}))
	return values, cited.facts
}

func (f *Frame) leastExactly(p poly.Poly, box Box) (least poly.Rat, ranges []*Fact, finite bool) {
	var cited citations[span]
	terms := func(yield func(poly.Monomial, span) bool) {
		for _, t := range p.Terms() {
			if !yield(t.Monomial, span{end{value: t.Coefficient}, end{value: t.Coefficient}}) {
				return
			}
		}
	}
	values := valueOf(span{}, terms, cited.rangeOf(box, func(v int, r Range, _ interval.Interval) span {
		axis := f.Axis(v)
		at := func(bound *Fact, side int) end {
			if bound == nil {
				return end{infinite: side}
			}
			return end{value: bound.End().Sub(poly.FromFloat(axis.Centre)).Quo(poly.FromFloat(axis.Radius))}
		}
		return span{at(r.Lo, -1), at(r.Hi, 1)}
	}))
	if values.lo.infinite != 0 {
		return least, nil, false
	}
	// A bound that is fed back into the box would otherwise grow without end.
	const longest = 200
	if least = values.lo.value; len(cited.facts) > 0 && least.BitLen() > longest {
		if short := interval.Of(least); short.Bounded() {
			least = poly.FromFloat(short.Lo)
		}
	}
	return least, cited.facts, true
}
