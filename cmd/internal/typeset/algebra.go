package typeset

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

const (
	// shortBits bounds a fraction that is easier to read than its rounded value.
	shortBits = 12
	// roundedDigits are kept of a coefficient that a run computed in floating point.
	roundedDigits = 6
	// maxFactoredTerms keeps the search for factors too quick to notice.
	maxFactoredTerms = 200
)

// Int is a whole number.
func Int(n int) Line { return signed(strconv.Itoa(n)) }

// Float is f to so many significant digits. NaN is a dash, for "not known".
func Float(f float64, digits int) Line {
	switch {
	case math.IsNaN(f):
		return Words("–")
	case math.IsInf(f, 1):
		return Symbol("∞", "")
	case math.IsInf(f, -1):
		return Symbol("∞", "").Negated()
	case f == 0:
		return Zero
	}
	return signed(strconv.FormatFloat(f, 'g', digits, 64))
}

func signed(digits string) Line {
	if size, isNegative := strings.CutPrefix(digits, "-"); isNegative {
		return signed(size).Negated()
	}
	return Line{{kind: number, text: digits}}
}

// Exact is r as a fraction, or as a decimal where that is exact and much shorter.
func Exact(r poly.Rat) Line {
	if r.Sign() < 0 {
		return Exact(r.Neg()).Negated()
	}
	above, below, isFraction := strings.Cut(r.String(), "/")
	if !isFraction {
		return signed(above)
	}
	value := r.Big()
	if places, exact := value.FloatPrec(); exact && len(below) > 2 && places < len(below)+1 {
		return signed(value.FloatString(places))
	}
	return Line{{kind: fraction, text: above, below: below}}
}

// Algebra sets polynomials.
type Algebra struct {
	Variable func(v int) Line
	// Leading picks the variables that are set first in a product, as coefficients are. It may be nil.
	Leading func(v int) bool
	// Rounded shows long coefficients to six digits.
	Rounded bool
}

// Poly is p, factored unless that is longer.
func (a Algebra) Poly(p poly.Poly) Line {
	expanded := a.Sum(p, a.Monomial)
	if n := len(p.Terms()); a.Rounded || n < 2 || n > maxFactoredTerms {
		return expanded
	}
	if factored := a.factored(p); len(factored) <= len(expanded) {
		return factored
	}
	return expanded
}

func (a Algebra) factored(p poly.Poly) Line {
	unit, factors := p.Factors()
	slices.SortStableFunc(factors, func(f, g poly.Factor) int { return len(f.Base.Terms()) - len(g.Base.Terms()) })
	parts := make([]Line, len(factors))
	for i, f := range factors {
		if unit.Sign() < 0 && f.Power%2 == 1 && slices.ContainsFunc(f.Base.Terms(), isNegative) {
			unit, f.Base = unit.Neg(), f.Base.Neg()
		}
		if parts[i] = a.Sum(f.Base, a.Monomial); len(f.Base.Terms()) > 1 {
			parts[i] = Tuple(parts[i])
		}
		parts[i] = power(parts[i], f.Power)
	}
	if unit.Sign() < 0 {
		return a.scaled(unit.Neg(), Join(parts, Times)).Negated()
	}
	return a.scaled(unit, Join(parts, Times))
}

func isPositive(t poly.Term) bool { return t.Coefficient.Sign() > 0 }
func isNegative(t poly.Term) bool { return t.Coefficient.Sign() < 0 }

// Sum is p term by term, with each monomial but 1 set by the given function.
// A lone positive term comes first, as in 1 - x^2.
func (a Algebra) Sum(p poly.Poly, monomial func(poly.Monomial) Line) Line {
	if p.IsZero() {
		return Zero
	}
	terms := p.Terms()
	if first := slices.IndexFunc(terms, isPositive); first > 0 && !slices.ContainsFunc(terms[first+1:], isPositive) {
		terms = slices.Concat(terms[first:first+1], terms[:first], terms[first+1:])
	}
	var line Line
	for i, t := range terms {
		switch {
		case isNegative(t) && i == 0:
			line = line.Negated()
		case isNegative(t):
			line = append(line, Minus...)
		case i > 0:
			line = append(line, Plus...)
		}
		if t.Monomial.Degree() == 0 {
			line = append(line, a.coefficient(t.Coefficient.Abs())...)
		} else {
			line = append(line, a.scaled(t.Coefficient.Abs(), monomial(t.Monomial))...)
		}
	}
	return line
}

// Monomial is m as a product of powers.
func (a Algebra) Monomial(m poly.Monomial) Line {
	if m.Degree() == 0 {
		return Int(1)
	}
	var leading, rest []Line
	for v, e := range m.Factors() {
		if factor := power(a.Variable(v), e); a.Leading != nil && a.Leading(v) {
			leading = append(leading, factor)
		} else {
			rest = append(rest, factor)
		}
	}
	return Join(append(leading, rest...), Times)
}

func (a Algebra) scaled(size poly.Rat, factor Line) Line {
	coefficient := a.coefficient(size)
	if slices.Equal(coefficient, Int(1)) {
		return factor
	}
	return Cat(coefficient, Times, factor)
}

func (a Algebra) coefficient(size poly.Rat) Line {
	if a.Rounded && size.BitLen() > shortBits {
		return Float(size.Float(), roundedDigits)
	}
	return Exact(size)
}

func power(base Line, e int) Line {
	if e == 1 {
		return base
	}
	return base.Raised(strconv.Itoa(e))
}
