package algebra

import (
	"math"
	"slices"

	"github.com/blv-lang/blv/compiler/internal/work"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// Square is Weight·Form², where Form is Variable plus terms that are free of it.
type Square struct {
	Variable int
	Weight   poly.Rat
	Form     poly.Poly
}

// CompleteSquares writes p as a sum of weighted squares and a rest. From the
// last variable to the first, it takes each that among accepts and that the rest
// holds as a·v² + b·v, with a constant, out of the rest.
func CompleteSquares(meter *work.Meter, p poly.Poly, among func(v int) bool) (squares []Square, rest poly.Poly) {
	for _, v := range slices.Backward(VariablesOf(p, among)) {
		weight := p.Coefficient(poly.Power(v, 2))
		if weight.Sign() == 0 {
			continue
		}
		if !meter.Spend(len(p.Terms())) {
			break
		}
		form := p.Derivative(v).Scale(weight.Add(weight).Inv())
		if !form.Derivative(v).Equal(Int(1)) || form.Degree() > 1 && 2*form.Degree() > p.Degree() {
			continue
		}
		square := meter.Mul(form, form)
		if meter.Spent() {
			break
		}
		squares, p = append(squares, Square{v, weight, form}), p.Sub(square.Scale(weight))
	}
	return squares, p
}

// Monomials returns the monomials of exactly the given degree in the variables, or none if meter is spent.
func Monomials(meter *work.Meter, variables []int, degree int) []poly.Monomial {
	if !meter.Spend(int(min(Count(len(variables)-1, degree), 1<<30))) {
		return nil
	}
	return appendMonomials(nil, poly.Monomial{}, variables, degree)
}

func appendMonomials(all []poly.Monomial, prefix poly.Monomial, variables []int, degree int) []poly.Monomial {
	if degree == 0 {
		return append(all, prefix)
	}
	for i, v := range variables {
		all = appendMonomials(all, prefix.Mul(poly.Power(v, 1)), variables[i:], degree-1)
	}
	return all
}

// Count returns how many monomials in n variables have at most the given degree.
func Count(n, degree int) float64 {
	count := 1.0
	for k := 1; k <= degree; k++ {
		count = count * float64(n+k) / float64(k)
	}
	return count
}

// Root returns the n-th root of a positive a, and whether that is a short rational.
func Root(a poly.Rat, n int) (poly.Rat, bool) {
	const roundoff, longestBits = 1e-14, 40
	estimate := math.Pow(a.Float(), 1/float64(n))
	if math.IsInf(estimate, 0) {
		return a, false
	}
	r := poly.Simplest(estimate, roundoff*estimate)
	return r, r.BitLen() <= longestBits && r.Pow(n).Equal(a)
}
