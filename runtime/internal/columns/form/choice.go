package form

import (
	"sync"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/infer"
)

// Branch is one side of a Choice: the bound Side ≥ Limit.
type Branch struct {
	Side  Side
	Limit float64
}

// Choice is two bounds of which one holds at every feasible point.
type Choice struct {
	Branches [2]Branch
	// Pair is set if each branch shuts one of its gaps. Otherwise they split one variable's range.
	Pair *Pair
}

// Choice returns the choice of which gap is zero.
func (p *Pair) Choice() Choice {
	return Choice{[2]Branch{{p.Gaps[0].Side.Opposite(), -p.Gaps[0].End}, {p.Gaps[1].Side.Opposite(), -p.Gaps[1].End}}, p}
}

// RangeChoice returns the choice between v ≤ upTo and v ≥ from. Those are equal, or for an integer differ by 1.
func RangeChoice(v int, upTo, from float64) Choice {
	return Choice{Branches: [2]Branch{{Upper(v), -upTo}, {Lower(v), from}}}
}

// Poly returns what to split on. The second branch holds where it is positive, and the first elsewhere.
func (c *Choice) Poly() poly.Poly {
	if c.Pair != nil {
		return c.Pair.Gaps[0].Poly
	}
	return poly.Var(c.Branches[0].Side.Variable()).Add(poly.Const(poly.FromFloat(c.Branches[0].Limit)))
}

// Prove returns a branch's bound from the hypothesis of its side of the split.
func (c *Choice) Prove(which int, hypothesis *infer.Fact) *infer.Fact {
	switch {
	case which == 0:
		return hypothesis
	case c.Pair != nil:
		return c.Pair.Shut(1, hypothesis)
	case c.Branches[1].Limit > -c.Branches[0].Limit:
		return hypothesis.Theory().Round(hypothesis)
	}
	return hypothesis
}

// Sides returns the hypotheses of a choice's branches within a case. It splits the case when first called.
func (c *Choice) Sides(t *infer.Theory, in *infer.Case) func() [2]*infer.Fact {
	return sync.OnceValue(func() (hypotheses [2]*infer.Fact) {
		hypotheses[1], hypotheses[0] = t.Split(in, c.Poly())
		return hypotheses
	})
}
