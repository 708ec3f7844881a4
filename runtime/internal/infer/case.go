package infer

import (
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// Case is the feasible points that meet a chain of hypotheses. The nil Case is all of them.
type Case struct {
	parent, sibling *Case
	// jump leads further up, so that any ancestor is reached in logarithmic time (Myers, 1983).
	jump       *Case
	depth      int
	hypothesis *Fact
}

// Depth returns the number of hypotheses.
func (c *Case) Depth() int {
	if c == nil {
		return 0
	}
	return c.depth
}

// Parent returns the case that was split to make c.
func (c *Case) Parent() *Case { return c.parent }

// Hypothesis returns what sets c apart from its parent.
func (c *Case) Hypothesis() *Fact { return c.hypothesis }

// Within reports whether c is outer, or was split from it.
func (c *Case) Within(outer *Case) bool {
	if outer == nil {
		return true
	}
	for c.Depth() > outer.depth {
		if c.jump.Depth() >= outer.depth {
			c = c.jump
		} else {
			c = c.parent
		}
	}
	return c == outer
}

func (c *Case) child() *Case {
	child := &Case{parent: c, jump: c, depth: c.Depth() + 1}
	if c != nil && c.jump != nil && c.depth-c.jump.depth == c.jump.depth-c.jump.jump.Depth() {
		child.jump = c.jump.jump
	}
	return child
}

// Split divides a case by the sign of p. It returns the hypotheses p > 0 and -p ≥ 0, each in a new case.
func (t *Theory) Split(in *Case, p poly.Poly) (positive, rest *Fact) {
	step := Step{Rule: RuleSplit, Polys: []poly.Poly{p}}
	if in != nil {
		step.Facts = []*Fact{in.hypothesis}
	}
	basis, valid := t.ground(&step)
	if !valid || !t.knows(p) {
		return nil, nil
	}
	positive, rest = basis.fact(claim{p, Positive}), basis.fact(claim{p.Neg(), Nonnegative})
	positive.scope, rest.scope = in.child(), in.child()
	positive.scope.hypothesis, rest.scope.hypothesis = positive, rest
	positive.scope.sibling, rest.scope.sibling = rest.scope, positive.scope
	t.publish(step, positive, rest)
	return positive, rest
}

// Join concludes, for the case that was split to make side, the weaker of two
// facts: a, which holds on that side, and b, which holds on the other. One must
// be false, or their polynomials must differ by a constant. A fact that does
// not need its side's hypothesis is returned as it is.
func (t *Theory) Join(side *Case, a, b *Fact) *Fact {
	if side == nil || a == nil || b == nil || a.theory != t || b.theory != t || !side.Within(a.scope) || !side.sibling.Within(b.scope) {
		return nil
	}
	weaker, alike := weakerOf(a, b)
	switch {
	case a.scope != side && (a.IsFalse() || b.scope == side.sibling || !b.IsFalse()):
		return a
	case b.scope != side.sibling:
		return b
	case !alike:
		return nil
	}
	basis, _ := t.ground(&Step{Facts: append([]*Fact{a}, b.assumed...)})
	basis.scope = side.parent
	f := basis.fact(weaker)
	t.publish(Step{Rule: RuleJoin, Facts: []*Fact{a, b}}, f)
	return f
}

func weakerOf(a, b *Fact) (weaker claim, alike bool) {
	if a.IsFalse() {
		return claim{b.Poly(), b.relation}, true
	}
	if b.IsFalse() {
		return claim{a.Poly(), a.relation}, true
	}
	difference := a.Poly().Sub(b.Poly())
	sign := difference.Constant().Sign()
	if sign < 0 {
		a, b = b, a
	}
	weaker = claim{a.Poly(), a.relation}
	if (sign == 0 && a.relation != b.relation) || (sign != 0 && a.relation == Zero) {
		weaker.relation = Nonnegative
	}
	return weaker, difference.Degree() == 0
}
