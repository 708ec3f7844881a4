package scaled

import (
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/interval"
)

// slack is the share of each term's size that interval reasoning concedes to
// rounding. It is hundreds of times the error of a coefficient or a sum.
const slack = 2e-13

// separated is a polynomial as a constant, a univariate part for each of its
// variables, whose range is found exactly, and the mixed terms.
type separated struct {
	constant  interval.Interval
	variables []int
	pure      []univariate
	mixed     Poly
	// ranges has the range of each univariate part, then of each mixed term.
	ranges []interval.Interval
}

func separate(p Poly, box interval.Box) *separated {
	s := &separated{variables: p.Variables()}
	s.pure = make([]univariate, len(s.variables))
	for _, t := range p {
		if t.Monomial.Degree() == 0 {
			s.constant = s.constant.Add(interval.Point(t.Coefficient))
		}
		for v, e := range t.Monomial.Factors() {
			i, _ := slices.BinarySearch(s.variables, v)
			if missing := e + 1 - len(s.pure[i]); missing > 0 {
				s.pure[i] = append(s.pure[i], make(univariate, missing)...)
			}
			if e == t.Monomial.Degree() {
				s.pure[i][e] += t.Coefficient
			}
		}
		if isMixed(t.Monomial) {
			s.mixed = append(s.mixed, t)
		}
	}
	s.constant = s.constant.Outward(slack).Widen(slack / 100 * p.Norm())
	s.ranges = make([]interval.Interval, 0, len(s.pure)+len(s.mixed))
	for i, v := range s.variables {
		s.ranges = append(s.ranges, s.pure[i].rangeOn(box[v]))
	}
	for _, t := range s.mixed {
		s.ranges = append(s.ranges, t.rangeWithout(-1, box))
	}
	return s
}

func isMixed(m poly.Monomial) bool {
	for _, e := range m.Factors() {
		return e < m.Degree()
	}
	return false
}

// rangeWithout encloses the term with variable skipped left out.
func (t Term) rangeWithout(skipped int, box interval.Box) interval.Interval {
	product := interval.Point(t.Coefficient)
	for v, e := range t.Monomial.Factors() {
		if v != skipped {
			product = product.Mul(box[v].Pow(e))
		}
	}
	return product.Outward(slack)
}

func (s *separated) total() interval.Interval {
	sum := s.constant
	for _, r := range s.ranges {
		sum = sum.Add(r)
	}
	return interval.All().Meet(sum)
}

// coefficientsIn encloses the coefficients of the powers of the i-th variable.
func (s *separated) coefficientsIn(i int, box interval.Box) []interval.Interval {
	coefficients := make([]interval.Interval, len(s.pure[i]))
	for k, c := range s.pure[i] {
		coefficients[k] = interval.Point(c).Outward(slack)
	}
	coefficients[0] = s.constant
	for j := range s.pure {
		if j != i {
			coefficients[0] = coefficients[0].Add(s.ranges[j])
		}
	}
	for j, t := range s.mixed {
		r, e := s.ranges[len(s.pure)+j], t.Monomial.Exponent(s.variables[i])
		if e > 0 {
			r = t.rangeWithout(s.variables[i], box)
		}
		coefficients[e] = coefficients[e].Add(r)
	}
	return coefficients
}

// Range encloses p's values on the box.
func (p Poly) Range(box interval.Box) interval.Interval { return separate(p, box).total() }

// Narrow shrinks the box around its points where p lies in allowed, and
// reports whether there may be any.
func (p Poly) Narrow(box interval.Box, allowed interval.Interval) bool {
	s := separate(p, box)
	values := s.total()
	if met := values.Meet(allowed); met.Empty() || met == values {
		return !met.Empty()
	}
	for i, v := range s.variables {
		box[v] = Solutions(s.coefficientsIn(i, box), box[v], allowed)
		if box[v].Empty() {
			return false
		}
	}
	return true
}

// admissible returns the hull of the t ≥ 0 in r for which Σ coefficients[k]·tᵏ can lie in allowed.
func admissible(coefficients []interval.Interval, r, allowed interval.Interval) interval.Interval {
	r.Lo = max(r.Lo, 0)
	above, below := make(univariate, len(coefficients)), make(univariate, len(coefficients))
	for k, c := range coefficients {
		above[k], below[k] = c.Hi, -c.Lo
	}
	above[0] += slack*math.Abs(allowed.Lo) - allowed.Lo
	below[0] += slack*math.Abs(allowed.Hi) + allowed.Hi
	return below.nonnegativeOn(above.nonnegativeOn(r))
}

// RangeOf encloses an exact polynomial's values on a box of unscaled variables.
func RangeOf(p poly.Poly, box interval.Box) interval.Interval {
	shifter, err := NewShifter(p, nil)
	if err != nil {
		return interval.All()
	}
	return shifter.Range(box)
}

// Range encloses the polynomial's values on a box of unscaled variables.
func (s *Shifter) Range(box interval.Box) interval.Interval {
	frame := make(Frame, len(box))
	for v, r := range box {
		frame[v] = AxisFor(r, 1)
	}
	return s.In(frame).Range(frame.Box())
}

// Solutions returns the hull of the t in r for which Σ coefficients[k]·tᵏ can lie in allowed. It changes the coefficients.
func Solutions(coefficients []interval.Interval, r, allowed interval.Interval) interval.Interval {
	rightward := admissible(coefficients, r, allowed)
	for k := 1; k < len(coefficients); k += 2 {
		coefficients[k] = coefficients[k].Neg()
	}
	return rightward.Hull(admissible(coefficients, r.Neg(), allowed).Neg())
}
