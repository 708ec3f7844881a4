package poly

import "slices"

// Factor is a primitive polynomial of positive degree, to a power.
type Factor struct {
	Base  Poly
	Power int
}

// Factors writes p as unit·∏ Base^Power. It finds repeated factors and those
// that lack a variable of p, so a base need not be irreducible.
func (p Poly) Factors() (unit Rat, factors []Factor) {
	unit, primitive := p.Primitive()
	for pending := []Poly{primitive}; len(pending) > 0; {
		base := pending[0]
		pending = pending[1:]
		if base.Degree() == 0 {
			continue
		}
		if divisor, found := base.properDivisor(); found {
			quotient, _ := base.Divide(divisor)
			pending = append(pending, divisor, quotient)
		} else if i := slices.IndexFunc(factors, func(f Factor) bool { return f.Base.Equal(base) }); i >= 0 {
			factors[i].Power++
		} else {
			factors = append(factors, Factor{base, 1})
		}
	}
	return unit, factors
}

// properDivisor uses that gcd(p, ∂p/∂v) holds every repeated factor, and every one free of v.
func (p Poly) properDivisor() (Poly, bool) {
	if p.Degree() == 1 {
		return Poly{}, false
	}
	variables := p.Variables()
	for _, v := range variables {
		if !slices.ContainsFunc(p.terms, func(t Term) bool { return t.Monomial.Exponent(v) == 0 }) {
			return Var(v), true
		}
	}
	for _, v := range variables {
		if g := GCD(p, p.Derivative(v)); g.Degree() > 0 {
			return g, true
		}
	}
	return Poly{}, false
}
