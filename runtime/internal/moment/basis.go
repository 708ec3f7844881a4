package moment

import (
	"cmp"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/scaled"
)

// Monomials lists those in the variables up to a degree, in the article's order: 1, x₁, x₂, …, x₁², x₁x₂, ….
func Monomials(variables []int, degree int) []poly.Monomial {
	if degree < 0 {
		return nil
	}
	all, firstAllowed := []poly.Monomial{{}}, []int{0}
	for i := 0; i < len(all) && all[i].Degree() < degree; i++ {
		for k := firstAllowed[i]; k < len(variables); k++ {
			all, firstAllowed = append(all, all[i].Mul(poly.Power(variables[k], 1))), append(firstAllowed, k)
		}
	}
	return all
}

// leanBasis returns a small basis, closed under division, whose products cover
// the terms that lie in the clique.
func leanBasis(clique []int, terms scaled.Poly) []poly.Monomial {
	basis := Monomials(clique, 1)
	has := map[poly.Monomial]bool{}
	for _, m := range basis {
		has[m] = true
	}
	var add func(m poly.Monomial)
	add = func(m poly.Monomial) {
		if has[m] {
			return
		}
		has[m], basis = true, append(basis, m)
		for v := range m.Factors() {
			lower, _ := m.Quo(poly.Power(v, 1))
			add(lower)
		}
	}
	for i, t := range terms {
		if t.Monomial.Degree() > 2 && contains(clique, terms[i:i+1].Variables()) {
			left, right := halves(t.Monomial, basis, has)
			add(left)
			add(right)
		}
	}
	slices.SortFunc(basis, func(a, b poly.Monomial) int { return cmp.Or(a.Degree()-b.Degree(), b.Compare(a)) })
	return basis
}

// halves writes m as a product, reusing members of the basis where it can.
func halves(m poly.Monomial, basis []poly.Monomial, has map[poly.Monomial]bool) (left, right poly.Monomial) {
	half, reused := (m.Degree()+1)/2, false
	for _, b := range basis {
		if rest, divides := m.Quo(b); divides && has[rest] {
			return b, rest
		} else if divides && rest.Degree() <= half {
			left, right, reused = b, rest, true
		}
	}
	if reused && parity(m) != 0 {
		return left, right
	}
	// Deal the powers out evenly, so that a square is the square of its half.
	left, right = poly.Monomial{}, poly.Monomial{}
	for v, e := range m.Factors() {
		left, right = right.Mul(poly.Power(v, (e+1)/2)), left.Mul(poly.Power(v, e/2))
		if left.Degree() < right.Degree() {
			left, right = right, left
		}
	}
	return left, right
}
