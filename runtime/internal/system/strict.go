package system

import (
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// ContradictsAt reports whether the rows that are tight at coordinates t have no
// solution, though their closures do. No relaxation can show that.
func (w *View) ContradictsAt(t []float64) bool {
	const tight = 1e-6
	var rows []Row
	for i, row := range w.Reduced.Rows {
		if w.Constraints[i].Poly.At(t) > tight && w.isWide() && !w.isCollapsed() {
			continue
		}
		if row.Relation == Zero {
			row.Relation = Nonnegative
			rows = append(rows, Row{Poly: row.Poly.Neg()})
		}
		rows = append(rows, row)
	}
	return contradict(rows)
}

// isCollapsed reports whether the box is a point along some axis, where scaling hides which rows are tight.
func (w *View) isCollapsed() bool {
	const collapsed = 1e-9
	for axis, v := range w.Reduced.Variables {
		if w.Frame[axis].Radius < collapsed*w.Reduced.units[v] {
			return true
		}
	}
	return false
}

// contradict looks for a contradiction among inequalities by Fourier-Motzkin
// elimination, with each monomial as a variable. It gives up when they multiply.
func contradict(rows []Row) bool {
	const mostRows = 100
	for len(rows) <= mostRows && slices.ContainsFunc(rows, func(row Row) bool { return row.Relation == Positive }) {
		if slices.ContainsFunc(rows, func(row Row) bool { return row.Poly.Degree() == 0 && !row.HoldsFor(row.Poly.Constant().Sign()) }) {
			return true
		}
		if rows = slices.DeleteFunc(rows, func(row Row) bool { return row.Poly.Degree() == 0 }); len(rows) > 0 {
			rows = eliminate(rows, rows[0].Poly.Terms()[0].Monomial)
		}
	}
	return false
}

func eliminate(rows []Row, m poly.Monomial) []Row {
	var left []Row
	for _, a := range rows {
		up := a.Poly.Coefficient(m)
		if up.Sign() == 0 {
			left = append(left, a)
		}
		for _, b := range rows {
			if down := b.Poly.Coefficient(m); up.Sign() > 0 && down.Sign() < 0 {
				left = append(left, Row{Poly: a.Poly.Sub(b.Poly.Scale(up.Quo(down))), Relation: max(a.Relation, b.Relation)})
			}
		}
	}
	return left
}
