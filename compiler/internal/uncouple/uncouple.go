// Package uncouple finds independence that a linear change of variables hides,
// the leader's among themselves and the follower's among themselves.
//
// Suppose that in some variables the problem falls into parts. Each constraint
// lies in one, and so does every linear form in the span of its gradient. Any
// basis made of such forms therefore shows the parts. Where the constraints give
// too few, the derivative of an objective along a direction of one part serves as
// well. The choice is only a guess: the problem is rewritten exactly, and the
// result is kept if it is better.
//
// Balls that this has skewed are made round again. Last, unconstrained variables
// are aligned with the valleys of the objectives, where that saves terms.
package uncouple

import (
	"context"
	"maps"
	"slices"
	"strconv"

	"github.com/blv-lang/blv/compiler/internal/algebra"
	"github.com/blv-lang/blv/compiler/internal/split"
	"github.com/blv-lang/blv/compiler/internal/work"
	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// The budget for one problem.
const baseWork, workPerTerm, mostWork = 50_000, 1_000, 30_000_000

// levels are the roles whose variables are changed, with the stems of their new names.
var levels = [...]struct {
	role bytecode.Role
	stem string
}{{bytecode.Leader, "u"}, {bytecode.Follower, "v"}}

// Problems returns each problem in the variables that suit it best. fresh makes
// a stem into a name that the model does not use.
func Problems(ctx context.Context, problems []bytecode.Problem, fresh func(stem string) string) []bytecode.Problem {
	named := map[string]int{}
	better := slices.Clone(problems)
	for i := range problems {
		kept := bestChange(ctx, problems[i])
		if kept == nil {
			continue
		}
		kept.rename(&problems[i], func(stem string) string {
			named[stem]++
			return fresh(stem) + "[" + strconv.Itoa(named[stem]) + "]"
		})
		better[i] = kept.Problem
	}
	return better
}

// bestChange makes each change of variables that helps, in turn. It returns the last, or nil.
func bestChange(ctx context.Context, p bytecode.Problem) (kept *change) {
	if slices.ContainsFunc(p.Variables, func(v bytecode.Variable) bool { return v.Integer }) {
		return nil // a change would not keep them whole
	}
	attempt := func() *change {
		return &change{Problem: p, meter: work.New(ctx, min(mostWork, baseWork+workPerTerm*algebra.Size(&p)))}
	}
	if c := attempt(); c.run() && c.improves(&p) {
		kept, p = c, c.Problem
		if c := attempt(); c.round() {
			kept, p = c, c.Problem
		}
	}
	if c := attempt(); c.align() && algebra.Size(&c.Problem) < algebra.Size(&p) && split.Count(&c.Problem) >= split.Count(&p) {
		kept = c
	}
	return kept
}

// change is a problem part of the way into new variables. A new variable takes the number of the one it replaces.
type change struct {
	bytecode.Problem
	meter *work.Meter
	// settled marks the variables that are among the chosen forms.
	settled []bool
	changed bool
}

// rename gives each variable the name that its definition had before, or else the next of its level's stem.
func (c *change) rename(before *bytecode.Problem, next func(stem string) string) {
	names := map[string]string{}
	for v, definition := range before.Definitions {
		names[definition.String()] = before.Variables[v].Name
	}
	c.Variables = slices.Clone(c.Variables)
	for _, level := range levels {
		for _, v := range algebra.Roles(c.Variables).Select(c.has(level.role)) {
			name, kept := names[c.Definitions[v].String()]
			if !kept {
				name = next(level.stem)
			}
			c.Variables[v].Name = name
		}
	}
}

// begin settles the variables of the constraints that holds accepts.
func (c *change) begin(holds func(constraint poly.Poly) bool) {
	c.settled, c.Definitions = make([]bool, len(c.Variables)), slices.Clone(c.Definitions)
	for _, constraint := range algebra.Constraints(&c.Problem) {
		if holds(constraint.Poly) {
			for _, v := range algebra.VariablesOf(constraint.Poly, algebra.IsUnknown) {
				c.settled[v] = true
			}
		}
	}
}

// run reports whether it changed any variable.
func (c *change) run() bool {
	c.settled = make([]bool, len(c.Variables))
	for _, level := range levels {
		if own := algebra.Roles(c.Variables).Select(c.has(level.role)); len(own) == 1 {
			c.settled[own[0]] = true
		}
	}
	if !slices.Contains(c.settled, false) || c.isBoxed() {
		return false
	}
	c.Definitions = slices.Clone(c.Definitions)
	c.adopt(c.constraintForms())
	if known := c.complete(); slices.Contains(known, true) && !slices.Equal(known, c.settled) {
		// Every variable's direction is now right, and may tell apart the parts that were lumped together.
		c.settled = slices.Clone(known)
		c.adopt(c.objectiveForms(func(v int) bool { return algebra.IsUnknown(v) && known[v] }))
		c.complete()
	}
	return c.changed && !c.meter.Spent()
}

// isBoxed reports whether every variable has a bound of its own, so that the author's are the natural ones.
func (c *change) isBoxed() bool {
	bounded := slices.Clone(c.settled)
	for _, constraint := range algebra.Constraints(&c.Problem) {
		if variables := algebra.VariablesOf(constraint.Poly, algebra.IsUnknown); len(variables) == 1 {
			bounded[variables[0]] = true
		}
	}
	return !slices.Contains(bounded, false)
}

// complete takes the forms that are missing from the objectives. It returns the
// variables that are known to lie in one part each.
func (c *change) complete() (known []bool) {
	for range levels { // a variable's direction is only known once its whole level is
		c.adopt(c.objectiveForms(c.inSettledLevel()))
	}
	// The directions that are left belong to the parts with missing forms, and give those in one lump.
	known = slices.Clone(c.settled)
	c.adopt(c.objectiveForms(c.isOpen))
	return known
}

func (c *change) has(role bytecode.Role) func(v int) bool {
	return func(v int) bool { return algebra.IsUnknown(v) && c.Variables[v].Role == role }
}

// isOpen reports whether v may still be replaced. A dual never is.
func (c *change) isOpen(v int) bool {
	return algebra.IsUnknown(v) && !c.settled[v] && c.Variables[v].Role != bytecode.Dual
}

func (c *change) isOpenAt(role bytecode.Role) func(v int) bool {
	return func(v int) bool { return c.isOpen(v) && c.Variables[v].Role == role }
}

func (c *change) inSettledLevel() func(v int) bool {
	open := map[bytecode.Role]bool{}
	for v, variable := range c.Variables {
		open[variable.Role] = open[variable.Role] || c.isOpen(v)
	}
	return func(v int) bool { return algebra.IsUnknown(v) && !open[c.Variables[v].Role] }
}

// objectiveForms returns the forms of the objectives' derivatives by the given variables.
func (c *change) objectiveForms(along func(v int) bool) (forms []poly.Poly) {
	if len(algebra.Roles(c.Variables).Select(c.isOpen)) == 0 {
		return nil
	}
	var across []poly.Poly // from one level's direction to the other's form, which is the weaker evidence
	for _, objective := range []poly.Poly{c.Lower.Objective, c.Upper.Objective} {
		if !c.meter.Spend(len(objective.Terms()) * objective.Degree()) {
			return nil
		}
		gradient := exact.Gradient(objective, along)
		for _, v := range slices.Sorted(maps.Keys(gradient)) {
			for _, level := range levels {
				if found := c.formsOf(gradient[v], level.role); level.role == c.Variables[v].Role {
					forms = append(forms, found...)
				} else {
					across = append(across, found...)
				}
			}
		}
	}
	forms = append(forms, across...)
	slices.SortStableFunc(forms, func(a, b poly.Poly) int { return min(len(a.Terms()), 2) - min(len(b.Terms()), 2) })
	return forms
}

// improves reports whether c has more parts than before, or more bounds and no more terms.
func (c *change) improves(before *bytecode.Problem) bool {
	return split.Count(&c.Problem) > split.Count(before) ||
		bounds(&c.Problem) > bounds(before) && algebra.Size(&c.Problem) <= algebra.Size(before)
}

func bounds(p *bytecode.Problem) (count int) {
	for _, c := range algebra.Constraints(p) {
		if len(algebra.VariablesOf(c.Poly, algebra.IsUnknown)) == 1 {
			count++
		}
	}
	return count
}
