package exact

import (
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// Eliminate is Gaussian elimination on polynomials that are to vanish. It returns
// each pivot as a polynomial in the variables that stay.
//
// pivot sees each equation with the earlier pivots removed. It returns None, or a
// variable that stands only in a linear term of all the equations. substitute is
// poly.Poly.Substitute, or a version with a budget that returns zero once that is spent.
func Eliminate(equations []poly.Poly, pivot func(row poly.Poly) int, substitute func(poly.Poly, map[int]poly.Poly) poly.Poly) map[int]poly.Poly {
	images := map[int]poly.Poly{}
	isPivot := func(v int) bool {
		_, found := images[v]
		return found
	}
	var pivots []int
	for _, row := range equations {
		for row.DegreeIn(isPivot) > 0 {
			row = substitute(row, images)
		}
		if v := pivot(row); v != None {
			images[v] = poly.Var(v).Sub(row.Scale(row.Coefficient(poly.Power(v, 1)).Inv()))
			pivots = append(pivots, v)
		}
	}
	for _, v := range slices.Backward(pivots) {
		images[v] = substitute(images[v], images)
	}
	return images
}
