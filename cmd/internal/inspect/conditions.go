package inspect

import (
	"fmt"
	"slices"

	"github.com/blv-lang/blv/runtime"
	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// unchanged is the whole model as one problem, for where the compiler makes no parts.
func unchanged(model *bytecode.Model) bytecode.Problem {
	p := bytecode.Problem{Variables: model.Variables, Upper: model.Upper, Lower: model.Lower}
	if p.Upper.Maximize {
		p.Upper.Maximize, p.Upper.Objective = false, p.Upper.Objective.Neg()
	}
	for v := range model.Variables {
		p.Definitions, p.Shares = append(p.Definitions, poly.Var(v)), append(p.Shares, bytecode.Share{Variable: v, Value: poly.Var(v)})
	}
	return p
}

// anyInteger reports whether one of a problem's variables is an integer, in which no gradient need vanish.
func anyInteger(p *bytecode.Problem, variables []int) bool {
	return slices.ContainsFunc(variables, func(v int) bool { return p.Variables[v].Integer })
}

// wholeKKT is K for a model that the parts do not describe: the conditions of each follower in its continuous variables.
func (s *Subject) wholeKKT() KKT {
	model := &s.Program.Model
	p := s.newPart(new(unchanged(model)), 0)
	view := s.kkt(p)
	view.Duality = []Constraint{}
	for i, group := range s.conditions() {
		names := p.withMultipliers(i)
		view.Duality = append(view.Duality, dualityOf(names, group.Duality, group.Variables[0])...)
		if len(group.Normalised) > 0 {
			view.K = append(view.K, names.condition(poly.Var(bytecode.LeadingMultiplier), false, "weight of the objective"))
			view.Kept, view.fritzJohn = append(view.Kept, names.name(bytecode.LeadingMultiplier)), true
		}
		for _, j := range group.Constraints {
			if !p.priced(j) {
				view.Kept = append(view.Kept, p.multiplier(j))
			}
			view.K = append(view.K, p.complementary(names, j, poly.Var(bytecode.FirstMultiplier+j))...)
		}
		for k, v := range group.Variables {
			view.K = append(view.K, names.condition(group.Stationarity[k], true, p.origin(bytecode.FromStationarity, v)))
		}
	}
	return view
}

// conditions are those that the program carries, or for format 1 those that a run derives.
func (s *Subject) conditions() []bytecode.Conditions {
	if s.Program.Conditions == nil {
		return s.Program.Model.Conditions()
	}
	return s.Program.Conditions
}

// withMultipliers also names the multipliers in a group's conditions.
func (p part) withMultipliers(group int) scope {
	names := p.scope
	names.name = func(v int) string {
		switch j := v - bytecode.FirstMultiplier; {
		case v == bytecode.LeadingMultiplier:
			return fmt.Sprintf("%s[%d]", p.letter("ω"), group+1)
		case j < 0:
			return p.name(v)
		default:
			return p.multiplier(j)
		}
	}
	return names
}

// duality states strong duality in a compiled part's own variables and constraints. The article's method has no use for it.
func (p part) duality() []Constraint {
	identities := []Constraint{}
	if p.method != runtime.Plain {
		for _, group := range (&bytecode.Model{Variables: p.Variables, Lower: p.Lower}).Conditions() {
			// A part's page gives the objective no weight where the constraints are affine.
			identity := group.Duality.Substitute(map[int]poly.Poly{bytecode.LeadingMultiplier: poly.Const(poly.Int(1))})
			identities = append(identities, dualityOf(p.withMultipliers(0), identity, group.Variables[0])...)
		}
	}
	return identities
}

func dualityOf(names scope, identity poly.Poly, first int) []Constraint {
	if identity.IsZero() {
		return nil
	}
	return []Constraint{names.condition(identity, true, "strong duality in the group of "+names.name(first))}
}

// complementary ties an inequality's multiplier to it. An equality's is free.
func (p part) complementary(names scope, j int, multiplier poly.Poly) []Constraint {
	c := p.Lower.Constraints[j]
	if c.Equality {
		return nil
	}
	return []Constraint{
		names.condition(multiplier, false, p.origin(bytecode.FromSign, j)),
		names.condition(multiplier.Mul(c.Poly), true, p.origin(bytecode.FromComplementarity, j)),
	}
}
