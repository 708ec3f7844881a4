package flows

import (
	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/derive"
	"github.com/blv-lang/blv/runtime/internal/infer"
)

// A flow ŷ that fits the greatest capacities is thinned so that it fits at every x. Arc a keeps the
// share z(x) that its capacity allows. Of the flow into a node the share α has come through,
// and of the flow out of it the share β will. Then q = ŷ·z·α(tail)·β(head) balances at
// every node, and it loses at most ŷ·(1 - z) on each arc, in all that begins or ends at the ground.

// share is a polynomial with the facts that it is at least 0 and at most 1. The constant 1 has no facts.
type share struct {
	kept, lost *infer.Fact
}

func (s share) poly() poly.Poly {
	if s.kept == nil {
		return poly.Const(poly.Int(1))
	}
	return s.kept.Poly()
}

// keptOf returns the term that is weight times the product of the shares.
func keptOf(weight poly.Rat, shares ...share) infer.Term {
	term := infer.Term{Weight: weight}
	for _, s := range shares {
		if s.kept != nil {
			term.Facts = append(term.Facts, s.kept)
		}
	}
	return term
}

// lostOf appends terms that add up to weight times 1 less the product of the shares, times a further share.
func lostOf(terms []infer.Term, weight poly.Rat, times share, shares ...share) []infer.Term {
	for i, s := range shares {
		if s.lost != nil {
			term := keptOf(weight, append(shares[:i:i], times)...)
			term.Facts = append(term.Facts, s.lost)
			terms = append(terms, term)
		}
	}
	return terms
}

type prover struct {
	*acyclic
	theory *infer.Theory
	box    infer.Box
	// allowed has z by capacity. through has β and α by node, as those come from the arcs that have the node as tail and as head.
	allowed []share
	through [2][]share
	// definitions has, for each of through, the term (the node's flow)·share - Σ ŷ·z·(the next share) = 0.
	definitions [2][]infer.Term
}

// cut proves that the follower gains what a flow does, less the worth of all that the decisions in a box take from it. It may return nil.
func (f *acyclic) cut(t *infer.Theory, box infer.Box) *infer.Fact {
	p := &prover{acyclic: f, theory: t, box: box}
	for i := range f.capacities {
		p.allowed = append(p.allowed, p.allowance(&f.capacities[i]))
	}
	for end := range p.through {
		p.through[end], p.definitions[end] = make([]share, len(f.junctions)), make([]infer.Term, len(f.junctions))
	}
	for i := range f.order {
		if !p.define(f.order[i], tail) || !p.define(f.order[len(f.order)-1-i], head) {
			return nil
		}
	}
	q, facts := infer.Reply{}, make([]*infer.Fact, len(f.statement.Constraints))
	for i, a := range f.arcs {
		if q[a.variable] = (poly.Poly{}); f.units[i] > 0 {
			scale := f.statement.Constraints[a.sign].Poly.Terms()[0].Coefficient
			facts[a.sign] = t.Sum(keptOf(f.on(i).Mul(scale), p.shares(i)...))
			q[a.variable] = facts[a.sign].Poly().Scale(scale.Inv())
		}
	}
	p.showBalances(facts)
	for i := range f.capacities {
		facts[f.capacities[i].constraint] = p.showCapacity(i)
	}
	shown := facts[:0]
	for _, fact := range facts {
		if fact != nil {
			shown = append(shown, fact)
		}
	}
	return t.Sum(append(p.losses(), infer.Product(t.Exchange(f.follower, q, shown...)))...)
}

func (p *prover) load(c *capacity) (total poly.Rat) {
	for _, l := range c.loads {
		total = total.Add(l.weight.Mul(p.on(l.arc)))
	}
	return total
}

// allowance returns a share that is 1 where the capacity is greatest, and just fits where it is least.
func (p *prover) allowance(c *capacity) share {
	if c.decision == exact.None {
		return share{}
	}
	open, shut, load := p.box[c.decision].Lo, p.box[c.decision].Hi, p.load(c)
	if c.slope.Sign() > 0 {
		open, shut = shut, open
	}
	least, width := c.room.Add(c.slope.Mul(shut.End())), shut.End().Sub(open.End()).Abs()
	if load.Cmp(least) <= 0 || load.Sign() == 0 || width.Sign() == 0 {
		return share{}
	}
	rate := poly.Int(1).Sub(least.Quo(load)).Quo(width)
	per := func(bound *infer.Fact) infer.Term {
		return infer.Scaled(rate.Quo(bound.Poly().Terms()[0].Coefficient.Abs()), bound)
	}
	s := share{p.theory.Sum(per(shut), infer.Scaled(least.Quo(load))), p.theory.Sum(per(open))}
	if s.kept == nil || s.lost == nil {
		return share{}
	}
	return s
}

func (p *prover) allowedOn(arc int) share {
	if link := p.arcs[arc].link; link != exact.None {
		return p.allowed[link]
	}
	return share{}
}

