package piece

import (
	"slices"
	"sync"

	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/derive"
	"github.com/blv-lang/blv/runtime/internal/infer"
	"github.com/blv-lang/blv/runtime/internal/interval"
	"github.com/blv-lang/blv/runtime/internal/scaled"
)

// form caches what is found out about a row's polynomial. Relatives of a system share it.
type form struct {
	factored, placed, shaped sync.Once
	cone                     *derive.Cone
	factors                  []poly.Factor
	// natural is the frame in which the row has the fewest terms, and enclosure the row in it.
	natural   []infer.Axis
	enclosure infer.Enclosure
}

// factors returns those of the row, or nil if it has only itself.
func (r Row) factors() []poly.Factor {
	// Rows beyond these sizes rarely factor, and cost much to try.
	const mostTerms, mostBits = 120, 160
	r.form.factored.Do(func() {
		p := r.Poly()
		if p.Degree() < 2 || len(p.Terms()) > mostTerms || slices.ContainsFunc(p.Terms(), func(t poly.Term) bool { return t.Coefficient.BitLen() > mostBits }) {
			return
		}
		_, factors := p.Factors()
		for _, f := range factors {
			for _, base := range splitAtRoots(f.Base) {
				r.form.factors = append(r.form.factors, poly.Factor{Base: base, Power: f.Power})
			}
		}
		if len(r.form.factors) == 1 && r.form.factors[0].Power == 1 {
			r.form.factors = nil
		}
	})
	return r.form.factors
}

// Cone returns the cone that the row states, or nil.
func (r Row) Cone() *derive.Cone {
	r.form.shaped.Do(func() { r.form.cone = derive.ConeOf(r.Fact) })
	return r.form.cone
}

// splitAtRoots factors a polynomial in one variable at its rational roots, and a quadratic in several.
func splitAtRoots(p poly.Poly) (factors []poly.Poly) {
	const digitsLost = 1e-11
	variables := p.Variables()
	if len(variables) > 1 && p.Degree() == 2 {
		return splitQuadratic(p)
	}
	if len(variables) > 1 || p.Degree() < 2 {
		return []poly.Poly{p}
	}
	for _, root := range scaled.Round(p).Crossings(interval.All()) {
		if !(max(root, -root) < 1e30) {
			continue
		}
		linear := poly.Var(variables[0]).Sub(poly.Const(poly.Simplest(root, digitsLost*max(root, -root))))
		if quotient, remainder := p.Divide(linear); remainder.IsZero() && p.Degree() > 1 {
			factors, p = append(factors, linear), quotient
		}
	}
	return append(factors, p)
}

// splitQuadratic factors a difference of two squares, as the exact rows of abs and max are.
func splitQuadratic(p poly.Poly) []poly.Poly {
	const mostTerms = 16
	lead := p.Terms()[0]
	if v := exact.First(lead.Monomial); lead.Monomial == poly.Power(v, 2) && len(p.Terms()) <= mostTerms {
		monic := p.Scale(lead.Coefficient.Inv())
		if sides := derive.Corner(monic.Derivative(v), monic); sides != nil {
			return []poly.Poly{sides[1], sides[0]}
		}
	}
	return []poly.Poly{p}
}

// removeFactors takes out of each row its repeated factors, and those with no zero in the piece.
// A relaxation resolves h³ = 0 only to the cube root of its accuracy, so this is what makes flat followers solvable.
func (s *System) removeFactors() {
	for i := 0; i < len(s.Rows) && s.Absurd == nil; i++ {
		row := s.Rows[i]
		if row.Fleeting || row.Until > 0 {
			continue
		}
		if !s.replace(i, s.withoutSigned(row)) && !s.replace(i, s.withoutRepeats(row)) {
			s.takeSquares(i)
		}
	}
}

// hasSignedFactor reports whether the box now lets a factor be removed.
func (s *System) hasSignedFactor() bool {
	return slices.ContainsFunc(s.visible, func(row Row) bool {
		return !row.Fleeting && row.Until == 0 && slices.ContainsFunc(row.factors(), func(f poly.Factor) bool {
			values := s.values(f.Base)
			return values.Lo > 0 || values.Hi < 0
		})
	})
}

// withoutSigned divides a row by a factor that has no zero, or returns nil.
func (s *System) withoutSigned(row Row) *infer.Fact {
	for _, f := range row.factors() {
		for _, divisor := range []poly.Poly{f.Base, f.Base.Neg(), f.Base.Pow(2)} {
			isSquare, fact := divisor.Degree() > f.Base.Degree(), row.Fact
			if isSquare && f.Power == 1 && row.Relation() != infer.Zero {
				continue
			}
			positive := s.strictRow(divisor, row.Fact)
			if positive == nil && !isSquare {
				positive = s.aboveZero(divisor)
			}
			if positive == nil {
				continue
			}
			if isSquare && f.Power == 1 {
				fact = s.Theory.Sum(infer.Multiple(f.Base, fact))
			}
			quotient, _ := fact.Poly().Divide(divisor)
			return derive.Quotient(fact, quotient, positive)
		}
	}
	return nil
}

