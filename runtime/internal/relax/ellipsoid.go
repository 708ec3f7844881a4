package relax

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/infer"
	"github.com/blv-lang/blv/runtime/internal/piece"
	"github.com/blv-lang/blv/runtime/internal/qp"
	"github.com/blv-lang/blv/runtime/internal/scaled"
)

// Ellipsoids bounds the variables of each row that is a tilted ellipsoid, which propagation sees only term by term.
func Ellipsoids(view *piece.View) (bounds []*infer.Fact) {
	for i, c := range view.Constraints {
		variables := c.Poly.Variables()
		isMixed := func(t scaled.Term) bool { return t.Monomial.Degree() == 2 && len(scaled.Poly{t}.Variables()) == 2 }
		if c.Equality || c.Poly.Degree() != 2 || view.Rows[i].Fleeting || !slices.ContainsFunc(c.Poly, isMixed) ||
			slices.ContainsFunc(variables, func(axis int) bool { return !view.Box[axis].Bounded() }) {
			continue
		}
		if program, convex := qp.Quadratic(c.Poly.Times(-1), view.Box); convex {
			bounds = append(bounds, ellipsoid(view, i, variables, program)...)
		}
	}
	return bounds
}

func ellipsoid(view *piece.View, row int, axes []int, p *qp.Program) (bounds []*infer.Fact) {
	n, padded := len(view.Box), slices.Clone(p.Hessian)
	for axis := range n {
		if !slices.Contains(axes, axis) {
			padded[axis*n+axis] = 1
		}
	}
	factor, definite := qp.Cholesky(padded, n, 0)
	if !definite {
		return nil
	}
	centre := floats.ScaleTo(make([]float64, n), -1, p.Linear)
	factor.Solve(centre)
	room := view.Constraints[row].Poly.At(centre)
	for _, axis := range axes {
		column := make([]float64, n)
		column[axis] = 1
		factor.Solve(column)
		reach, v := math.Sqrt(2*room*column[axis]), view.Variables[axis]
		for _, sign := range []float64{1, -1} {
			scale := column[axis] / reach * view.Axes[axis].Radius
			if !isFinite(scale/view.Norms[row]) || !view.System.IsWorthProving(v, sign > 0, view.Axes[axis].Value(centre[axis]-sign*reach)) {
				continue
			}
			if curved, matters := curvatureAbout(view, p.Hessian, floats.AddScaledTo(make([]float64, n), centre, -sign*reach/column[axis], column), scale); matters {
				target := infer.NewShape(poly.Var(v).Scale(poly.Int(int64(sign))))
				bounds = append(bounds, view.Frame.Rounded(target, view.System.Box, infer.Scaled(poly.FromFloat(scale/view.Norms[row]), view.Rows[row].Fact), curved))
			}
		}
	}
	return bounds
}
