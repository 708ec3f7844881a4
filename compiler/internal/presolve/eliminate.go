package presolve

import (
	"slices"

	"github.com/blv-lang/blv/compiler/internal/algebra"
	"github.com/blv-lang/blv/compiler/internal/work"
	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// eliminate substitutes out the follower's equalities that are affine in y with
// constant coefficients. It reports false if there are none, or if that costs too much.
func eliminate(meter *work.Meter, p bytecode.Problem) (bytecode.Problem, bool) {
	roles := algebra.Roles(p.Variables)
	if len(roles.Priced()) > 0 {
		return p, false
	}
	images := solveEqualities(meter, &p)
	if len(images) == 0 {
		return p, false
	}
	smaller := algebra.Rewrite(p, func(q poly.Poly) poly.Poly { return meter.Substitute(q, images) })
	if meter.Spent() {
		return p, false
	}
	smaller.Variables, smaller.Definitions = nil, nil
	number := make([]int, len(p.Variables))
	for v, variable := range p.Variables {
		if _, gone := images[v]; !gone {
			number[v] = len(smaller.Variables)
			smaller.Variables = append(smaller.Variables, variable)
			smaller.Definitions = append(smaller.Definitions, p.Definitions[v])
		}
	}
	return algebra.Rewrite(smaller, func(q poly.Poly) poly.Poly {
		return algebra.Rename(q, algebra.IsUnknown, func(v int) int { return number[v] })
	}), true
}

// solveEqualities is Gaussian elimination: it gives each pivot in terms of the variables that stay.
func solveEqualities(meter *work.Meter, p *bytecode.Problem) map[int]poly.Poly {
	roles := algebra.Roles(p.Variables)
	var equations []poly.Poly
	for _, c := range p.Lower.Constraints {
		if c.Equality && isSolvable(roles, c.Poly) {
			equations = append(equations, c.Poly)
		}
	}
	if equations == nil {
		return nil
	}
	cost := pivotCosts(p)
	return exact.Eliminate(equations, func(row poly.Poly) int {
		candidates := algebra.VariablesOf(row, roles.IsFollower)
		if len(candidates) == 0 {
			return exact.None
		}
		slices.Reverse(candidates) // among equals, the last is the one that authors take for a slack
		return slices.MinFunc(candidates, func(a, b int) int { return cost[a] - cost[b] })
	}, meter.Substitute)
}

func isSolvable(roles algebra.Roles, p poly.Poly) bool {
	return !slices.ContainsFunc(p.Terms(), func(t poly.Term) bool {
		return t.Monomial.Degree() > 1 && exact.Mentions(t.Monomial, roles.IsFollower)
	})
}

// pivotCosts estimates, for each variable, how much substituting it fills the problem in.
func pivotCosts(p *bytecode.Problem) []int {
	cost := make([]int, len(p.Variables))
	add := func(q poly.Poly) {
		for _, t := range q.Terms() {
			for v, e := range t.Monomial.Factors() {
				if algebra.IsUnknown(v) {
					cost[v] += e * t.Monomial.Degree()
				}
			}
		}
	}
	add(p.Upper.Objective)
	add(p.Lower.Objective)
	for _, c := range algebra.Constraints(p) {
		add(c.Poly)
	}
	return cost
}
