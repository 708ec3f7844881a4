// Package derive has small proofs that several parts of the runtime need, made
// from the rules of package infer. Like those, each returns nil if it does not apply.
package derive

import (
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/infer"
)

// Negated returns -p = 0 from p = 0.
func Negated(equality *infer.Fact) *infer.Fact { return Multiple(poly.Int(-1), equality) }

// Multiple returns c·p from p, for c > 0 or an equality.
func Multiple(c poly.Rat, f *infer.Fact) *infer.Fact {
	if f == nil || c.Equal(poly.Int(1)) {
		return f
	}
	return f.Theory().Sum(infer.Scaled(c, f))
}

// Ratio returns c if p = c·q for a c ≠ 0.
func Ratio(p, q poly.Poly) (c poly.Rat, is bool) {
	ours, theirs := p.Terms(), q.Terms()
	if len(ours) == 0 || len(ours) != len(theirs) || ours[0].Monomial != theirs[0].Monomial {
		return c, false
	}
	c = ours[0].Coefficient.Quo(theirs[0].Coefficient)
	for i, t := range theirs {
		if ours[i].Monomial != t.Monomial || !ours[i].Coefficient.Equal(t.Coefficient.Mul(c)) {
			return c, false
		}
	}
	return c, true
}

// Side returns sign·p ≥ 0 from p = 0.
func Side(sign int64, equality *infer.Fact) *infer.Fact {
	if equality == nil {
		return nil
	}
	return equality.Theory().Combine(equality.Poly().Scale(poly.Int(sign)), nil, infer.Scaled(poly.Int(sign), equality))
}

// ByContradiction returns p ≥ 0 in a case, if refute makes a contradiction of the hypothesis -p > 0.
func ByContradiction(t *infer.Theory, in *infer.Case, p poly.Poly, refute func(negative *infer.Fact) *infer.Fact) *infer.Fact {
	negative, claim := t.Split(in, p.Neg())
	if negative == nil {
		return nil
	}
	if absurd := refute(negative); absurd.IsFalse() {
		return t.Join(negative.Case(), absurd, claim)
	}
	return nil
}

// Strictly returns p > 0 in a case, if refute makes a contradiction of the hypothesis -p ≥ 0.
func Strictly(t *infer.Theory, in *infer.Case, p poly.Poly, refute func(nonpositive *infer.Fact) *infer.Fact) *infer.Fact {
	claim, nonpositive := t.Split(in, p)
	if claim == nil {
		return nil
	}
	if absurd := refute(nonpositive); absurd.IsFalse() {
		return t.Join(claim.Case(), claim, absurd)
	}
	return nil
}

// Narrowest returns the innermost of the facts' cases.
func Narrowest(facts ...*infer.Fact) (c *infer.Case) {
	for _, f := range facts {
		if f != nil && f.Case().Depth() > c.Depth() {
			c = f.Case()
		}
	}
	return c
}

// Quotient says of q what f says of q·s, given s > 0.
func Quotient(f *infer.Fact, q poly.Poly, positive *infer.Fact) *infer.Fact {
	if f == nil || positive == nil {
		return nil
	}
	t, in := f.Theory(), Narrowest(f, positive)
	against := func(sign int64) func(*infer.Fact) *infer.Fact {
		return func(h *infer.Fact) *infer.Fact {
			return t.Sum(infer.Product(h, positive), infer.Scaled(poly.Int(sign), f))
		}
	}
	if f.Relation() == infer.Positive {
		return Strictly(t, in, q, against(1))
	}
	atLeast := ByContradiction(t, in, q, against(1))
	if f.Relation() == infer.Nonnegative || atLeast.IsFalse() {
		return atLeast
	}
	return Vanishing(atLeast, ByContradiction(t, in, q.Neg(), against(-1)))
}

// Vanishing returns p = 0 from p ≥ 0 and -p ≥ 0, or either if it is a contradiction.
func Vanishing(atLeast, atMost *infer.Fact) *infer.Fact {
	switch {
	case atLeast == nil || atMost == nil:
		return nil
	case atLeast.IsFalse():
		return atLeast
	case atMost.IsFalse():
		return atMost
	}
	return atLeast.Theory().Equate(atLeast, atMost)
}

// Weakened returns p ≥ 0, or p > 0, from p - b ≥ 0 for a constant b ≥ 0.
func Weakened(f *infer.Fact, p poly.Poly) *infer.Fact {
	if f == nil || f.IsFalse() {
		return f
	}
	b := p.Sub(f.Poly())
	switch {
	case b.IsZero():
		return f
	case b.Degree() > 0:
		return nil
	}
	return f.Theory().Sum(infer.Product(f), infer.Scaled(b.Constant()))
}

// Squared returns the term w·p² times the facts, for w ≥ 0.
func Squared(w poly.Rat, p poly.Poly, facts ...*infer.Fact) infer.Term {
	if p.Degree() == 0 {
		return infer.Scaled(w.Mul(p.Constant().Pow(2)), facts...)
	}
	return infer.Term{Weight: w, Facts: facts, Square: p}
}

// Squares returns a term for each square, times the facts.
func Squares(squares []exact.Square, facts ...*infer.Fact) (terms []infer.Term) {
	for _, square := range squares {
		terms = append(terms, Squared(square.Weight, square.Base, facts...))
	}
	return terms
}

// Root returns r = 0 from an equality that divides a power of r.
func Root(equality *infer.Fact, r poly.Poly, power int) *infer.Fact {
	if equality == nil {
		return nil
	}
	t := equality.Theory()
	against := func(h *infer.Fact) *infer.Fact {
		quotient, _ := h.Poly().Pow(power).Divide(equality.Poly())
		return t.Sum(infer.Product(slices.Repeat([]*infer.Fact{h}, power)...), infer.Multiple(quotient.Neg(), equality))
	}
	return Vanishing(ByContradiction(t, equality.Case(), r, against), ByContradiction(t, equality.Case(), r.Neg(), against))
}
