package expand

import (
	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// row is Poly ≥ 0 or Poly = 0, before it has a position.
type row = bytecode.Constraint

// slack is the side on which a term's variable may lie of the term's value,
// and still have convex rows: 1 for above, -1 for below, and 0 for neither.
func (t *term) slack() int {
	switch {
	case t.kind == maxTerm, t.kind == normTerm:
		return 1
	case t.kind == minTerm, t.kind == rootTerm && t.power == 1 && len(t.variables) > 0:
		return -1
	}
	return 0
}

// rowsOf ties self to the value of t or, unless exact, keeps it on the side of
// its slack. Where t is undefined, no value of self meets the rows.
func (e *expander) rowsOf(t *term, self poly.Poly, exact bool) []row {
	pos, a := t.site.pos, t.arguments[0]
	switch t.kind {
	case reciprocalTerm:
		return []row{{Poly: e.multiply(pos, self, a).poly.Sub(integer(1).poly), Equality: true}}
	case aliasTerm:
		return []row{{Poly: self.Sub(a), Equality: true}}
	case rootTerm, normTerm:
		return e.rootRows(t, self, exact)
	case maxTerm, minTerm:
	}
	operands := t.arguments
	if exact {
		operands = t.halves[:]
	}
	rows := make([]row, len(operands))
	for i, operand := range operands {
		rows[i].Poly = self.Sub(operand).Scale(poly.Int(int64(t.slack())))
	}
	if exact {
		rows = append(rows, row{Poly: e.multiply(pos, rows[0].Poly, rows[1].Poly).poly, Equality: true})
	}
	return rows
}

func (e *expander) rootRows(t *term, self poly.Poly, exact bool) []row {
	a := t.arguments[0]
	raised := e.raise(t.site.pos, a, t.power).poly
	tie := row{Poly: self.Pow(t.root).Sub(raised), Equality: exact}
	if !exact && t.slack() < 0 {
		tie.Poly = tie.Poly.Neg()
	}
	if raised.Degree() == 0 && !raised.IsZero() { // so that a tolerance on the row is relative
		tie.Poly = tie.Poly.Scale(raised.Constant().Inv())
	}
	rows := []row{{Poly: self}, tie}
	if t.power%2 == 0 && a.Degree() > 0 { // an odd power has the sign of its base
		rows = append(rows, row{Poly: a})
	}
	return rows
}

// isPlainlyNonnegative reports whether p is a sum of even powers with positive coefficients.
func isPlainlyNonnegative(p poly.Poly) bool {
	for _, t := range p.Terms() {
		for _, exponent := range t.Monomial.Factors() {
			if exponent%2 == 1 {
				return false
			}
		}
		if t.Coefficient.Sign() < 0 {
			return false
		}
	}
	return true
}
