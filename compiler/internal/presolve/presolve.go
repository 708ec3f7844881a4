// Package presolve turns a model into an equivalent problem in normal form.
//
// Both levels minimize, f has no term free of y, no constraint repeats another,
// and Eliminate substitutes out the follower's linear equalities.
// Every step holds for all values of the parameters, as nothing is divided by
// one. Where the upper level uses a multiplier, the lower constraints on y stay
// as written, since merging or eliminating one would change what the multipliers are.
package presolve

import (
	"context"
	"slices"

	"github.com/blv-lang/blv/compiler/internal/algebra"
	"github.com/blv-lang/blv/compiler/internal/work"
	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// The budget for elimination. Equalities that would fill the problem in beyond it stay as constraints.
const (
	baseWork    = 1_000_000
	workPerTerm = 40
)

// Model returns m as one problem, with its variables, definitions, shares and levels set.
// It keeps the model's variables.
func Model(m *bytecode.Model) bytecode.Problem {
	p := bytecode.Problem{Variables: slices.Clone(m.Variables), Upper: minimizing(m.Upper), Lower: minimizing(m.Lower)}
	for v := range p.Variables {
		p.Definitions = append(p.Definitions, poly.Var(v))
		p.Shares = append(p.Shares, bytecode.Share{Variable: v, Value: p.Definitions[v]})
	}
	tidy(&p)
	return p
}

// Eliminate returns p with the follower's linear equalities substituted out.
func Eliminate(ctx context.Context, p bytecode.Problem) bytecode.Problem {
	meter := work.Sized(ctx, baseWork, workPerTerm, algebra.Size(&p))
	for {
		smaller, ok := eliminate(meter, p)
		if !ok {
			return p
		}
		p = smaller
		tidy(&p)
	}
}

func minimizing(l bytecode.Level) bytecode.Level {
	if l.Maximize {
		l.Objective = l.Objective.Neg()
	}
	return bytecode.Level{Objective: l.Objective, Constraints: slices.Clone(l.Constraints)}
}

func tidy(p *bytecode.Problem) {
	roles := algebra.Roles(p.Variables)
	p.Lower.Objective = p.Lower.Objective.Filter(func(m poly.Monomial) bool { return exact.Mentions(m, roles.IsFollower) })

	// A lower constraint free of y only says for which x there is a reply at all.
	priced := roles.Priced()
	var lower []bytecode.Constraint
	place := make([]int, len(p.Lower.Constraints))
	for j, c := range p.Lower.Constraints {
		if place[j] = len(lower); priced[j] || roles.Degree(c.Poly) > 0 {
			lower = append(lower, c)
		} else {
			p.Upper.Constraints = append(p.Upper.Constraints, c)
		}
	}
	for _, v := range roles.Select(roles.IsDual) {
		p.Variables[v].Prices = place[p.Variables[v].Prices]
	}
	if len(priced) == 0 {
		lower = merge(lower)
	}
	p.Lower.Constraints = lower
	p.Upper.Constraints = merge(p.Upper.Constraints)
}
