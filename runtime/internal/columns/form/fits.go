package form

import (
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/statement"
)

// Fits reports whether a statement has a form whose relaxation is likely to be strong: its followers
// are convex on polyhedra but for integers, and the leader is convex but for products such as price × quantity.
func Fits(s *statement.Statement) bool {
	if len(s.ForAlls) > 0 || len(s.Variables) == 0 || !isMild(s, s.Objective, 1) {
		return false
	}
	isComplementarity := map[int]bool{}
	for _, p := range s.Prices {
		isComplementarity[p.Product] = true
	}
	for j, c := range s.Constraints {
		if !isComplementarity[j] && !constraintFits(s, c) {
			return false
		}
	}
	for k := range s.Followers {
		if !s.Nested && !followerFits(s, k) {
			return false
		}
	}
	return true
}

func constraintFits(s *statement.Statement, c statement.Constraint) bool {
	if v, isBinary := statement.Binary(c); isBinary && s.Variables[v].Integer {
		return true
	}
	switch {
	case c.Poly.Degree() < 2:
		return fitsFloats(c.Poly)
	case c.Owner != statement.Leader:
		return c.Poly.Degree() == 2 && fitsFloats(c.Poly) && hasIntegerFactors(s, c.Poly) && (s.Nested || c.Poly.DegreeIn(s.OwnedBy(c.Owner)) < 2)
	case c.Equality && len(c.Poly.Terms()) == 1 && c.Poly.Degree() == 2:
		return len(c.Poly.Variables()) == 2 && len(s.Followers) > 0
	}
	return isMild(s, c.Poly, -1) && (!c.Equality || isMild(s, c.Poly, 1))
}

// isMild reports whether sign·p is a convex quadratic, apart from blocks that branching on integers or pairs makes exact.
func isMild(s *statement.Statement, p poly.Poly, sign int64) bool {
	if p.Degree() > 2 || !fitsFloats(p) {
		return false
	}
	return !slices.ContainsFunc(quadraticBlocks(p), func(block poly.Poly) bool {
		if hasIntegerFactors(s, block) || isRevenue(s, block.Scale(poly.Int(sign))) {
			return false
		}
		_, _, convex := exact.Squares(block.Scale(poly.Int(sign)))
		return !convex
	})
}

func hasIntegerFactors(s *statement.Statement, p poly.Poly) bool {
	return !slices.ContainsFunc(p.Terms(), func(t poly.Term) bool {
		return t.Monomial.Degree() > 1 && !exact.Mentions(t.Monomial, func(v int) bool { return s.Variables[v].Integer })
	})
}

// isRevenue reports whether a block has products of a leader's variable and a follower's, and is convex without them.
func isRevenue(s *statement.Statement, block poly.Poly) bool {
	rest := block.Filter(func(m poly.Monomial) bool { return !isMixed(s, m) })
	_, _, convex := exact.Squares(rest)
	return convex && len(rest.Terms()) < len(block.Terms())
}

func followerFits(s *statement.Statement, k int) bool {
	f, owns := s.Followers[k], s.OwnedBy(k)
	own := f.Objective.Filter(func(m poly.Monomial) bool { return exact.Mentions(m, owns) })
	if own.Degree() > 2 || !fitsFloats(own) {
		return false
	}
	isContinuous := func(v int) bool { return owns(v) && !s.Variables[v].Integer }
	curved := own.Filter(func(m poly.Monomial) bool { return !exact.Mentions(m, func(v int) bool { return !isContinuous(v) }) })
	if _, _, convex := exact.Squares(curved); !convex {
		return false
	}
	if !slices.ContainsFunc(f.Variables, func(v int) bool { return s.Variables[v].Integer }) {
		return true
	}
	return len(s.Prices) == 0 && !slices.ContainsFunc(f.Constraints, func(j int) bool {
		c := s.Constraints[j]
		_, isBinary := statement.Binary(c)
		isFluid := func(v int) bool { return !owns(v) && !s.Variables[v].Integer }
		return !isBinary && (c.Poly.Degree() > 1 || (c.Poly.DegreeIn(owns) > 0 && c.Poly.DegreeIn(isFluid) > 0))
	})
}