// shares returns z, α and β of an arc.
func (p *prover) shares(arc int) []share {
	ends := p.arcs[arc].ends
	return []share{p.allowedOn(arc), p.through[head][ends[tail]], p.through[tail][ends[head]]}
}

// define introduces the share that gets through on the arcs that have a node at one end.
func (p *prover) define(node, end int) bool {
	total := p.total(node, end)
	if total == 0 {
		return true
	}
	var kept, lost []infer.Term
	var parts []poly.Poly
	for _, a := range p.at[end][node] {
		if p.units[a] > 0 {
			weight, allowed, next := poly.Frac(p.units[a], total), p.allowedOn(a), p.through[end][p.arcs[a].ends[1-end]]
			kept, lost = append(kept, keptOf(weight, allowed, next)), lostOf(lost, weight, share{}, allowed, next)
			parts = append(parts, allowed.poly().Mul(next.poly()).Scale(weight))
		}
	}
	if len(lost) == 0 {
		return true
	}
	_, definition := p.theory.Define(poly.Sum(parts...))
	s := share{p.theory.Sum(append(kept, infer.Product(definition))...), p.theory.Sum(append(lost, infer.Scaled(poly.Int(-1), definition))...)}
	p.through[end][node], p.definitions[end][node] = s, infer.Scaled(poly.Int(total).Mul(p.unit), definition)
	return s.kept != nil && s.lost != nil
}

// showBalances proves outflow - inflow = 0 at each node, as both are its flow times α·β.
func (p *prover) showBalances(facts []*infer.Fact) {
	var others []infer.Term
	for _, node := range p.order {
		var terms []infer.Term
		for end, definitions := range p.definitions {
			if d := definitions[node]; d.Facts != nil {
				terms = append(terms, infer.Multiple(p.through[1-end][node].poly().Scale(d.Weight.Mul(poly.Int(int64(2*end-1)))), d.Facts[0]))
			}
		}
		if len(terms) > 0 {
			facts[p.junctions[node]] = p.theory.Sum(terms...)
			others = append(others, infer.Product(facts[p.junctions[node]]))
		}
	}
	if j := p.junctions[ground]; j != exact.None {
		facts[j] = derive.Negated(p.theory.Sum(others...))
	}
}

// showCapacity proves a capacity at the thinned flow: what z leaves unused, and then what α and β take away.
func (p *prover) showCapacity(i int) *infer.Fact {
	c := &p.capacities[i]
	unused := poly.Const(c.room).Sub(p.allowed[i].poly().Scale(p.load(c)))
	var terms []infer.Term
	for _, l := range c.loads {
		if shares := p.shares(l.arc); p.units[l.arc] == 0 {
			continue
		} else if c.decision == exact.None {
			terms = lostOf(terms, l.weight.Mul(p.on(l.arc)), share{}, shares...)
		} else {
			terms = lostOf(terms, l.weight.Mul(p.on(l.arc)), shares[0], shares[1:]...)
		}
	}
	if c.decision != exact.None {
		unused = unused.Add(poly.Var(c.decision).Scale(c.slope))
	}
	if unused.Degree() > 0 {
		slope, bound := unused.Terms()[0].Coefficient, p.box[c.decision].Lo
		if slope.Sign() < 0 {
			bound = p.box[c.decision].Hi
		}
		term := infer.Scaled(slope.Quo(bound.Poly().Terms()[0].Coefficient), bound)
		terms, unused = append(terms, term), unused.Sub(bound.Poly().Scale(term.Weight))
	}
	return p.theory.Sum(append(terms, infer.Scaled(unused.Constant()))...)
}

// losses returns terms that add up to gain(q) - gain(ŷ) + worth·Σ ŷ·(1 - z).
func (p *prover) losses() (terms []infer.Term) {
	for i, a := range p.arcs {
		if p.units[i] == 0 {
			continue
		}
		flow, allowed, gain := p.on(i), p.allowedOn(i), a.gain
		if gain.Sign() < 0 {
			terms, gain = lostOf(terms, flow.Mul(gain.Neg()), share{}, p.shares(i)...), poly.Rat{}
		}
		for end, best := range p.best {
			if best.Sign() == 0 {
				continue
			}
			next := p.through[end][a.ends[1-end]]
			if allowed.lost != nil && next.lost != nil {
				terms = append(terms, infer.Scaled(best.Mul(flow), allowed.lost, next.lost))
			}
			if a.ends[end] == ground {
				terms, gain = lostOf(terms, best.Sub(gain).Mul(flow), share{}, allowed, next), poly.Rat{}
			}
		}
	}
	for end, best := range p.best {
		for _, d := range p.definitions[end] {
			if d.Facts != nil && best.Sign() > 0 {
				terms = append(terms, infer.Scaled(d.Weight.Mul(best), d.Facts...))
			}
		}
	}
	return terms
}
