package search

import (
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/statement"
)

// solveOn sets a variable of a path so that a row, which is linear in it, is zero. It reports whether it could.
func solveOn(path *statement.Path, row poly.Poly, v int) bool {
	slope, below := path.Quotient(path.Of(row.Derivative(v)))
	if slope.IsZero() {
		return false
	}
	rest, above := path.Quotient(path.Of(row.Filter(func(m poly.Monomial) bool { return m.Exponent(v) == 0 })))
	setQuotient(path, v, rest.Neg().Mul(path.Denominator.Pow(below)), slope.Mul(path.Denominator.Pow(above)))
	return true
}

// setQuotient sets a variable of a path to a quotient of polynomials in t. The path's denominator takes in any new factor, once.
func setQuotient(path *statement.Path, v int, top, bottom poly.Poly) {
	if top.IsZero() {
		path.Curve[v] = top
		return
	}
	common := poly.GCD(top, bottom)
	top, bottom = exactly(top, common), exactly(bottom, common)
	if bottom.Degree() > 0 {
		if path.Denominator.IsZero() {
			path.Denominator = poly.Const(poly.Int(1))
		}
		factors := exactly(bottom, poly.GCD(bottom, bottom.Derivative(statement.Time)))
		factors = exactly(factors, poly.GCD(factors, path.Denominator))
		factors = factors.Scale(factors.Terms()[0].Coefficient.Inv())
		path.Denominator = path.Denominator.Mul(factors)
		for w, p := range path.Curve {
			path.Curve[w] = p.Substitute(map[int]poly.Poly{statement.Inverse: poly.Var(statement.Inverse).Mul(factors)})
		}
	}
	for bottom.Degree() > 0 {
		common = poly.GCD(bottom, path.Denominator)
		top, bottom = top.Mul(exactly(path.Denominator, common)).Mul(poly.Var(statement.Inverse)), exactly(bottom, common)
	}
	path.Curve[v] = exactly(top, bottom)
}

func exactly(p, divisor poly.Poly) poly.Poly {
	quotient, _ := p.Divide(divisor)
	return quotient
}
