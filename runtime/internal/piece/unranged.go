package piece

import (
	"slices"

	"github.com/blv-lang/blv/runtime/internal/infer"
	"github.com/blv-lang/blv/runtime/internal/scaled"
)

// IsRanged reports whether every free variable has a range.
func (s *System) IsRanged() bool {
	return !slices.ContainsFunc(s.Free(), func(v int) bool { return !s.Box.Interval(v).Bounded() })
}

// Untangle is for a leaf whose variables get no range. It eliminates each normalised multiplier between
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
}
