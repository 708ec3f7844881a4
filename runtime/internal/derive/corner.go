package derive

import (
	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/infer"
)

// Corner returns the linear a and b of which two polynomials are the sum and the product, as those of a follower's max are.
func Corner(sum, product poly.Poly) (sides []poly.Poly) {
	if sum.Degree() != 1 || product.Degree() != 2 {
		return nil
	}
	squares, rest, _ := exact.Squares(sum.Pow(2).Sub(product.Scale(poly.Int(4))))
	if len(squares) != 1 || !rest.IsZero() {
		return nil
	}
	root, isSquare := squareRoot(squares[0].Weight)
	if !isSquare {
		return nil
	}
	half, difference := poly.Frac(1, 2), squares[0].Base.Scale(root)
	return []poly.Poly{sum.Add(difference).Scale(half), sum.Sub(difference).Scale(half)}
}

// Sides returns a ≥ 0 and b ≥ 0 from a + b ≥ 0 and a·b = 0, if a and b are linear.
func Sides(sum, product *infer.Fact) (facts []*infer.Fact) {
	t := sum.Theory()
	for _, side := range Corner(sum.Poly(), product.Poly()) {
		facts = append(facts, ByContradiction(t, Narrowest(sum, product), side, func(negative *infer.Fact) *infer.Fact {
			return t.Sum(infer.Product(negative, sum), infer.Product(negative, negative), infer.Product(product))
		}))
	}
	return facts
}
