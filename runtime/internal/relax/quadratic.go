package relax

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/infer"
	"github.com/blv-lang/blv/runtime/internal/piece"
	"github.com/blv-lang/blv/runtime/internal/qp"
	"github.com/blv-lang/blv/runtime/internal/scaled"
)

// Quadratic minimizes a view's convex goal under its linear rows, in floating point. It returns
// a bound or a contradiction, and the coordinates of the solution. Either may be nil.
func Quadratic(view *piece.View) (*infer.Fact, []float64) {
	const farOut = 500 // where an unbounded program stops
	program, convex := qp.Quadratic(view.Objective, view.Box)
	if !convex {
		return nil, nil
	}
	var sources []int
	for i, c := range view.Constraints {
		if v, _ := view.Rows[i].Bound(); c.Poly.Degree() == 1 && v == exact.None {
			sources, program.Rows = append(sources, i), append(program.Rows, qp.Linearised(c, make([]float64, len(view.Box))))
		}
	}
	for _, c := range scaled.Bounds(view.Box) {
		program.Rows = append(program.Rows, qp.Linearised(c, make([]float64, len(view.Box))))
	}
	solution := program.Solve()
	if solution.Status == qp.Failed || slices.ContainsFunc(slices.Concat(solution.X, solution.Multipliers), func(v float64) bool { return !isFinite(v) }) ||
		(solution.Status == qp.Solved && floats.Norm(solution.X, math.Inf(1)) > farOut) {
		return nil, nil
	}
	var terms []infer.Term
	for k, i := range sources {
		if weight := solution.Multipliers[k] * view.Scale / view.Norms[i]; weight != 0 && isFinite(weight) && (weight > 0 || view.Constraints[i].Equality) {
			terms = append(terms, infer.Scaled(poly.FromFloat(weight), view.Rows[i].Fact))
		}
	}
	if solution.Status == qp.Infeasible {
		return view.Frame.Rounded(infer.NewShape(poly.Poly{}), view.System.Box, terms...), nil
	}
	if program.Hessian != nil {
		if term, matters := curvatureAbout(view, program.Hessian, solution.X, view.Scale); matters {
			terms = append(terms, term)
		}
	}
	return view.Frame.Rounded(view.System.Goal, view.System.Box, terms...), solution.X
}

// curvatureAbout returns scale times (t - point)ᵀ·H·(t - point)/2, as squares.
func curvatureAbout(view *piece.View, hessian, point []float64, scale float64) (infer.Term, bool) {
	n := len(point) + 1
	basis, z := make([]poly.Monomial, n), make([]float64, n*n)
	for i, at := range point {
		basis[i] = poly.Power(i, 1)
		for j, entry := range hessian[i*(n-1) : (i+1)*(n-1)] {
			z[i*n+j] = entry / 2
			z[i*n+n-1] -= entry / 2 * point[j]
		}
		z[n*n-1] -= at * z[i*n+n-1]
	}
	term, matters := squares(view, basis, z, negligible)
	term.Weight = term.Weight.Mul(poly.FromFloat(scale))
	return term, matters
}

// SuitsFloats reports whether a convex view is too large for exact arithmetic to be quick, and moderate enough to do without.
func SuitsFloats(view *piece.View) bool {
	const few, generous = 4, 1e3
	for axis, v := range view.Variables {
		if view.Axes[axis].Radius > generous*view.System.Units[v] {
			return false
		}
	}
	return len(view.Variables) > few && view.IsFinite()
}
