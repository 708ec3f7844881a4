// Package algebra holds the ways of looking at a polynomial that several passes
// share. Parameters are variables to package poly, but numbers by the time that
// a relaxation is built, so they count towards no degree here.
package algebra

import (
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// Int returns the constant polynomial n.
func Int(n int64) poly.Poly { return poly.Const(poly.Int(n)) }

// Monomial returns m as a polynomial.
func Monomial(m poly.Monomial) poly.Poly {
	return poly.FromTerms([]poly.Term{{Coefficient: poly.Int(1), Monomial: m}})
}

// IsUnknown reports whether v is a variable of the problem, and not a parameter or a slot.
func IsUnknown(v int) bool { return v < bytecode.FirstParameter }

// Degree returns the degree of p in the problem's variables.
func Degree(p poly.Poly) int { return p.DegreeIn(IsUnknown) }

// Roles tells a problem's variables apart.
type Roles []bytecode.Variable

// IsFollower reports whether v is part of y.
func (r Roles) IsFollower(v int) bool { return v < len(r) && r[v].Role == bytecode.Follower }

// IsLeader reports whether v is part of x.
func (r Roles) IsLeader(v int) bool { return v < len(r) && r[v].Role == bytecode.Leader }

// IsDual reports whether v is a multiplier that the upper level uses.
func (r Roles) IsDual(v int) bool { return v < len(r) && r[v].Role == bytecode.Dual }

// AnyInteger reports whether one of the variables is an integer, in which no gradient need vanish.
func (r Roles) AnyInteger(variables []int) bool {
	return slices.ContainsFunc(variables, func(v int) bool { return r[v].Integer })
}

// Degree returns the degree of p in y.
func (r Roles) Degree(p poly.Poly) int { return p.DegreeIn(r.IsFollower) }

// Priced returns the set of lower constraints whose multipliers the upper level uses.
func (r Roles) Priced() map[int]bool {
	priced := map[int]bool{}
	for _, v := range r {
		if v.Role == bytecode.Dual {
			priced[v.Prices] = true
		}
	}
	return priced
}

// Select returns the variables that keep accepts, in rising order.
func (r Roles) Select(keep func(v int) bool) (numbers []int) {
	for v := range r {
		if keep(v) {
			numbers = append(numbers, v)
		}
	}
	return numbers
}

// VariablesOf returns the variables of p that keep accepts, in rising order.
func VariablesOf(p poly.Poly, keep func(v int) bool) []int {
	return slices.DeleteFunc(p.Variables(), func(v int) bool { return !keep(v) })
}

// Part is Coefficient·Monomial, where the two share no variable.
type Part struct {
	Monomial    poly.Monomial
	Coefficient poly.Poly
}

// Collect writes p as a polynomial in the variables that among accepts, with
// coefficients in the others. The greatest monomial comes first.
func Collect(p poly.Poly, among func(v int) bool) []Part {
	terms := map[poly.Monomial][]poly.Term{}
	var parts []Part
	for _, t := range p.Terms() {
		var chosen poly.Monomial
		for v, e := range t.Monomial.Factors() {
			if among(v) {
				chosen = chosen.Mul(poly.Power(v, e))
			}
		}
		if terms[chosen] == nil {
			parts = append(parts, Part{Monomial: chosen})
		}
		t.Monomial, _ = t.Monomial.Quo(chosen)
		terms[chosen] = append(terms[chosen], t)
	}
	for i := range parts {
		parts[i].Coefficient = poly.FromTerms(terms[parts[i].Monomial])
	}
	slices.SortFunc(parts, func(a, b Part) int { return b.Monomial.Compare(a.Monomial) })
	return parts
}

// Monic returns a nonzero p over its leading coefficient.
func Monic(p poly.Poly) poly.Poly { return p.Scale(p.Terms()[0].Coefficient.Inv()) }

// Key returns a text that two constraints share exactly if one is the other,
// rescaled by a number that keeps its meaning.
func Key(p poly.Poly, equality bool) string {
	switch {
	case p.IsZero():
		return "0"
	case equality:
		return "=" + Monic(p).String()
	case p.Terms()[0].Coefficient.Sign() < 0:
		return "<" + Monic(p).String()
	}
	return ">" + Monic(p).String()
}

// Rename returns p with each variable v that among accepts numbered number(v).
func Rename(p poly.Poly, among func(v int) bool, number func(v int) int) poly.Poly {
	return exact.Rename(p, func(v int) int {
		if among(v) {
			return number(v)
		}
		return v
	})
}

// Rewrite returns p with each polynomial of its levels and shares replaced by
// its image. It leaves p's own slices as they are.
func Rewrite(p bytecode.Problem, image func(poly.Poly) poly.Poly) bytecode.Problem {
	for _, level := range []*bytecode.Level{&p.Upper, &p.Lower} {
		level.Objective = image(level.Objective)
		level.Constraints = slices.Clone(level.Constraints)
		for i := range level.Constraints {
			level.Constraints[i].Poly = image(level.Constraints[i].Poly)
		}
	}
	p.Shares = slices.Clone(p.Shares)
	for i := range p.Shares {
		p.Shares[i].Value = image(p.Shares[i].Value)
	}
	return p
}

// Constraints returns the constraints of U: the upper level's, then the lower level's.
func Constraints(p *bytecode.Problem) []bytecode.Constraint {
	return slices.Concat(p.Upper.Constraints, p.Lower.Constraints)
}

// HasConvexFollower reports whether p's follower solves a linear program, or a
// quadratic one whose Hessian is constant and is seen at once to be semidefinite.
func HasConvexFollower(p *bytecode.Problem) bool {
	const mostTerms = 500 // of a Hessian that is not diagonal
	roles := Roles(p.Variables)
	if len(roles.Select(roles.IsFollower)) == 0 || slices.ContainsFunc(p.Lower.Constraints, func(c bytecode.Constraint) bool { return roles.Degree(c.Poly) > 1 }) {
		return false
	}
	curved := p.Lower.Objective.Filter(func(m poly.Monomial) bool { return roles.Degree(Monomial(m)) > 1 })
	if terms := len(curved.Terms()); terms > mostTerms && terms > len(curved.Variables()) {
		return false
	}
	_, _, convex := exact.Squares(curved)
	return convex
}

// Size returns the number of p's variables and of the terms in its levels.
func Size(p *bytecode.Problem) int {
	size := len(p.Variables) + len(p.Upper.Objective.Terms()) + len(p.Lower.Objective.Terms())
	for _, c := range Constraints(p) {
		size += len(c.Poly.Terms())
	}
	return size
}

// Fresh returns a function that makes a stem into a name that the model does not declare.
func Fresh(m *bytecode.Model) func(stem string) string {
	taken := map[string]bool{}
	for _, s := range m.Symbols {
		taken[s.Name] = true
	}
	for _, p := range m.Parameters {
		taken[p.Name] = true
	}
	return func(stem string) string {
		name := stem
		for taken[name] {
			name += stem[len(stem)-1:]
		}
		return name
	}
}
