package exact

import (
	"cmp"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// Square is Weight·Base².
type Square struct {
	Weight poly.Rat
	Base   poly.Poly
}

// Squares writes a convex quadratic as a sum of squares of affine polynomials,
// with positive weights, plus an affine rest. It returns false for any other
// polynomial. Each square has a variable that no later one has.
func Squares(p poly.Poly) (squares []Square, rest poly.Poly, convex bool) {
	if p.Degree() > 2 {
		return nil, p, false
	}
	// Row v of the symmetric elimination is ∂p/∂v, so a sparse p stays cheap.
	quadratic := p.Filter(func(m poly.Monomial) bool { return m.Degree() == 2 })
	order := quadratic.Variables()
	rows := Gradient(p, func(int) bool { return true })
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(len(rows[a].Terms()), len(rows[b].Terms())) })
	constant := p.Constant()
	for _, v := range order {
		row := rows[v]
		pivot := row.Coefficient(poly.Power(v, 1))
		if row.Degree() == 0 {
			continue
		}
		if pivot.Sign() <= 0 {
			return nil, p, false
		}
		square := Square{pivot.Quo(poly.Int(2)), row.Scale(pivot.Inv())}
		for _, t := range row.Terms() {
			if w := First(t.Monomial); w != None {
				rows[w] = rows[w].Sub(square.Base.Scale(t.Coefficient))
			}
		}
		squares, constant = append(squares, square), constant.Sub(square.Weight.Mul(square.Base.Constant().Pow(2)))
	}
	terms := []poly.Term{{Coefficient: constant}}
	for v, row := range rows {
		terms = append(terms, poly.Term{Coefficient: row.Constant(), Monomial: poly.Power(v, 1)})
	}
	return squares, poly.FromTerms(terms), true
}