// withoutRepeats lowers the powers of a row's factors, or returns nil.
func (s *System) withoutRepeats(row Row) *infer.Fact {
	radical, squared, power := poly.Const(poly.Int(1)), poly.Const(poly.Int(1)), 1
	for _, f := range row.factors() {
		radical, squared, power = radical.Mul(f.Base), squared.Mul(f.Base.Pow(f.Power/2)), max(power, f.Power)
	}
	if power == 1 {
		return nil
	}
	t, one := s.Theory, poly.Int(1)
	odd, _ := row.Poly().Divide(squared.Pow(2))
	switch isConstant := odd.Degree() == 0; {
	case row.Relation() == infer.Zero:
		return derive.Root(row.Fact, radical, power)
	case isConstant && odd.Constant().Sign() < 0:
		opposite := t.Sum(derive.Squared(odd.Constant().Neg(), squared))
		if row.Relation() == infer.Positive {
			return t.Sum(infer.Product(row.Fact), infer.Product(opposite))
		}
		return t.Equate(row.Fact, opposite)
	case isConstant:
		return nil
	case row.Relation() == infer.Positive:
		// The closure of p·h² > 0 would say nothing of p where h vanishes.
		positive := derive.Strictly(t, row.Case(), odd, func(h *infer.Fact) *infer.Fact {
			return t.Sum(infer.Product(row.Fact), derive.Squared(one, squared, h))
		})
		s.Require(Row{Fact: derive.Quotient(row.Fact, squared.Pow(2), positive), Name: row.Name, Use: scaled.Implied})
		return positive
	}
	for _, f := range row.factors() {
		if f.Power > 2 {
			lower, _ := row.Poly().Divide(f.Base.Pow(2))
			rest, _ := lower.Divide(f.Base)
			return derive.ByContradiction(t, row.Case(), lower, func(h *infer.Fact) *infer.Fact {
				return t.Sum(infer.Product(h, h, h), derive.Squared(one, rest, row.Fact))
			})
		}
	}
	return nil
}

// takeSquares replaces a row that says that a sum of squares is at most 0 by their vanishing.
func (s *System) takeSquares(i int) {
	const mostTerms = 60
	row := s.Rows[i]
	if row.Poly().Degree() != 2 || len(row.Poly().Terms()) > mostTerms || row.factors() != nil {
		return
	}
	sign := poly.Int(int64(-row.Poly().Terms()[0].Coefficient.Sign()))
	if v := exact.First(row.Poly().Terms()[0].Monomial); row.Poly().Terms()[0].Monomial != poly.Power(v, 2) || (sign.Sign() < 0 && row.Relation() != infer.Zero) {
		return
	}
	squares, rest, convex := exact.Squares(row.Poly().Scale(sign.Neg()))
	if !convex || rest.Degree() > 0 || rest.Constant().Sign() < 0 {
		return
	}
	terms := []infer.Term{infer.Scaled(sign, row.Fact)}
	terms = append(terms, derive.Squares(squares)...)
	if s.refute(s.Theory.Sum(terms...)) {
		return
	}
	for k, square := range squares {
		zero := s.Theory.Sum(slices.Concat(terms[:k+1], terms[k+2:])...)
		if zero != nil && zero.Relation() != infer.Zero {
			zero = derive.Vanishing(s.Theory.Sum(terms[k+1]), zero)
		}
		s.Require(Row{Fact: derive.Root(zero, square.Base, 2), Name: row.Name, Use: row.Use})
	}
	s.replace(i, s.Theory.Sum())
}

// Factor returns a factor of some row whose vanishing, or whose sign, is worth a split.
func (s *System) Factor() (base poly.Poly, bySign, found bool) {
	for _, row := range s.visible {
		if row.Use != scaled.Required || row.Fleeting || len(row.factors()) < 2 {
			continue
		}
		factors := row.factors()
		simplest := slices.MinFunc(factors, func(a, b poly.Factor) int { return a.Base.Degree() - b.Base.Degree() })
		// A relaxation of any order holds an inequality of two linear factors as it is.
		switch {
		case row.Relation() == infer.Zero:
			return simplest.Base, simplest.Base.Degree() == 1 && row.Poly().Degree() == 2 && len(row.Poly().Variables()) == 1, true
		case !found && simplest.Base.Degree() == 1 && row.Poly().Degree() > 2:
			base, bySign, found = simplest.Base, true, true
		}
	}
	return base, bySign, found
}
