// Package snap turns a point in floating point into a rational one nearby that meets constraints exactly.
package snap

import (
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/statement"
)

// Condition is Poly ≥ 0, or Poly = 0, of degree two at most.
type Condition struct {
	Poly     poly.Poly
	Equality bool
}

// Task is a point to be made exact.
type Task struct {
	Conditions []Condition
	X          []float64
	// Whole lists the variables that are rounded to integers, and then kept.
	Whole []int
	// Objective, if it is quadratic, is made stationary on the face that the point lies on.
	Objective poly.Poly
}

// Point returns a point near X, and whether it meets the conditions exactly. If not, it is the best attempt.
func (t Task) Point() (point statement.Point, isExact bool) {
	s := solver{Task: t, start: make(statement.Point, len(t.X))}
	for v, x := range t.X {
		s.start[v] = simplest(x)
	}
	for _, v := range t.Whole {
		s.start[v] = poly.FromFloat(math.Round(t.X[v]))
	}
	if t.Objective.Degree() < 2 && s.meetsAll(s.start) {
		return s.start, true
	}
	for _, tolerance := range [...]float64{1e-10, 1e-14, 1e-7} {
		attempt, isExact := s.solve(tolerance)
		if isExact {
			return attempt, true
		} else if point == nil {
			point = attempt
		}
	}
	return point, false
}

// simplest returns a simple fraction if one is very near x, and else x with its last bits cut, so that sums share a denominator.
func simplest(x float64) poly.Rat {
	const tolerance, simple, bits = 2e-11, 1 << 13, 44
	r := poly.Simplest(x, tolerance*max(1, min(math.Abs(x), 1e3))+1e-15*math.Abs(x))
	if _, denominator, fits := r.Fraction(); fits && denominator < simple {
		return r
	}
	fraction, exponent := math.Frexp(x)
	return poly.FromFloat(math.Ldexp(math.Round(fraction*(1<<bits)), exponent-bits))
}

type solver struct {
	Task
	start statement.Point
	// isKept marks the variables that keep their starting values.
	isKept []bool
}

func (c Condition) holdsAt(point statement.Point) bool {
	sign := point.Value(c.Poly).Sign()
	return sign == 0 || (sign > 0 && !c.Equality)
}

// meetsAll also asks that what is tight in floating point is so exactly, or a vertex would be missed by a hair.
func (s *solver) meetsAll(point statement.Point) bool {
	return !slices.ContainsFunc(s.Conditions, func(c Condition) bool {
		c.Equality = c.Equality || (c.Poly.Degree() < 2 && s.isTight(c, 1e-12))
		return !c.holdsAt(point)
	})
}

func (s *solver) isTight(c Condition, tolerance float64) bool {
	value, size := 0.0, 1.0
	for _, t := range c.Poly.Terms() {
		term := t.Coefficient.Float()
		for v, e := range t.Monomial.Factors() {
			if term *= s.X[v]; e > 1 {
				term *= s.X[v]
			}
		}
		value, size = value+term, size+math.Abs(term)
	}
	return value <= tolerance*size
}

// solve holds the conditions that are tight as equations, and then those that this leaves violated too.
func (s *solver) solve(tolerance float64) (point statement.Point, isExact bool) {
	const rounds = 4
	held := make([]poly.Poly, len(s.Conditions))
	for i, c := range s.Conditions {
		if c.Equality || (c.Poly.Degree() < 2 && s.isTight(c, tolerance)) {
			held[i] = c.Poly
		}
	}
	for range rounds {
		attempt, consistent := s.onFace(held)
		if point == nil || consistent {
			point = attempt
		}
		if !consistent {
			break
		}
		isExact = true
		for i, c := range s.Conditions {
			if isCurved := c.Poly.Degree() > 1 && !c.Equality; (isCurved || held[i].IsZero()) && !c.holdsAt(point) {
				if held[i], isExact = c.Poly, false; isCurved {
					held[i] = inside(c.Poly, point)
				}
			}
		}
		if isExact {
			break
		}
	}
	return point, isExact
}

// inside returns the plane on which a violated p, taken as linear near the point, is as far above zero as it is now below.
func inside(p poly.Poly, point statement.Point) poly.Poly {
	var terms []poly.Term
	for v, derivative := range exact.Gradient(p, func(int) bool { return true }) {
		terms = append(terms, poly.Term{Coefficient: simplest(point.Value(derivative).Float()), Monomial: poly.Power(v, 1)})
	}
	plane := poly.FromTerms(terms)
	return plane.Add(poly.Const(poly.FromFloat(2 * point.Value(p).Float()).Sub(point.Value(plane))))
}

// onFace solves the equations that are held. A zero among them says nothing.
func (s *solver) onFace(held []poly.Poly) (statement.Point, bool) {
	held = slices.DeleteFunc(slices.Clone(held), poly.Poly.IsZero)
	s.isKept = make([]bool, len(s.X))
	for _, v := range s.Whole {
		s.isKept[v] = true
	}
	for _, p := range held {
		s.keepFactors(p)
	}
	var system system
	for _, p := range held {
		system.add(s.linear(p))
	}
	guess := s.start
	if s.Objective.Degree() == 2 {
		guess = slices.Concat(guess, s.addStationarity(&system))
	}
	point, consistent := exact.Solve(system.rows, system.targets, guess)
	return point[:len(s.X)], consistent
}

// keepFactors makes p linear by keeping a factor of each product: one that is zero, or else the first.
func (s *solver) keepFactors(p poly.Poly) {
	for _, t := range p.Terms() {
		if t.Monomial.Degree() < 2 {
			return
		}
		if !exact.Mentions(t.Monomial, func(v int) bool { return s.isKept[v] }) {
			kept := exact.First(t.Monomial)
			for v := range t.Monomial.Factors() {
				if s.start[v].Sign() == 0 {
					kept = v
				}
			}
			s.isKept[kept] = true
		}
	}
}

// linear returns the equation p = 0 in the variables that are not kept.
func (s *solver) linear(p poly.Poly) (row []exact.Entry, target poly.Rat) {
	row = make([]exact.Entry, 0, len(p.Terms()))
	for _, t := range p.Terms() {
		entry := exact.Entry{Column: exact.None, Value: t.Coefficient}
		for v, e := range t.Monomial.Factors() {
			if s.isKept[v] {
				entry.Value = entry.Value.Mul(s.start[v].Pow(e))
			} else {
				entry.Column = v
			}
		}
		if entry.Column == exact.None {
			target = target.Sub(entry.Value)
		} else {
			row = append(row, entry)
		}
	}
	return row, target
}

type system struct {
	rows    [][]exact.Entry
	targets []poly.Rat
}

func (s *system) add(row []exact.Entry, target poly.Rat) {
	s.rows, s.targets = append(s.rows, row), append(s.targets, target)
}

// addStationarity asks that the objective's gradient be a sum of the equations' rows, and returns a guess for its weights.
func (s *solver) addStationarity(system *system) []poly.Rat {
	weights := make([]poly.Rat, len(system.rows))
	columns := make([][]exact.Entry, len(s.X))
	for i, row := range system.rows {
		for _, e := range row {
			columns[e.Column] = append(columns[e.Column], exact.Entry{Column: len(s.X) + i, Value: e.Value})
		}
	}
	gradient := exact.Gradient(s.Objective, func(v int) bool { return !s.isKept[v] })
	for v, column := range columns {
		if row, target := s.linear(gradient[v]); len(row)+len(column) > 0 {
			system.add(append(row, column...), target)
		}
	}
	return weights
}
