// Package optimality puts the followers' optimality conditions into a theory, in
// one form whether the model prices them or the rule of Fritz John supplies them.
package optimality

import (
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/infer"
	"github.com/blv-lang/blv/runtime/internal/statement"
)

// Group is continuous variables of one follower that share no constraint with its others.
type Group struct {
	Follower               int
	Variables, Constraints []int
	// Normalised lists the constraints whose multipliers add up to 1 with that of the objective.
	Normalised []int
	// Weights, if not nil, scale those constraints so that their multipliers are of order one.
	Weights []poly.Rat
}

// Groups returns the finest groups of a statement. A constraint is normalised
// unless its gradient is constant: that bounds the multipliers which cannot be solved for.
func Groups(s *statement.Statement) []Group {
	var groups []Group
	for k, f := range s.Followers {
		isOwn := func(v int) bool { return s.Variables[v].Owner == k && !s.Variables[v].Integer }
		joined, members := exact.NewSets(len(s.Variables)), make([]int, len(f.Constraints))
		for i, j := range f.Constraints {
			members[i] = joined.JoinTerms(s.Constraints[j].Poly.Terms(), isOwn)
		}
		own := slices.DeleteFunc(slices.Clone(f.Variables), func(v int) bool { return !isOwn(v) })
		index, count := joined.Number(own)
		found := slices.Repeat([]Group{{Follower: k}}, count)
		for _, v := range own {
			found[index[v]].Variables = append(found[index[v]].Variables, v)
		}
		for i, j := range f.Constraints {
			if members[i] == exact.None {
				continue
			}
			g := &found[index[members[i]]]
			if g.Constraints = append(g.Constraints, j); !HasConstantGradient(s.Constraints[j], isOwn) {
				g.Normalised = append(g.Normalised, j)
			}
		}
		groups = append(groups, found...)
	}
	return groups
}

// HasConstantGradient reports whether the variables that among accepts stand only in the constraint's linear terms.
func HasConstantGradient(c statement.Constraint, among func(v int) bool) bool {
	for _, t := range c.Poly.Terms() {
		if t.Monomial.Degree() > 1 && exact.Mentions(t.Monomial, among) {
			return false
		}
	}
	return true
}

// Conditions are facts that hold wherever the replies are best, besides the statement's constraints.
type Conditions struct {
	// Rows has stationarity and μ₀ ≥ 0. It is empty for a priced statement, whose constraints say the same.
	Rows []*infer.Fact
	// Stationarity has the row of each variable.
	Stationarity map[int]*infer.Fact
	// Leading has μ₀ ≥ 0 for each group with normalised multipliers.
	Leading []*infer.Fact
	// Multipliers are variables of the statement if it is priced, and new ones otherwise.
	Multipliers []infer.Multiplier
}

// Of derives the conditions of the groups. A nested theory gives none until its minimum is known to be attained.
func Of(t *infer.Theory, groups []Group) Conditions {
	c := Conditions{Stationarity: map[int]*infer.Fact{}}
	if prices := t.Statement().Prices; len(prices) > 0 {
		for _, p := range prices {
			m := infer.Multiplier{Constraint: p.Constraint, Variable: p.Variable}
			if p.Sign >= 0 {
				m.Sign, m.Product = t.Constraint(p.Sign), t.Constraint(p.Product)
			}
			c.Multipliers = append(c.Multipliers, m)
		}
		return c
	}
	for _, g := range mergeAffine(groups) {
		if s := t.Stationary(g.Follower, g.Variables, g.Normalised, g.Weights...); s != nil {
			c.Rows, c.Multipliers = append(c.Rows, s.Rows...), append(c.Multipliers, s.Multipliers...)
			for i, v := range g.Variables {
				c.Stationarity[v] = s.Rows[i]
			}
			if s.Leading != nil {
				c.Rows, c.Leading = append(c.Rows, s.Leading), append(c.Leading, s.Leading)
			}
		}
	}
	return c
}

// mergeAffine joins each follower's groups that have nothing to normalise, so that one step serves thousands.
func mergeAffine(groups []Group) []Group {
	var merged []Group
	affine := map[int]int{}
	for _, g := range groups {
		at, seen := affine[g.Follower]
		switch {
		case len(g.Normalised) > 0:
			merged = append(merged, g)
		case seen:
			merged[at].Variables = append(merged[at].Variables, g.Variables...)
		default:
			affine[g.Follower], merged = len(merged), append(merged, Group{Follower: g.Follower, Variables: slices.Clone(g.Variables)})
		}
	}
	for _, at := range affine {
		slices.Sort(merged[at].Variables)
	}
	return merged
}
