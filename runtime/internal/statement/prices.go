package statement

import (
	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// Price is the multiplier of a follower's constraint, as a variable of the leader.
type Price struct {
	Constraint, Variable int
	// Sign and Product are the constraints λ ≥ 0 and λ·g = 0, or -1 for an equality.
	Sign, Product int
}

// price states what a use of dual() asks for: KKT multipliers for all the
// followers' constraints, among which the leader chooses.
func (s *Statement) price(m *bytecode.Model) {
	named := map[int]int{}
	for v, variable := range m.Variables {
		if variable.Role == bytecode.Dual {
			named[len(m.Upper.Constraints)+variable.Prices] = v
		}
	}
	if len(named) == 0 {
		return
	}
	require := func(name string, p poly.Poly, equality bool) int {
		s.Constraints = append(s.Constraints, Constraint{name, p, equality, Leader})
		return len(s.Constraints) - 1
	}
	for k, f := range s.Followers {
		lagrangian := []poly.Poly{f.Objective}
		for _, j := range f.Constraints {
			c := s.Constraints[j]
			v, isNamed := named[j]
			if !isNamed {
				v, s.Variables = len(s.Variables), append(s.Variables, Variable{Name: "mu_" + c.Name, Owner: Leader})
			}
			price, product := Price{j, v, -1, -1}, poly.Var(v).Mul(c.Poly)
			if !c.Equality {
				price.Sign = require("sign for "+c.Name, poly.Var(v), false)
				price.Product = require("complementarity of "+c.Name, product, true)
			}
			s.Prices, lagrangian = append(s.Prices, price), append(lagrangian, product.Neg())
		}
		gradient := exact.Gradient(poly.Sum(lagrangian...), s.OwnedBy(k))
		for _, v := range f.Variables {
			require("stationarity in "+s.Variables[v].Name, gradient[v], true)
		}
	}
}

// OwnedBy returns the test for an owner's variables.
func (s *Statement) OwnedBy(owner int) func(v int) bool {
	return func(v int) bool { return v < len(s.Variables) && s.Variables[v].Owner == owner }
}
