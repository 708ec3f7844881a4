package multiplier

import (
	"slices"

	"github.com/blv-lang/blv/compiler/internal/algebra"
	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// supplied returns, by constraint, the author's rows that still fit the group after presolve.
func (s *system) supplied(model *bytecode.Model, p *bytecode.Problem, g bytecode.Group) map[int]bytecode.Multiplier {
	if len(model.Supplied) == 0 {
		return nil
	}
	images := map[int]poly.Poly{}
	for _, share := range p.Shares {
		images[share.Variable] = share.Value
	}
	roles := algebra.Roles(model.Variables)
	followers := roles.Select(roles.IsFollower)
	rows := map[int]bytecode.Multiplier{}
	for _, row := range model.Supplied {
		constraint := s.meter.Substitute(model.Lower.Constraints[row.Constraint].Poly, images)
		j := slices.IndexFunc(s.constraints, constraint.Equal)
		if j < 0 {
			continue
		}
		field := make([]poly.Poly, len(g.Variables))
		for i, y := range g.Variables {
			column, _ := slices.BinarySearch(followers, exact.First(p.Definitions[y].Terms()[0].Monomial))
			field[i] = s.meter.Substitute(row.Entries[column], images)
		}
		own := s.meter.Substitute(row.Entries[len(followers)+row.Constraint], images)
		d := s.dot(field, s.gradients[j]).Add(s.meter.Mul(own, constraint))
		if m, ok := s.verified(j, s.complete(j, field, d)); ok {
			rows[j] = s.withSign(m)
		}
	}
	return rows
}
