package load

import (
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/statement"
)

// Expression is one row of the article's W·G = diag(d), which gives D·λ = Phi
// at every KKT point for the multiplier λ of Constraint. As polynomials,
//
//	Phi - D·λ = Σ W[i]·(∂f/∂v - Σ λ_j·∂g_j/∂v) - Σ W[len(Variables)+i]·λ_j·g_j,
//
// where v is Variables[i] in the first sum, and j is Constraints[i] in the last.
type Expression struct {
	Follower, Constraint   int
	Variables, Constraints []int // of its group
	W                      []poly.Poly
	D, Phi                 poly.Poly
	// Sign is what the compiler believes of D wherever the constraints hold, and Regular that every best reply is a KKT point in the group.
	Sign    bytecode.Sign
	Regular bool
}

// Expressions returns the compiled multiplier expressions in the part's
// variables, group by group, or nil if the compiler found none. A group has one
// for each of its constraints, or none. It derives them anew at each call.
func (p *Part) Expressions() (all []Expression) {
	var groupOf map[int]int
	for _, a := range p.advice {
		if len(a.group.Multipliers) == 0 {
			continue
		}
		if groupOf == nil {
			groupOf = map[int]int{}
			for i, g := range p.Groups {
				for _, v := range g.Variables {
					groupOf[v] = i
				}
			}
		}
		if i, found := groupOf[p.variable(a, a.group.Variables[0])]; found {
			all = append(all, p.expressionsOf(a, i)...)
		}
	}
	return all
}

// expressionsOf returns none unless the compiled group is the part's own: presolve may have merged constraints.
func (p *Part) expressionsOf(a advice, group int) (found []Expression) {
	g := p.Groups[group]
	if len(g.Variables) != len(a.group.Variables) || len(g.Constraints) != len(a.group.Constraints) {
		return nil
	}
	shared := Expression{Follower: g.Follower, Constraints: g.Constraints, Regular: a.group.Regular}
	for _, w := range a.group.Variables {
		shared.Variables = append(shared.Variables, p.variable(a, w))
	}
	if slices.Contains(shared.Variables, exact.None) {
		return nil
	}
	for i, m := range a.group.Multipliers {
		if !p.isConstraint(a, a.problem.Lower.Constraints[a.group.Constraints[i]], p.Constraints[g.Constraints[i]]) {
			return nil
		}
		polys := append([]poly.Poly{m.D, m.Phi}, m.W...)
		for k := range polys {
			var known bool
			if polys[k], known = p.translate(a, polys[k]); !known {
				return nil
			}
		}
		e := shared
		e.Constraint, e.D, e.Phi, e.W, e.Sign = g.Constraints[i], polys[0], polys[1], polys[2:], m.Sign
		found = append(found, e)
	}
	return found
}

func (p *Part) isConstraint(a advice, compiled bytecode.Constraint, stated statement.Constraint) bool {
	g, known := p.translate(a, compiled.Poly)
	return known && g.Equal(stated.Poly) && compiled.Equality == stated.Equality
}
