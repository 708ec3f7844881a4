package infer

import (
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// Stationarity is Fritz John's conditions on some of a follower's variables.
type Stationarity struct {
	// Rows has μ₀·∂f/∂v - Σ μ·∂g/∂v = 0 for each of the variables.
	Rows []*Fact
	// Multipliers has those of the constraints that mention one of the variables.
	Multipliers []Multiplier
	// Leading is μ₀ ≥ 0, where μ₀ is 1 less the normalised multipliers. It is nil if there are none, and then these are the KKT conditions.
	Leading *Fact
}

// Multiplier is a new variable μ. A normalised equality has two, of which the second counts as negative.
type Multiplier struct {
	Constraint, Variable int
	// Sign is μ ≥ 0. Product is μ·g = 0, or for an equality that of its two. Both are nil if μ is free.
	Sign, Product *Fact
}

// Stationary introduces multipliers for continuous variables of follower k. Every
// constraint that is not affine in them must be among the normalised; both lists are rising.
// Positive weights, if given, multiply the normalised constraints, so that their multipliers can be of order one.
func (t *Theory) Stationary(k int, variables, normalised []int, weights ...poly.Rat) *Stationarity {
	step, valid := t.optimality(RuleStationary, k, nil)
	if weights == nil {
		weights = slices.Repeat([]poly.Rat{poly.Int(1)}, len(normalised))
	}
	valid = valid && len(weights) == len(normalised) && !slices.ContainsFunc(weights, func(w poly.Rat) bool { return w.Sign() <= 0 })
	for i, v := range variables {
		valid = valid && t.statement.OwnedBy(k)(v) && !t.IsInteger(v) && (i == 0 || variables[i-1] < v)
	}
	if !valid {
		return nil
	}
	among := func(v int) bool { return contains(variables, v) }
	follower, s := t.statement.Followers[k], &Stationarity{}
	leading := poly.Const(poly.Int(1))
	var forces []poly.Poly
	var claims []claim
	for _, j := range follower.Constraints {
		c, isNormalised := t.statement.Constraints[j], contains(normalised, j)
		if degree := c.Poly.DegreeIn(among); degree == 0 {
			continue
		} else if degree > 1 && !isNormalised {
			return nil
		}
		fresh, force, said := t.multiplierOf(c.Poly, c.Equality, isNormalised)
		for _, v := range fresh {
			if s.Multipliers = append(s.Multipliers, Multiplier{Constraint: j, Variable: v}); isNormalised {
				leading = leading.Sub(poly.Var(v))
			}
		}
		if isNormalised {
			weight := weights[slices.Index(normalised, j)]
			step.Indices, step.Polys, force = append(step.Indices, j), append(step.Polys, poly.Const(weight)), force.Scale(weight)
		}
		step.Fresh, forces, claims = append(step.Fresh, fresh...), append(forces, force.Mul(c.Poly)), append(claims, said...)
	}
	own := follower.Objective.Filter(func(m poly.Monomial) bool { return exact.Mentions(m, among) })
	gradient := exact.Gradient(own.Mul(leading).Sub(poly.Sum(forces...)), among)
	for _, v := range variables {
		claims = append(claims, claim{gradient[v], Zero})
	}
	if len(step.Indices) > 0 {
		claims = append(claims, claim{leading, Nonnegative})
	}
	step.Variables = variables
	facts := t.concludeAll(step, claims)
	if facts == nil {
		return nil
	}
	t.deal(s, facts, len(variables))
	return s
}

func contains(rising []int, n int) bool {
	_, found := slices.BinarySearch(rising, n)
	return found
}

// multiplierOf introduces the multiplier of one constraint.
func (t *Theory) multiplierOf(g poly.Poly, equality, normalised bool) (fresh []int, force poly.Poly, claims []claim) {
	if equality && normalised {
		fresh = t.introduce(2)
		plus, minus := poly.Var(fresh[0]), poly.Var(fresh[1])
		return fresh, plus.Sub(minus), []claim{{plus, Nonnegative}, {minus, Nonnegative}, {plus.Mul(minus), Zero}}
	}
	fresh = t.introduce(1)
	if force = poly.Var(fresh[0]); !equality {
		claims = []claim{{force, Nonnegative}, {force.Mul(g), Zero}}
	}
	return fresh, force, claims
}

// deal puts the facts, which are in the order of their claims, in their places.
func (t *Theory) deal(s *Stationarity, facts []*Fact, rows int) {
	for i := 0; i < len(s.Multipliers); i++ {
		switch m := &s.Multipliers[i]; {
		case !t.statement.Constraints[m.Constraint].Equality:
			m.Sign, m.Product, facts = facts[0], facts[1], facts[2:]
		case i+1 < len(s.Multipliers) && s.Multipliers[i+1].Constraint == m.Constraint:
			i++
			m.Sign, m.Product, s.Multipliers[i].Sign, s.Multipliers[i].Product, facts = facts[0], facts[2], facts[1], facts[2], facts[3:]
		}
	}
	if s.Rows = facts[:rows]; len(facts) > rows {
		s.Leading = facts[rows]
	}
}
