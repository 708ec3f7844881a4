package system

import (
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/scaled"
)

// Components splits s into systems that share no variable. Constant rows and
// terms are left out, and so are implied rows that would join two of them.
func (s System) Components() []System {
	leader := map[int]int{}
	for _, v := range s.Variables {
		leader[v] = v
	}
	find := func(v int) int {
		for leader[v] != v {
			leader[v] = leader[leader[v]]
			v = leader[v]
		}
		return v
	}
	join := func(variables []int) {
		for _, v := range variables {
			leader[find(v)] = find(variables[0])
		}
	}
	terms := make([]poly.Poly, len(s.Objective.Terms()))
	for i, t := range s.Objective.Terms() {
		terms[i] = poly.FromTerms([]poly.Term{t})
		join(terms[i].Variables())
	}
	for _, row := range s.Rows {
		if row.Use != scaled.Implied {
			join(row.Poly.Variables())
		}
	}

	var components []System
	index := map[int]int{}
	for _, v := range s.Variables {
		if _, known := index[find(v)]; !known {
			index[find(v)], components = len(components), append(components, System{})
		}
		c := &components[index[find(v)]]
		c.Variables = append(c.Variables, v)
	}
	home := func(p poly.Poly) *System {
		var c *System
		for _, v := range p.Variables() {
			if own := &components[index[find(v)]]; c == nil {
				c = own
			} else if c != own {
				return nil
			}
		}
		return c
	}
	for _, term := range terms {
		if c := home(term); c != nil {
			c.Objective = c.Objective.Add(term)
		}
	}
	for _, row := range s.Rows {
		if c := home(row.Poly); c != nil {
			c.Rows = append(c.Rows, row)
		}
	}
	return components
}
