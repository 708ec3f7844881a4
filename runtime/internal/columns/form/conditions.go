package form

import (
	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/infer"
	"github.com/blv-lang/blv/runtime/internal/optimality"
	"github.com/blv-lang/blv/runtime/internal/statement"
)

// kkt is the optimality conditions of the followers' continuous variables.
type kkt struct {
	theory      *infer.Theory
	groups      []optimality.Group
	multipliers []infer.Multiplier
	// stationarity has the row of each variable whose row is not zero.
	stationarity map[int]*infer.Fact
}

func conditionsOf(t *infer.Theory) kkt {
	s := t.Statement()
	k := kkt{theory: t, stationarity: map[int]*infer.Fact{}}
	if s.Nested {
		return k
	}
	k.groups = optimality.Groups(s)
	for i := range k.groups {
		k.groups[i].Normalised = nil // constraints that are affine in the reply need no qualification
	}
	conditions := optimality.Of(t, k.groups)
	k.multipliers = conditions.Multipliers
	if len(s.Prices) > 0 {
		k.findStationarity(s)
		return k
	}
	rows := conditions.Rows
	for _, f := range s.Followers {
		for _, v := range f.Variables {
			if !s.Variables[v].Integer {
				k.stationarity[v], rows = rows[0], rows[1:]
			}
		}
	}
	return k
}

// findStationarity looks for the Lagrangian's derivatives among a priced statement's constraints.
func (k *kkt) findStationarity(s *statement.Statement) {
	equalities, lagrangians := map[string]int{}, make([][]poly.Poly, len(s.Followers))
	for j, c := range s.Constraints {
		if c.Equality && c.Owner == statement.Leader {
			equalities[c.Poly.String()] = j
		}
	}
	for _, p := range s.Prices {
		c := s.Constraints[p.Constraint]
		lagrangians[c.Owner] = append(lagrangians[c.Owner], poly.Var(p.Variable).Mul(c.Poly).Neg())
	}
	for i, f := range s.Followers {
		for v, derivative := range exact.Gradient(poly.Sum(append(lagrangians[i], f.Objective)...), s.OwnedBy(i)) {
			if j, found := equalities[derivative.String()]; found {
				k.stationarity[v] = k.theory.Constraint(j)
			}
		}
	}
}
