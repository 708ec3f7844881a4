package rival

import (
	"math"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/columns/domain"
	"github.com/blv-lang/blv/runtime/internal/columns/form"
	"github.com/blv-lang/blv/runtime/internal/infer"
)

// Exchange is a reply that the follower does as well as, wherever the conditions make it feasible.
type Exchange struct {
	Conditions []Condition
	follower   *Follower
	reply      infer.Reply
}

// Condition is one of the follower's constraints at a reply, as a bound on a variable.
type Condition struct {
	Poly poly.Poly
	link *form.Link
	// sign is 1, or -1 for the second half of an equality.
	sign int64
}

// Fixed returns the exchange of the follower's variables for those of x, whose others must be whole. It may return nil.
func (f *Follower) Fixed(x []float64) *Exchange {
	q := f.reply(x)
	if q == nil {
		return nil
	}
	return f.exchange(q, f.Links)
}

func (f *Follower) exchange(q infer.Reply, links []form.Link) *Exchange {
	e, s := &Exchange{follower: f, reply: q}, f.Own.Theory.Statement()
	for i := range links {
		link := &links[i]
		c := s.Constraints[link.Constraint]
		moved := c.Poly.Substitute(q)
		if moved.Equal(c.Poly) {
			continue
		}
		bound := moved.Sub(link.Shift.Poly())
		if e.Conditions = append(e.Conditions, Condition{bound, link, 1}); c.Equality {
			e.Conditions = append(e.Conditions, Condition{bound.Neg(), link, -1})
		}
	}
	return e
}

func (c Condition) branch() form.Branch {
	leading := c.Poly.Terms()[0].Coefficient
	return form.Branch{Side: form.SideOf(c.link.Variable, float64(leading.Sign())), Limit: -c.Poly.Constant().Quo(leading.Abs()).Float()}
}

// Open counts the conditions that a domain does not imply. It is huge if x lies so near the edge of one that a split would not move it.
func (e *Exchange) Open(d *domain.Domain, x []float64) (count int) {
	for _, c := range e.Conditions {
		if b := c.branch(); d.Limits[b.Side] < b.Limit {
			if count++; !isInside(d, b, x) {
				return math.MaxInt
			}
		}
	}
	return count
}

// isInside reports whether x meets a bound, and would be cut off by the bound's negation.
func isInside(d *domain.Domain, b form.Branch, x []float64) bool {
	if d.IsWhole(b.Side.Variable()) {
		return b.Side.At(x) >= math.Ceil(b.Limit-1e-9)-1e-6
	}
	return b.Side.At(x) > b.Limit+1e-6*(1+math.Abs(b.Limit))
}

// Implied proves a condition from a domain's bound, or returns nil.
func (c Condition) Implied(d *domain.Domain) *infer.Fact {
	b := c.branch()
	if d.Limits[b.Side] < b.Limit {
		return nil
	}
	return weakened(d.Fact(d.Oldest(b.Side, b.Limit)), c.Poly)
}

// weakened returns p ≥ 0 from a fact that implies it, and whose terms but for the constant are a multiple of p's.
func weakened(f *infer.Fact, p poly.Poly) *infer.Fact {
	if f == nil {
		return nil
	}
	scale := p.Terms()[0].Coefficient.Quo(f.Poly().Terms()[0].Coefficient)
	return f.Theory().Sum(infer.Scaled(scale, f), infer.Scaled(p.Constant().Sub(f.Poly().Constant().Mul(scale))))
}

// Cut returns what follows from the facts of all the conditions: a contradiction, a bound on the slack of Value, another linear fact, or nil.
func (e *Exchange) Cut(facts []*infer.Fact) *infer.Fact {
	t := e.follower.Own.Theory
	var constraints []*infer.Fact
	for i, c := range e.Conditions {
		f := t.Sum(infer.Product(facts[i]), infer.Scaled(poly.Int(c.sign), c.link.Shift))
		if last := len(constraints) - 1; c.sign < 0 {
			constraints[last] = t.Equate(constraints[last], f)
		} else {
			constraints = append(constraints, f)
		}
	}
	return e.follower.asBound(e.follower.cut(e.reply, constraints))
}

// cut returns the linear fact that the follower does as well as with q, given the facts that make q feasible.
func (f *Follower) cut(q infer.Reply, feasibility []*infer.Fact) *infer.Fact {
	t := f.Own.Theory
	cut := t.Sum(infer.Product(t.Exchange(f.Follower, q, feasibility...)), infer.Product(f.Lifting))
	if cut == nil || cut.Poly().Degree() > 1 {
		return nil
	}
	return cut
}

// asBound restates a cut as a bound on the slack of Value, if it is one.
func (f *Follower) asBound(cut *infer.Fact) *infer.Fact {
	if cut == nil || cut.Poly().Degree() == 0 {
		return cut
	}
	row := f.Value.Fact()
	leading := row.Poly().Terms()[0]
	bound := row.Theory().Sum(infer.Product(cut), infer.Scaled(cut.Poly().Coefficient(leading.Monomial).Quo(leading.Coefficient).Neg(), row))
	if v, _ := bound.Bound(); v != f.Value.Slack {
		return cut
	}
	return bound
}
