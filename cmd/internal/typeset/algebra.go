package typeset

import (
	"slices"
	"strconv"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// maxFactoredTerms keeps the search for factors too quick to notice.
const maxFactoredTerms = 200

// Algebra sets polynomials.
type Algebra struct {
	Variable func(v int) Line
	// Leading picks the variables that are set first in a product, as coefficients are. It may be nil.
	Leading func(v int) bool
	Style   Style
}

// Poly is p, factored unless that is longer.
func (a Algebra) Poly(p poly.Poly) Line {
	expanded := a.Sum(p, a.Monomial)
	if n := len(p.Terms()); a.Style == Rounded || n < 2 || n > maxFactoredTerms {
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
	inflated := mostInflated(factors)
	for i, f := range factors {
		if a.Style == Decimals && i == inflated { // 1.2x + 0.35, not 0.05(24x + 7)
			unit, f.Base = poly.Int(int64(unit.Sign())), f.Base.Scale(unit.Abs())
		}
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

// mostInflated returns which of the sums that have no exponent has the largest coefficient, or -1.
func mostInflated(factors []poly.Factor) int {
	chosen, largest := -1, 0.0
	for i, f := range factors {
		for _, t := range f.Base.Terms() {
			if size := t.Coefficient.Abs().Float(); f.Power == 1 && len(f.Base.Terms()) > 1 && size > largest {
				chosen, largest = i, size
			}
		}
	}
	return chosen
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
			line = append(line, a.Style.Number(t.Coefficient.Abs())...)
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
	coefficient := a.Style.Number(size)
	if coefficient.is("1") {
		return factor
	}
	return Cat(coefficient, Times, factor)
}

func power(base Line, e int) Line {
	if e == 1 {
		return base
	}
	return base.Raised(strconv.Itoa(e))
}
