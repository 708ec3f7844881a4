package article

import (
	"context"
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/moment"
)

// bySumsOfSquares solves the article's program (4.4) for a group whose constraints
// are affine in y: find q with q(x̂, ŷ) = ẑ and each g(x, q) in U's truncated
// quadratic module. The solver's answer is rounded, and then checked afresh.
func (e *extender) bySumsOfSquares(ctx context.Context, g bytecode.Group) (extension, bool) {
	const highestDegree = 2
	if slices.ContainsFunc(g.Constraints, func(j int) bool { return e.g[j].Poly.DegreeIn(e.isFollower) > 1 }) {
		return extension{}, false
	}
	all := e.admissible.Reduced.Variables
	for degree := 1; degree <= highestDegree; degree++ {
		for _, variables := range [][]int{slices.DeleteFunc(slices.Clone(all), e.isFollower), all} {
			shapes := e.shapes(variables, degree)
			weights, found := e.fit(ctx, g, shapes)
			if !found {
				continue
			}
			for _, rounding := range []float64{1e-5, 1e-10} {
				if q, holds := e.feasible(ctx, e.combine(g, shapes, weights, rounding), g.Constraints); holds {
					return q, true
				}
			}
		}
	}
	return extension{}, false
}

func (e *extender) combine(g bytecode.Group, shapes []poly.Poly, weights []float64, rounding float64) extension {
	q := extension{kind: "sum of squares", images: map[int]poly.Poly{}}
	for i, v := range g.Variables {
		terms := []poly.Poly{poly.Const(poly.Simplest(e.rival[v].Float(), rounding*rounding*e.domain.Units[v]))}
		for k, shape := range shapes {
			terms = append(terms, shape.Scale(poly.Simplest(weights[i*len(shapes)+k], rounding).Mul(e.unit(v))))
		}
		q.images[v] = poly.Sum(terms...)
	}
	return q
}

// unit returns the power of two nearest to a variable's unit, which keeps short fractions short.
func (e *extender) unit(v int) poly.Rat {
	return poly.FromFloat(math.Exp2(math.Round(math.Log2(e.domain.Units[v]))))
}

// shapes returns the scaled monomials, up to a degree, that vanish at the candidate.
func (e *extender) shapes(variables []int, degree int) (shapes []poly.Poly) {
	const rounding = 1e-10
	offsets := map[int]poly.Poly{}
	for _, v := range variables {
		at := poly.Simplest(e.point[v].Float(), rounding*e.domain.Units[v])
		offsets[v] = poly.Var(v).Sub(poly.Const(at)).Scale(e.unit(v).Inv())
	}
	for _, m := range moment.Monomials(variables, degree)[1:] {
		shapes = append(shapes, poly.FromTerms([]poly.Term{{Coefficient: poly.Int(1), Monomial: m}}).Substitute(offsets))
	}
	return shapes
}

// fit returns the weights of the shapes in each of the group's variables.
func (e *extender) fit(ctx context.Context, g bytecode.Group, shapes []poly.Poly) ([]float64, bool) {
	const seconds = 2 // as predicted
	rival := map[int]poly.Poly{}
	for _, v := range g.Variables {
		rival[v] = poly.Const(e.rival[v])
	}
	var families []moment.Family
	for _, j := range g.Constraints {
		c := e.g[j]
		members := []poly.Poly{c.Poly.Substitute(rival)}
		for _, v := range g.Variables {
			slope := c.Poly.Derivative(v).Scale(e.unit(v))
			for _, shape := range shapes {
				members = append(members, slope.Mul(shape))
			}
		}
		family, size := moment.Family{Equality: c.Equality}, max(e.domain.Size(c.Poly, e.isFollower), math.SmallestNonzeroFloat32)
		for _, member := range members {
			p, err := e.admissible.Scaled(member)
			if err != nil {
				return nil, false
			}
			family.Members = append(family.Members, p.Times(1/size))
		}
		families = append(families, family)
	}
	return moment.MakeNonnegative(ctx, e.admissible.Problem, families, seconds)
}
