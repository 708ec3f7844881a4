package relax

import (
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/derive"
	"github.com/blv-lang/blv/runtime/internal/infer"
)

// peeled completes the squares of a row's highest terms, greedily, as far as a quadratic. It returns what the row
// says without them all, and then without all but each in turn. A sum of squares as people write one leaves a
// relaxation's proof no room for rounding, so where its variables have no range it has to be found exactly.
func peeled(f *infer.Fact) []*infer.Fact {
	const mostSquares, mostTerms = 60, 400
	terms, left := []infer.Term{infer.Product(f)}, f.Poly().Neg()
	for left.Degree() > 2 {
		lead := left.Terms()[0]
		half, isSquare := halfOf(lead.Monomial)
		if !isSquare || lead.Coefficient.Sign() < 0 || len(terms) > mostSquares || len(left.Terms()) > mostTerms {
			return nil
		}
		base := []poly.Term{{Coefficient: poly.Int(1), Monomial: half}}
		for _, t := range left.Terms() {
			if _, isEven := halfOf(t.Monomial); !isEven {
				if other, divides := t.Monomial.Quo(half); divides {
					base = append(base, poly.Term{Coefficient: t.Coefficient.Quo(lead.Coefficient.Add(lead.Coefficient)), Monomial: other})
				}
			}
		}
		square := poly.FromTerms(base)
		terms, left = append(terms, derive.Squared(lead.Coefficient, square)), left.Sub(square.Pow(2).Scale(lead.Coefficient))
	}
	if len(terms) == 1 {
		return nil
	}
	facts := []*infer.Fact{f.Theory().Sum(terms...)}
	for k := 1; k < len(terms); k++ {
		facts = append(facts, f.Theory().Sum(slices.Concat(terms[:k], terms[k+1:])...))
	}
	return facts
}

func halfOf(m poly.Monomial) (half poly.Monomial, isSquare bool) {
	for v, e := range m.Factors() {
		half = half.Mul(poly.Power(v, e/2))
	}
	return half, half.Mul(half) == m
}
