package separate

import (
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/derive"
	"github.com/blv-lang/blv/runtime/internal/infer"
	"github.com/blv-lang/blv/runtime/internal/piece"
)

// Placement is a cut on its way into one piece.
type Placement struct {
	*Cut
	// Conditions must all be nonnegative for the cut to hold.
	Conditions []poly.Poly
	// Allowance is what the cut concedes for its drifts.
	Allowance float64

	system   *piece.System
	q        infer.Reply
	roots    []infer.Root
	rational *rational
	box      infer.Box // the system's, with the roots' ranges
	// needs has each constraint at q that is not a constant or a root's equation, with two entries for an equality.
	needs     []poly.Poly
	equations []*infer.Fact
}

// In begins to place the cut, or returns nil if the box is too wide for its drifts.
func (c *Cut) In(s *piece.System) *Placement {
	p := &Placement{Cut: c, system: s, q: c.Reply, box: s.Box}
	if c.Drifts() && !p.solveDrifts() {
		return nil
	}
	for _, constraint := range c.moved {
		at := constraint.Poly.Substitute(p.q)
		if k := slices.IndexFunc(c.drifts, func(d drift) bool { return d.constraint.Equal(constraint.Poly) }); k >= 0 {
			p.equations = append(p.equations, s.Unreduce(p.roots[k].Equation, at))
		} else if known := evidence(c.evident, at); known != nil && !constraint.Equality {
			p.equations = append(p.equations, s.Theory.Sum(derive.Squares(known)...))
		} else if at.Degree() > 0 && !at.Equal(constraint.Poly) {
			if p.needs = append(p.needs, at); constraint.Equality {
				p.needs = append(p.needs, at.Neg())
			}
		}
	}
	for _, need := range p.needs {
		if p.rational != nil {
			_, condition, _ := p.rational.cleared(s.Images.Apply(need))
			p.Conditions = append(p.Conditions, condition)
			continue
		}
		steady := need.Filter(func(m poly.Monomial) bool { return !exact.Mentions(m, p.isRoot) })
		loss := -p.span(need.Sub(steady)).Lo
		if !(loss < math.MaxFloat32) {
			return nil
		}
		p.Conditions = append(p.Conditions, steady.Sub(poly.Const(short(1.05*loss, loss/64))))
	}
	if c.Drifts() && p.rational == nil {
		p.Allowance = p.span(p.lagrangian().Sub(c.Gain)).Hi
	}
	return p
}

// Conclude returns the cut's row, given a fact for each condition.
func (p *Placement) Conclude(conditions []*infer.Fact) *infer.Fact {
	t, facts := p.system.Theory, slices.Clone(p.equations)
	for i, need := range p.needs {
		f := conditions[i]
		if p.rational != nil {
			f = p.system.Unreduce(p.rational.restore(f, p.system.Images.Apply(need)), need)
		} else if !need.Equal(p.Conditions[i]) {
			f = p.system.Unreduce(derive.Weakened(p.dropRoots(need, infer.Product(t.Substitute(f, p.system.Images))), p.system.Images.Apply(need)), need)
		}
		if f == nil || f.IsFalse() {
			return f
		}
		if facts = append(facts, f); i > 0 && need.Equal(p.needs[i-1].Neg()) {
			facts = append(facts, t.Equate(facts[len(facts)-2], f))
		}
	}
	var cut *infer.Fact
	if p.source.forAll < 0 {
		cut = t.Exchange(p.source.follower, p.q, facts...)
	} else if body := t.Instance(p.source.forAll, p.q, facts...); body != nil {
		cut = body[p.source.body]
	}
	if cut == nil || !p.Drifts() {
		return cut
	}
	sign := poly.Int(1)
	if p.source.forAll >= 0 && !cut.Poly().Equal(p.source.objective.Substitute(p.q)) {
		sign = sign.Neg()
	}
	if p.rational != nil {
		return p.rational.clear(t.Substitute(cut, p.system.Images), sign)
	}
	terms := []infer.Term{infer.Scaled(sign, t.Substitute(cut, p.system.Images))}
	for k, d := range p.drifts {
		terms = append(terms, infer.Scaled(d.multiplier.Neg(), p.roots[k].Equation))
	}
	return p.dropRoots(p.Gain, terms...)
}
