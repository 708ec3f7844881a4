// Package expanded hands a compiled model to package proof, which imports none of blv.
package expanded

import (
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/proof"
)

// Model returns m as its author wrote it, with the parameters that [bytecode.Model.Bind] gave.
func Model(m *bytecode.Model, parameters []poly.Rat) *proof.Model {
	b := binding(parameters)
	model := &proof.Model{
		Objective:   proof.Objective{Maximize: m.Upper.Maximize, Poly: b.terms(m.Upper.Objective)},
		Constraints: b.constraints(slices.Concat(m.Upper.Constraints, m.Lower.Constraints)),
	}
	firstLower := len(m.Upper.Constraints)
	for v, variable := range m.Variables {
		model.Variables = append(model.Variables, proof.Variable{Name: variable.Name, Owner: proof.Leader, Integer: variable.Integer})
		if variable.Role == bytecode.Dual {
			model.Prices = append(model.Prices, proof.Price{Variable: v, Constraint: firstLower + variable.Prices})
		}
	}
	for k, player := range m.Players() {
		model.Followers = append(model.Followers, proof.Objective{Maximize: player.Maximize, Poly: b.terms(player.Objective)})
		for _, v := range player.Variables {
			model.Variables[v].Owner = k
		}
		for _, j := range player.Constraints {
			model.Constraints[firstLower+j].Owner = k
		}
	}
	for _, all := range m.ForAll {
		model.ForAlls = append(model.ForAlls, proof.ForAll{Variables: all.Variables, Where: b.constraints(all.Where), Body: b.constraints(all.Body)})
		for _, v := range all.Variables {
			model.Variables[v].Owner = proof.Local
		}
	}
	return model
}

type binding []poly.Rat

func (b binding) terms(p poly.Poly) []proof.Term {
	terms := make([]proof.Term, len(p.Terms()))
	for i, t := range p.Terms() {
		for v, e := range t.Monomial.Factors() {
			if v >= bytecode.FirstParameter {
				t.Coefficient = t.Coefficient.Mul(b[v-bytecode.FirstParameter].Pow(e))
			} else {
				terms[i].Variables = append(terms[i].Variables, slices.Repeat([]int{v}, e)...)
			}
		}
		terms[i].Coefficient = t.Coefficient.Big()
	}
	return terms
}

func (b binding) constraints(written []bytecode.Constraint) []proof.Constraint {
	constraints := make([]proof.Constraint, len(written))
	for j, c := range written {
		constraints[j] = proof.Constraint{Poly: b.terms(c.Poly), Equality: c.Equality, Owner: proof.Leader}
	}
	return constraints
}
