package domain

import (
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/columns/form"
	"github.com/blv-lang/blv/runtime/internal/infer"
	"github.com/blv-lang/blv/runtime/internal/interval"
)

// before returns the tightest bound that a side had when b was added.
func (d *Domain) before(b *Bound, side form.Side) *Bound {
	old := d.by[side]
	for old != nil && old.depth >= b.depth {
		old = old.replaced
	}
	return old
}

func (d *Domain) rangeOf(v int) interval.Interval { return interval.Interval{Lo: d.Lo(v), Hi: d.Hi(v)} }

func (d *Domain) rounded(b *Bound, f *infer.Fact) *infer.Fact {
	if d.isWhole[b.Side.Variable()] {
		return d.Form.Theory.Round(form.Unit(f))
	}
	return f
}

func (h *half) prove(d *Domain, b *Bound) *infer.Fact {
	const short = 8 // up to this many terms, exact arithmetic is as quick, and keeps round numbers round
	t, fact := d.Form.Theory, h.row.Fact()
	if fact == nil {
		return nil
	}
	bounds := make([]*Bound, 0, len(h.terms))
	for _, other := range h.terms {
		if other.side != b.Side {
			bounds = append(bounds, d.before(b, other.side.Opposite()))
		}
	}
	coefficient := fact.Poly().Coefficient(poly.Power(b.Side.Variable(), 1)).Abs()
	target := b.Side.Poly().Scale(coefficient)
	return d.rounded(b, d.Cite(bounds, func(box infer.Box) *infer.Fact {
		if len(h.terms) > short {
			if f := t.Linear(infer.NewShape(target), box, infer.Weighted{Fact: fact, Weight: h.sign}); f != nil {
				return f
			}
		}
		return t.Combine(target, box, infer.Scaled(poly.Int(int64(h.sign)), fact))
	}))
}

// prove shuts the other gap of the pair, as this one is open.
func (g *pairGap) prove(d *Domain, b *Bound) *infer.Fact {
	gap := &g.pair.Gaps[g.which]
	bound := form.Unit(d.Fact(d.before(b, gap.Side)))
	if bound == nil {
		return nil
	}
	margin := gap.Poly.Constant().Sub(bound.Poly().Constant())
	open := d.Form.Theory.Sum(infer.Product(bound), infer.Scaled(margin))
	if open == nil || open.Relation() != infer.Positive {
		return nil
	}
	return g.pair.Shut(1-g.which, open)
}

// byFactors is the reason for a bound on a product.
type byFactors form.Product

func (p *byFactors) prove(d *Domain, b *Bound) *infer.Fact {
	t, sign := d.Form.Theory, poly.Int(int64(b.Side.Sign()))
	bounds := []*Bound{d.before(b, form.Lower(p.Left)), d.before(b, form.Upper(p.Left))}
	if p.Left != p.Right {
		bounds = append(bounds, d.before(b, form.Lower(p.Right)), d.before(b, form.Upper(p.Right)))
		return d.Cite(bounds, func(box infer.Box) *infer.Fact {
			return t.Combine(b.Side.Poly(), box, infer.Scaled(sign, p.Definition))
		})
	}
	square := (*form.Product)(p)
	var row *form.Row
	switch centre := p.Centre.Float(); {
	case b.Side.Sign() < 0:
		row = square.Envelope(d.Edge(bounds[0]), d.Edge(bounds[1]))
	case bounds[0].limit() > centre:
		row = square.Tangent(bounds[0].Limit - centre)
	default:
		row = square.Tangent(min(0, -bounds[1].limit()-centre))
	}
	return d.Cite(bounds, func(box infer.Box) *infer.Fact { return t.Combine(b.Side.Poly(), box, infer.Product(row.Fact())) })
}

// Edge returns a bound, which must not be nil, with its fact.
func (d *Domain) Edge(b *Bound) form.Edge {
	return form.Edge{Side: b.Side, Limit: b.Limit, Fact: d.Fact(b)}
}
