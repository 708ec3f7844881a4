package piece

import (
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/infer"
	"github.com/blv-lang/blv/runtime/internal/scaled"
	"github.com/blv-lang/blv/runtime/internal/statement"
)

// IsRanged reports whether every free variable has a range.
func (s *System) IsRanged() bool {
	return !slices.ContainsFunc(s.Free(), func(v int) bool { return !s.Box.Interval(v).Bounded() })
}

// HasQuotient reports whether some row makes a follower's variable the reciprocal of a polynomial.
func (s *System) HasQuotient() bool {
	variables := s.Theory.Statement().Variables
	return slices.ContainsFunc(s.visible, func(r Row) bool {
		u := reciprocalIn(r)
		return u != exact.None && u < len(variables) && variables[u].Owner != statement.Leader
	})
}

// reciprocalIn returns u if the row says u·d = c, for a constant c ≠ 0 and a d without u.
func reciprocalIn(r Row) int {
	p := r.Poly()
	if r.Relation() != infer.Zero || p.Degree() < 2 || p.Constant().Sign() == 0 {
		return exact.None
	}
	for _, u := range slices.Backward(p.Variables()) {
		if !slices.ContainsFunc(p.Terms(), func(t poly.Term) bool { return t.Monomial.Exponent(u) != min(t.Monomial.Degree(), 1) }) {
			return u
		}
	}
	return exact.None
}

// Untangle is for a leaf whose variables get no range, or that has quotients. It eliminates each normalised multiplier between
// two equalities, as μ₀ = 0 hides what they say together, and then solves equalities of any low degree for those variables.
// It reports whether it has not been called before.
func (s *System) Untangle() bool {
	if s.untangled || !s.IsLeaf() {
		return false
	}
	s.untangled, s.changed = true, true
	for _, v := range s.Free() {
		if s.kinds[v] != normalised {
			continue
		}
		holding := slices.DeleteFunc(slices.Clone(s.visible), func(r Row) bool {
			return r.Relation() != infer.Zero || r.Use != scaled.Required || r.Poly().DegreeIn(func(w int) bool { return w == v }) != 1
		})
		for i, a := range holding {
			for _, b := range holding[:i] {
				s.addResultant(a, b, v)
			}
		}
	}
	return true
}

func (s *System) addResultant(a, b Row, v int) {
	const mostDegree = 4
	resultant := s.Theory.Sum(infer.Multiple(b.Poly().Derivative(v), a.Fact), infer.Multiple(a.Poly().Derivative(v).Neg(), b.Fact))
	if p := resultant.Poly(); p.Degree() <= mostDegree && !p.IsZero() {
		s.Require(Row{Fact: resultant, Name: a.Name})
	}
	if cleared := s.cleared(resultant); cleared != resultant && cleared.Poly().Degree() <= mostDegree {
		s.Require(Row{Fact: cleared, Name: a.Name})
	}
}

// cleared multiplies an equality by the denominators of the reciprocals that it has, which takes those out.
func (s *System) cleared(f *infer.Fact) *infer.Fact {
	const mostTerms = 200
	for _, row := range s.visible {
		u := reciprocalIn(row)
		if u == exact.None || s.kinds[u] != ordinary {
			continue
		}
		isU, denominator := func(v int) bool { return v == u }, row.Poly().Derivative(u)
		for k := f.Poly().DegreeIn(isU); k > 0 && len(f.Poly().Terms()) <= mostTerms; k = f.Poly().DegreeIn(isU) {
			leading, _ := f.Poly().Filter(func(m poly.Monomial) bool { return m.Exponent(u) == k }).Divide(poly.Var(u))
			if quotient, remainder := leading.Divide(denominator); remainder.IsZero() {
				f = s.Theory.Sum(infer.Product(f), infer.Multiple(quotient.Neg(), row.Fact))
			} else {
				f = s.Theory.Sum(infer.Multiple(denominator, f), infer.Multiple(leading.Neg(), row.Fact))
			}
		}
	}
	return f
}
