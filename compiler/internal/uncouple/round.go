package uncouple

import (
	"slices"

	"github.com/blv-lang/blv/compiler/internal/algebra"
	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// round takes the cross terms out of ellipsoidal constraints, and reports whether there were any.
//
// Any basis of a part's forms uncouples it, but a skewed one turns a ball into a
// needle, whose box is nearly all empty. Variables in linear constraints stay.
func (c *change) round() bool {
	c.begin(func(constraint poly.Poly) bool {
		return algebra.Degree(constraint) == 1 || len(algebra.VariablesOf(constraint, algebra.IsUnknown)) == 1
	})
	for _, owner := range []*bytecode.Level{&c.Lower, &c.Upper} { // rewritten as it goes
		for j := range owner.Constraints {
			for _, level := range levels {
				if top := leadingForm(owner.Constraints[j].Poly, c.isOpenAt(level.role)); top.Degree() == 2 {
					c.adopt(c.axesOf(top))
				}
			}
		}
	}
	return c.changed && !c.meter.Spent()
}

// axesOf returns linear forms in which a semidefinite quadratic form is diagonal.
func (c *change) axesOf(quadratic poly.Poly) (axes []poly.Poly) {
	squares, rest := algebra.CompleteSquares(c.meter, quadratic, algebra.IsUnknown)
	if !rest.IsZero() || slices.ContainsFunc(squares, func(s algebra.Square) bool { return s.Weight.Sign() != squares[0].Weight.Sign() }) {
		return nil
	}
	for _, square := range squares {
		axes = append(axes, square.Form)
	}
	return axes
}
