package form

import (
	"sync"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/derive"
	"github.com/blv-lang/blv/runtime/internal/infer"
)

// addExclusion adds a constraint a·b = 0, as a pair if both factors have a sign.
func (b *builder) addExclusion(j int) {
	f := b.Theory.Constraint(j)
	term := f.Poly().Terms()[0]
	left, right := factorsOf(term.Monomial)
	pair, scale := Pair{Constraint: j}, term.Coefficient.Inv()
	b.growBox()
	for i, v := range [2]int{left, right} {
		switch r := b.Box[v]; {
		case r.Lo != nil && r.Lo.End().Sign() >= 0:
			pair.Gaps[i], _ = gapOf(poly.Var(v))
		case r.Hi != nil && r.Hi.End().Sign() <= 0:
			pair.Gaps[i], _ = gapOf(poly.Var(v).Neg())
			scale = scale.Neg()
		default:
			b.addConstraint(j, f)
			b.Conditions = append(b.Conditions, f)
			return
		}
	}
	pair.Product = sync.OnceValue(func() *infer.Fact { return derive.Multiple(scale, f) })
	b.Pairs = append(b.Pairs, pair)
}

func (b *builder) addPairs() {
	for _, m := range b.Multipliers {
		r, isRanged := b.ranged[m.Constraint]
		if m.Product == nil {
			continue
		} else if !isRanged {
			b.addEquality(b.linear(m.Product)) // its constraint is a constant
			b.Conditions = append(b.Conditions, m.Product)
			continue
		}
		multiplier, _ := gapOf(poly.Var(m.Variable))
		slack, scale := gapOf(r.bound.Poly())
		b.Pairs = append(b.Pairs, Pair{[2]Gap{multiplier, slack}, m.Constraint, sync.OnceValue(func() *infer.Fact {
			terms := []infer.Term{infer.Scaled(scale, m.Product)}
			for _, link := range r.links {
				times := multiplier.Poly.Scale(scale.Mul(link.Weight))
				if !link.Times.IsZero() {
					times = times.Mul(link.Times)
				}
				terms = append(terms, infer.Multiple(times, link.Facts[0]))
			}
			return m.Product.Theory().Sum(terms...)
		})})
	}
}
