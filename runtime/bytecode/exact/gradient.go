package exact

import "github.com/blv-lang/blv/runtime/bytecode/poly"

// Gradient returns p's nonzero derivatives by the variables that among accepts, in time nearly linear in its terms.
func Gradient(p poly.Poly, among func(v int) bool) map[int]poly.Poly {
	terms := map[int][]poly.Term{}
	for _, t := range p.Terms() {
		for v, e := range t.Monomial.Factors() {
			if among(v) {
				lower, _ := t.Monomial.Quo(poly.Power(v, 1))
				terms[v] = append(terms[v], poly.Term{Coefficient: t.Coefficient.Mul(poly.Int(int64(e))), Monomial: lower})
			}
		}
	}
	gradient := make(map[int]poly.Poly, len(terms))
	for v := range terms {
		gradient[v] = poly.FromTerms(terms[v])
	}
	return gradient
}

// Rename returns p with each variable v replaced by variable name(v).
func Rename(p poly.Poly, name func(v int) int) poly.Poly {
	terms := make([]poly.Term, len(p.Terms()))
	for i, t := range p.Terms() {
		terms[i].Coefficient = t.Coefficient
		for v, e := range t.Monomial.Factors() {
			terms[i].Monomial = terms[i].Monomial.Mul(poly.Power(name(v), e))
		}
	}
	return poly.FromTerms(terms)
}

// Mentions reports whether m has a variable that among accepts.
func Mentions(m poly.Monomial, among func(v int) bool) bool {
	for v := range m.Factors() {
		if among(v) {
			return true
		}
	}
	return false
}

// First returns m's least variable, or None.
func First(m poly.Monomial) int {
	for v := range m.Factors() {
		return v
	}
	return None
}
