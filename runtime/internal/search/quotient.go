package search

import (
	"math"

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

// takeRoot replaces a variable of a path by its root of some order, if that is a quotient of polynomials
// in t, or becomes one once t^stretch is put for t in the whole path. An even root is positive for large t.
func takeRoot(path *statement.Path, v, order int) (stretch int, exists bool) {
	for stretch = 1; stretch <= order; stretch++ {
		if order%stretch != 0 {
			continue
		}
		later := path.Retimed(poly.Var(statement.Time).Pow(stretch))
		numerator, k := later.Quotient(later.Curve[v])
		top, topExists := exactRoot(numerator, order)
		if bottom, bottomExists := exactRoot(later.Denominator.Pow(k), order); topExists && bottomExists {
			*path = later
			setQuotient(path, v, top, bottom)
			return stretch, true
		}
	}
	return 1, false
}

// exactRoot returns the polynomial in t whose power is p. It finds one term after another, from the highest.
func exactRoot(p poly.Poly, order int) (root poly.Poly, exists bool) {
	if p.IsZero() {
		return p, true
	}
	lead := p.Terms()[0].Coefficient
	size := math.Pow(lead.Abs().Float(), 1/float64(order))
	if p.Degree()%order != 0 || math.IsInf(size, 0) || size == 0 {
		return p, false
	}
	root = poly.Var(statement.Time).Pow(p.Degree() / order).Scale(poly.Simplest(float64(lead.Sign())*size, 1e-13*size))
	slope := root.Pow(order - 1).Scale(poly.Int(int64(order)))
	for range root.Degree() {
		if rest := p.Sub(root.Pow(order)); !rest.IsZero() && rest.Degree() < p.Degree() {
			root = root.Add(exactly(poly.FromTerms([]poly.Term{rest.Terms()[0]}), slope))
		}
	}
	return root, root.Pow(order).Equal(p)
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
