package domain

import (
	"math"

	"github.com/blv-lang/blv/runtime/internal/columns/form"
	"github.com/blv-lang/blv/runtime/internal/infer"
)

// outcome is what one branch of a choice leads to.
type outcome struct {
	chain  *Bound
	bounds map[form.Side]*Bound
	// absurd is the branch's contradiction, if it has one.
	absurd *infer.Fact
}

// Probe propagates each branch of a choice within a case, and adds the bounds that hold in both.
// They are yet to be propagated. It returns a contradiction if both branches have one.
func (d *Domain) Probe(choice *form.Choice, in *infer.Case) *infer.Fact {
	t, start := d.Form.Theory, d.last
	hypotheses := choice.Sides(t, in)
	join := func(facts [2]*infer.Fact) *infer.Fact { return t.Join(hypotheses()[0].Case(), facts[0], facts[1]) }
	var outcomes [2]outcome
	var sides []form.Side
	for k, branch := range choice.Branches {
		o := &outcomes[k]
		d.Impose(branch.Side, branch.Limit, func() *infer.Fact { return choice.Prove(k, hypotheses()[k]) })
		if !d.Propagate(Brisk) {
			o.absurd = d.Contradiction()
		} else {
			o.chain, o.bounds, sides = d.last, map[form.Side]*Bound{}, sides[:0]
			for b := range d.Since(start) {
				o.bounds[b.Side], sides = b, append(sides, b.Side)
			}
		}
		d.Move(start)
	}
	for k, o := range outcomes {
		if other := 1 - k; o.absurd != nil {
			facts := [2]*infer.Fact{o.absurd, o.absurd}
			if facts[other] = outcomes[other].absurd; facts[other] != nil {
				return join(facts)
			}
			facts[other] = choice.Prove(other, hypotheses()[other])
			d.Impose(choice.Branches[other].Side, choice.Branches[other].Limit, func() *infer.Fact { return join(facts) })
			return nil
		}
	}
	d.keepShared(outcomes, sides, join)
	return nil
}

// keepShared adds the weaker of the two outcomes' bounds on each side, where that is a gain.
func (d *Domain) keepShared(outcomes [2]outcome, sides []form.Side, join func([2]*infer.Fact) *infer.Fact) {
	const share = 0.05
	start, worthwhile := d.last, sides[:0]
	for _, side := range sides {
		limit := min(outcomes[0].bounds[side].limit(), outcomes[1].bounds[side].limit())
		old, top := d.Limits[side], -d.Limits[side.Opposite()]
		if limit-old > noticeable(limit) && limit-old >= share*min(top-old, max(1, math.Abs(limit))) {
			worthwhile = append(worthwhile, side)
		}
	}
	facts := make([][2]*infer.Fact, len(worthwhile))
	for k := 0; k < len(outcomes) && len(worthwhile) > 0; k++ {
		d.Move(outcomes[k].chain)
		for i, side := range worthwhile {
			facts[i][k] = form.Unit(d.Fact(outcomes[k].bounds[side]))
		}
	}
	d.Move(start)
	for _, both := range facts {
		d.Know(join(both), true)
	}
}
