// Package domain measures a statement: the size on which each variable matters,
// and how much a polynomial changes over that. Heuristics and gaps are relative
// to these, so that none depends on the author's units.
package domain

import (
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/interval"
	"github.com/blv-lang/blv/runtime/internal/scaled"
	"github.com/blv-lang/blv/runtime/internal/statement"
)

// Domain is the ranges of a statement's variables, with their units.
type Domain struct {
	Box interval.Box
	// Units has half of each range, unless that is generous or missing, and then the size that the coefficients suggest.
	Units []float64
}

// Of measures a statement by the bounds that it gives outright.
func Of(s *statement.Statement) Domain {
	box := interval.Space(len(s.Variables))
	for _, c := range s.Constraints {
		if v, is := statement.Binary(c); is {
			box[v] = box[v].Meet(interval.Interval{Hi: 1})
		} else if isBound(c.Poly) {
			v, slope := exact.First(c.Poly.Terms()[0].Monomial), c.Poly.Terms()[0].Coefficient
			r := interval.Point(-c.Poly.Constant().Quo(slope).Float())
			if !c.Equality && slope.Sign() > 0 {
				r.Hi = math.Inf(1)
			} else if !c.Equality {
				r.Lo = math.Inf(-1)
			}
			if met := box[v].Meet(r); !met.Empty() {
				box[v] = met
			}
		}
	}
	return Within(s, box)
}

func isBound(p poly.Poly) bool {
	terms := p.Terms()
	return p.Degree() == 1 && (len(terms) == 1 || terms[1].Monomial.Degree() == 0)
}

// Within measures a statement whose variables are known to lie in a box.
func Within(s *statement.Statement, box interval.Box) Domain {
	// A range this many times wider than the coefficients suggest was put there only to have one.
	const generous = 1e3
	varying := func(p poly.Poly) poly.Poly { return p.Sub(poly.Const(p.Constant())) }
	polynomials := []poly.Poly{varying(s.Objective)}
	for _, f := range s.Followers {
		polynomials = append(polynomials, varying(f.Objective))
	}
	constraints := s.Constraints
	for _, all := range s.ForAlls {
		constraints = slices.Concat(constraints, all.Where, all.Body)
	}
	var bounds []poly.Poly
	for _, c := range constraints {
		if isBound(c.Poly) {
			bounds = append(bounds, c.Poly)
		} else {
			polynomials = append(polynomials, c.Poly)
		}
	}
	d := Domain{box, scaled.Units(slices.Concat(polynomials, bounds), box)}
	if slices.Max(append(d.Units, 0)) > generous {
		for v, natural := range scaled.Units(polynomials, interval.Space(len(box))) {
			if d.Units[v] > generous*max(natural, 1) {
				d.Units[v] = max(natural, 1)
			}
		}
	}
	return d
}

// Variation returns how much p changes with the variables that among accepts, over a unit of each.
func (d Domain) Variation(p poly.Poly, among func(v int) bool) (size float64) {
	shifted := scaled.Round(p)
	if p.Degree() > 1 {
		variables := p.Variables()
		local := exact.Rename(p, func(v int) int { i, _ := slices.BinarySearch(variables, v); return i })
		shifter, err := scaled.NewShifter(local, nil)
		if err != nil {
			return 1
		}
		frame := make(scaled.Frame, len(variables))
		for i, v := range variables {
			frame[i] = scaled.Axis{Centre: d.Centre(v), Radius: d.Units[v]}
		}
		for _, t := range shifter.In(frame) {
			if exact.Mentions(t.Monomial, func(i int) bool { return among(variables[i]) }) {
				size += math.Abs(t.Coefficient)
			}
		}
		return size
	}
	for _, t := range shifted {
		if exact.Mentions(t.Monomial, among) {
			size += math.Abs(t.Coefficient) * d.Units[exact.First(t.Monomial)]
		}
	}
	return size
}

// Centre returns the middle of v's range if that is as wide as its unit, and otherwise its point nearest to 0.
func (d Domain) Centre(v int) float64 {
	if r := d.Box[v]; r.Width() <= 4*d.Units[v] {
		return r.Lo/2 + r.Hi/2
	}
	return d.Box[v].Clamp(0)
}

// Every accepts all variables.
func Every(int) bool { return true }

// Distance estimates how far, in units, a point is from meeting a statement's constraints: the longest Newton step
// onto one. A tolerance on their values would not do: at a double root, a violation of 1e-14 is a distance of 1e-7.
func (d Domain) Distance(s *statement.Statement, point statement.Point) (distance float64) {
	var floats []float64
	for _, c := range s.Constraints {
		value := point.Value(c.Poly)
		if value.Sign() == 0 || (value.Sign() > 0 && !c.Equality) {
			continue
		}
		if floats == nil {
			floats = point.Floats()
		}
		const singular = 1e-14 // of the variation, below which a slope is rounding
		slope := singular * d.Variation(c.Poly, Every)
		for _, rate := range scaled.NewFunction(c.Poly, Every).Gradient(floats, c.Poly.Variables(), d.Units) {
			slope += math.Abs(rate)
		}
		distance = max(distance, math.Abs(value.Float())/slope, math.SmallestNonzeroFloat64)
	}
	return distance
}

// Apart returns the greatest distance between two points in any variable, in units.
func (d Domain) Apart(a, b []float64) (distance float64) {
	for v, unit := range d.Units {
		distance = max(distance, math.Abs(a[v]-b[v])/unit)
	}
	return distance
}
