package uncouple

import (
	"maps"
	"slices"

	"github.com/blv-lang/blv/compiler/internal/algebra"
	"github.com/blv-lang/blv/compiler/internal/linear"
	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// formsOf returns the fewest linear forms, in one level's variables, in which p can be written.
func (c *change) formsOf(p poly.Poly, role bytecode.Role) (forms []poly.Poly) {
	if !c.meter.Spend(len(p.Terms()) * p.Degree()) {
		return nil
	}
	gradient := exact.Gradient(p, c.has(role))
	variables := slices.Sorted(maps.Keys(gradient))
	monomials := linear.Numbering{}
	var vectors []exact.Vector // the coefficients of each monomial in the gradient
	for _, v := range variables {
		for _, t := range gradient[v].Terms() {
			i := monomials.Of(t.Monomial)
			if i == len(vectors) {
				vectors = append(vectors, nil)
			}
			vectors[i] = append(vectors[i], exact.Entry{Column: v, Value: t.Coefficient})
		}
	}
	span := exact.NewEchelon(c.meter)
	for _, vector := range vectors {
		if span.Rank() < len(variables) && span.Insert(vector) {
			forms = append(forms, form(vector))
		}
	}
	if len(forms) == len(variables) { // the author's variables do as well as any
		for i, v := range variables {
			forms[i] = poly.Var(v)
		}
	}
	return forms
}

// form returns the linear form with these coefficients, scaled so that the largest is 1.
func form(coefficients exact.Vector) poly.Poly {
	largest := slices.MaxFunc(coefficients, func(a, b exact.Entry) int { return a.Value.Abs().Cmp(b.Value.Abs()) })
	terms := make([]poly.Term, len(coefficients))
	for i, e := range coefficients {
		terms[i] = poly.Term{Coefficient: e.Value.Quo(largest.Value), Monomial: poly.Power(e.Column, 1)}
	}
	return poly.FromTerms(terms)
}

// candidate is a form, with the evidence that it is one of the problem's natural variables.
type candidate struct {
	form poly.Poly
	// company is the fewest forms of its level that a constraint with it has, and bounds how many have it alone.
	company, bounds int
}

// constraintForms returns the forms of the constraints, simplest first.
func (c *change) constraintForms() []poly.Poly {
	var candidates []*candidate
	known := map[string]*candidate{}
	for _, constraint := range algebra.Constraints(&c.Problem) {
		byLevel := [...][]poly.Poly{c.formsOf(constraint.Poly, bytecode.Leader), c.formsOf(constraint.Poly, bytecode.Follower)}
		for _, forms := range byLevel {
			for _, f := range forms {
				key := f.String()
				if known[key] == nil {
					known[key] = &candidate{form: f, company: len(forms)}
					candidates = append(candidates, known[key])
				}
				known[key].company = min(known[key].company, len(forms))
				if len(byLevel[0])+len(byLevel[1]) == 1 {
					known[key].bounds++
				}
			}
		}
	}
	slices.SortStableFunc(candidates, func(a, b *candidate) int { return slices.Compare(a.rank(), b.rank()) })
	forms := make([]poly.Poly, len(candidates))
	for i, candidate := range candidates {
		forms[i] = candidate.form
	}
	return forms
}

// rank puts first the forms that have bounds, and among equals the author's own variables.
func (c *candidate) rank() []int {
	return []int{-min(c.bounds, 1), c.company, min(len(c.form.Terms()), 2), -c.bounds}
}
