package statement

import (
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// Replies returns follower k's own problem, with everybody else's variables as
// at the point, in independent parts. What is free of its variables is left out.
func (s *Statement) Replies(k int, point Point) []*Statement {
	f := s.Followers[k]
	if len(f.Variables) == 0 {
		return nil
	}
	var constraints []Constraint
	var numbers []int
	for _, j := range f.Constraints {
		if c := s.Constraints[j]; fix(c.Poly, f.Variables, point).Degree() > 0 {
			constraints, numbers = append(constraints, c), append(numbers, j)
		}
	}
	whole := s.nested(f.Variables, f.Objective, constraints, func(p poly.Poly) poly.Poly { return fix(p, f.Variables, point) })
	whole.Objective = whole.Objective.Sub(poly.Const(whole.Objective.Constant()))
	whole.Followers[0].Objective = whole.Objective
	parts, _ := whole.Parts(whole.Components())
	for _, part := range parts {
		for i, v := range part.Origin.Variables {
			part.Origin.Variables[i] = f.Variables[v]
		}
		for i, j := range part.Origin.Constraints {
			part.Origin.Constraints[i] = numbers[j]
		}
	}
	return parts
}

// Worst returns the problem of minimizing a polynomial over the set of ForAll k at the point.
// Its Origin numbers constraints within Where.
func (s *Statement) Worst(k int, objective poly.Poly, point Point) *Statement {
	all := s.ForAlls[k]
	return s.nested(all.Variables, objective, all.Where, func(p poly.Poly) poly.Poly { return fix(p, all.Variables, point) })
}

func (s *Statement) nested(variables []int, objective poly.Poly, constraints []Constraint, image func(poly.Poly) poly.Poly) *Statement {
	n := &Statement{Objective: image(objective), Nested: true, Origin: Origin{Variables: variables}}
	f := Follower{Objective: n.Objective}
	for i, v := range variables {
		n.Variables, f.Variables = append(n.Variables, Variable{s.Variables[v].Name, 0, s.Variables[v].Integer}), append(f.Variables, i)
	}
	for j, c := range constraints {
		c.Poly, c.Owner, f.Constraints = image(c.Poly), 0, append(f.Constraints, j)
		n.Constraints, n.Origin.Constraints = append(n.Constraints, c), append(n.Origin.Constraints, j)
	}
	n.Followers = []Follower{f}
	return n
}

// fix returns p with the rising free variables numbered from 0, and the others as at the point.
func fix(p poly.Poly, free []int, point Point) poly.Poly {
	terms := make([]poly.Term, len(p.Terms()))
	for i, t := range p.Terms() {
		terms[i].Coefficient = t.Coefficient
		for v, e := range t.Monomial.Factors() {
			if n, isFree := slices.BinarySearch(free, v); isFree {
				terms[i].Monomial = terms[i].Monomial.Mul(poly.Power(n, e))
			} else {
				terms[i].Coefficient = terms[i].Coefficient.Mul(point[v].Pow(e))
			}
		}
	}
	return poly.FromTerms(terms)
}

// Restrict returns a polynomial of the statement that s was taken from, in s's variables, with the others as at the point.
func (s *Statement) Restrict(p poly.Poly, point Point) poly.Poly {
	return fix(p, s.Origin.Variables, point)
}

// Lift returns a polynomial in s's variables in those of the statement that it was taken from.
func (s *Statement) Lift(p poly.Poly) poly.Poly {
	return exact.Rename(p, func(v int) int { return s.Origin.Variables[v] })
}
