package search

import (
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/infer"
	"github.com/blv-lang/blv/runtime/internal/load"
	"github.com/blv-lang/blv/runtime/internal/optimality"
	"github.com/blv-lang/blv/runtime/internal/piece"
	"github.com/blv-lang/blv/runtime/internal/scaled"
)

// addExpressions adds the article's rows φ ≥ 0 for the multipliers that the compiler wrote as λ = φ/d with
// a constant d. A view has no hidden multiplier, so until a pair is decided this is all that it knows of one.
func (s *shared) addExpressions(expressions []load.Expression, c optimality.Conditions) {
	// With more, the rows' degree costs more than splitting on the pairs does.
	const fewPairs = 4
	if len(s.root.Pairs) > fewPairs {
		return
	}
	st := s.theory.Statement()
	for _, e := range expressions {
		pair := slices.IndexFunc(s.root.Pairs, func(p piece.Pair) bool { return p.Constraint == e.Constraint })
		if pair < 0 || e.D.Degree() > 0 || e.D.IsZero() || len(e.Constraints) <= len(e.Variables) || st.Constraints[e.Constraint].Equality {
			continue
		}
		inverse := e.D.Constant().Inv()
		terms := []infer.Term{infer.Product(s.root.Pairs[pair].Sign)}
		for i, v := range e.Variables {
			terms = append(terms, infer.Multiple(e.W[i].Scale(inverse), c.Stationarity[v]))
		}
		for i, j := range e.Constraints {
			at := slices.IndexFunc(c.Multipliers, func(m infer.Multiplier) bool { return m.Constraint == j })
			switch weight := e.W[len(e.Variables)+i].Scale(inverse.Neg()); {
			case at < 0 || weight.IsZero():
			case st.Constraints[j].Equality:
				terms = append(terms, infer.Multiple(weight.Mul(poly.Var(c.Multipliers[at].Variable)), s.theory.Constraint(j)))
			default:
				terms = append(terms, infer.Multiple(weight, c.Multipliers[at].Product))
			}
		}
		if row := s.theory.Sum(terms...); row != nil && row.Poly().Equal(e.Phi.Scale(inverse)) {
			s.root.Require(piece.Row{Fact: row, Name: "multiplier expression of " + st.Constraints[e.Constraint].Name, Use: scaled.Implied, Until: pair + 1})
		}
	}
}
