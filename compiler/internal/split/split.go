// Package split finds what in a problem is independent, in time linear in its size.
//
// Parts are whole bilevel problems. Where no constraint and no term of F or f
// joins two sets of variables, the follower's best replies are a product, and the
// optima add up. Groups are finer: they part only the follower's feasible set,
// which is all that multipliers and extensions depend on.
package split

import (
	"slices"

	"github.com/blv-lang/blv/compiler/internal/algebra"
	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// Groups returns p's groups, with their variables and constraints set.
func Groups(p *bytecode.Problem) []bytecode.Group {
	roles := algebra.Roles(p.Variables)
	joined := exact.NewSets(len(roles))
	members := make([]int, len(p.Lower.Constraints))
	for j, c := range p.Lower.Constraints {
		members[j] = joined.JoinTerms(c.Poly.Terms(), roles.IsFollower)
	}
	followers := roles.Select(roles.IsFollower)
	index, count := joined.Number(followers)
	groups := make([]bytecode.Group, count)
	for _, y := range followers {
		groups[index[y]].Variables = append(groups[index[y]].Variables, y)
	}
	for j, y := range members {
		if y == exact.None { // priced, though free of y
			groups = append(groups, bytecode.Group{Constraints: []int{j}})
		} else {
			groups[index[y]].Constraints = append(groups[index[y]].Constraints, j)
		}
	}
	return groups
}

// Count returns how many parts p has.
func Count(p *bytecode.Problem) int { return partition(p).count }

// Parts returns p's independent problems. What has no variable goes to the first.
func Parts(p bytecode.Problem) []bytecode.Problem {
	l := partition(&p)
	if l.count == 1 {
		p.Variables = slices.Clone(p.Variables)
		return []bytecode.Problem{p}
	}
	parts := make([]bytecode.Problem, l.count)
	place := make([]int, len(p.Lower.Constraints))
	for j, c := range p.Lower.Constraints {
		lower := &parts[l.partOf(l.lower[j])].Lower
		place[j], lower.Constraints = len(lower.Constraints), append(lower.Constraints, c)
	}
	for i, c := range p.Upper.Constraints {
		upper := &parts[l.partOf(l.upper[i])].Upper
		upper.Constraints = append(upper.Constraints, c)
	}
	number := make([]int, len(p.Variables))
	for v, variable := range p.Variables {
		part := &parts[l.partOf(v)]
		if variable.Role == bytecode.Dual {
			variable.Prices = place[variable.Prices]
		}
		number[v], part.Variables = len(part.Variables), append(part.Variables, variable)
		part.Definitions = append(part.Definitions, p.Definitions[v])
	}
	l.deal(&p, parts)
	rename := func(q poly.Poly) poly.Poly {
		return algebra.Rename(q, algebra.IsUnknown, func(v int) int { return number[v] })
	}
	for i := range parts {
		parts[i] = algebra.Rewrite(parts[i], rename)
	}
	return parts
}

// layout says which part each variable and constraint belongs to.
type layout struct {
	count        int
	part         []int // of each variable
	upper, lower []int // a variable of each constraint, or none
}

func (l layout) partOf(v int) int {
	if v == exact.None || !algebra.IsUnknown(v) {
		return 0
	}
	return l.part[v]
}

func partition(p *bytecode.Problem) (l layout) {
	roles := algebra.Roles(p.Variables)
	joined := exact.NewSets(len(roles))
	for _, c := range p.Upper.Constraints {
		l.upper = append(l.upper, joined.JoinTerms(c.Poly.Terms(), algebra.IsUnknown))
	}
	for _, c := range p.Lower.Constraints {
		l.lower = append(l.lower, joined.JoinTerms(c.Poly.Terms(), algebra.IsUnknown))
	}
	for _, v := range roles.Select(roles.IsDual) {
		l.lower[roles[v].Prices] = joined.Join(l.lower[roles[v].Prices], v)
	}
	sums := []poly.Poly{p.Upper.Objective, p.Lower.Objective}
	for _, share := range p.Shares {
		sums = append(sums, share.Value)
	}
	for _, sum := range sums {
		for i := range sum.Terms() {
			joined.JoinTerms(sum.Terms()[i:i+1], algebra.IsUnknown)
		}
	}
	l.part, l.count = joined.Number(roles.Select(algebra.IsUnknown))
	l.count = max(l.count, 1)
	return l
}

// deal gives each part its terms of p's objectives and shares.
func (l layout) deal(p *bytecode.Problem, parts []bytecode.Problem) {
	for i, objective := range l.summands(p.Upper.Objective) {
		parts[i].Upper.Objective = objective
	}
	for i, objective := range l.summands(p.Lower.Objective) {
		parts[i].Lower.Objective = objective
	}
	for _, share := range p.Shares {
		for i, value := range l.summands(share.Value) {
			parts[i].Shares = append(parts[i].Shares, bytecode.Share{Variable: share.Variable, Value: value})
		}
	}
}

func (l layout) summands(sum poly.Poly) map[int]poly.Poly {
	terms := map[int][]poly.Term{}
	for _, t := range sum.Terms() {
		i := l.partOf(exact.First(t.Monomial))
		terms[i] = append(terms[i], t)
	}
	summands := make(map[int]poly.Poly, len(terms))
	for i := range terms {
		summands[i] = poly.FromTerms(terms[i])
	}
	return summands
}
