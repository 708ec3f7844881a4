package relax

import (
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/columns/domain"
	"github.com/blv-lang/blv/runtime/internal/columns/form"
	"github.com/blv-lang/blv/runtime/internal/derive"
	"github.com/blv-lang/blv/runtime/internal/infer"
	"github.com/blv-lang/blv/runtime/internal/simplex"
)

// A proof is a sum of rows, with what is left over charged to the bounds. Rounding leaves
// a little on every basic column, which is fatal where the column has no bound. So the duals
// are tried as fractions of one denominator, as they are, nudged so that what is left has
// a harmless sign, and at last corrected exactly.

const (
	// noise, times the size of a sum's terms, is what rounding may have made of zero.
	noise = 1e-10
	// far is the size of a bound that would magnify rounding too much.
	far = 1e7
)

// Claim is a linear polynomial to be bounded from below.
type Claim struct {
	Target poly.Poly
	// Costs are the target in columns. If that is not the target itself, Link is the fact Costs·x - Target = 0.
	Costs []simplex.Entry
	Link  *infer.Fact
	// Need is the bound that is wanted. A proof of less is returned only if none reaches it.
	Need poly.Rat
	// Strict asks for more than Need, and Cheap forbids exact arithmetic.
	Strict, Cheap bool
}

type scratch struct {
	weights          []float64 // by row
	residuals, sizes []float64 // by variable
	touched          []int
	bounds           []*domain.Bound
	weighted         []infer.Weighted
}

// Refute proves that an infeasible program's domain is empty, or returns nil.
func (r *Relaxation) Refute() *infer.Fact {
	if f := r.Prove(Claim{Strict: true}, r.LP.Duals()); f.IsFalse() {
		return f
	}
	return nil
}

// ClaimOn returns the claim that a row's slack is at least need.
func ClaimOn(goal *form.Row, need poly.Rat) Claim {
	return Claim{Target: poly.Var(goal.Slack), Costs: goal.Entries, Link: goal.Fact(), Need: need}
}

// Prove returns Target - b ≥ 0 from multipliers of the rows that suit the current basis. It may return nil.
func (r *Relaxation) Prove(c Claim, duals []float64) *infer.Fact {
	p := prover{Relaxation: r, Claim: c}
	p.clean(duals)
	attempts := [...]func() *infer.Fact{p.byFractions, p.asTheyAre, p.nudged, p.repairedWhereOpen, p.repairedEverywhere}
	var best *infer.Fact
	for i, attempt := range attempts {
		if c.Cheap && (i > 2 || best != nil) {
			break
		}
		f := attempt()
		if f != nil && (best == nil || f.Poly().Constant().Cmp(best.Poly().Constant()) < 0) {
			if best = f; c.isMetBy(f) {
				break
			}
		}
	}
	return best
}

func (c *Claim) isMetBy(f *infer.Fact) bool {
	order := c.Target.Constant().Sub(f.Poly().Constant()).Cmp(c.Need)
	return order > 0 || (order == 0 && (!c.Strict || f.Relation() == infer.Positive))
}

type prover struct {
	*Relaxation
	Claim
	duals []float64
}

// clean takes the duals, less those that are mere rounding.
func (p *prover) clean(duals []float64) {
	p.duals = slices.Clone(duals)
	largest := 0.0
	for i, y := range p.duals {
		if y != 0 {
			largest = max(largest, math.Abs(y)*p.LP.RowScale(i))
		}
	}
	for i, y := range p.duals {
		if y != 0 && math.Abs(y)*p.LP.RowScale(i) < 1e-13*largest {
			p.duals[i] = 0
		}
	}
}

// subtract sets the residuals of scale·Costs less the weighted rows.
func (p *prover) subtract(weights []float64, scale float64) {
	for _, v := range p.touched {
		p.residuals[v], p.sizes[v] = 0, 0
	}
	p.touched = p.touched[:0]
	add := func(v int, term float64) {
		if p.sizes[v] == 0 {
			p.touched = append(p.touched, v)
		}
		p.residuals[v], p.sizes[v] = p.residuals[v]+term, p.sizes[v]+math.Abs(term)+math.SmallestNonzeroFloat64
	}
	for _, e := range p.Costs {
		add(e.Column, scale*e.Value)
	}
	for i, y := range weights {
		if y == 0 {
			continue
		}
		for _, e := range p.Rows[i].Entries {
			add(e.Column, -y*e.Value)
		}
		if s := p.Rows[i].Slack; s != exact.None {
			add(s, y)
		}
	}
}

func (p *prover) isNoise(v int) bool { return math.Abs(p.residuals[v]) <= noise*p.sizes[v] }

func (p *prover) isOpen(side form.Side) bool { return p.Domain.Limits[side] < -far }

// chooseBounds lists the bounds that the residuals need, and reports whether they are likely to suffice.
// If isExact, a residual of zero is taken at its word.
func (p *prover) chooseBounds(isExact bool) bool {
	const rounding = 4e-16
	d, suffice := p.Domain, true
	p.bounds = p.bounds[:0]
	for _, v := range p.touched {
		side, size := form.SideOf(v, p.residuals[v]), math.Abs(p.residuals[v])
		if b := d.Hardest(side); !p.isNoise(v) {
			if b == nil || (b.Limit < -far && !p.isOpen(side)) {
				b = d.Tightest(side)
			}
			p.bounds, suffice = append(p.bounds, b), suffice && b != nil
			continue
		}
		a, b := d.Oldest(side, -far), d.Oldest(side.Opposite(), -far)
		if isExact && size == 0 && (a == nil || b == nil) {
			continue
		}
		p.bounds = append(p.bounds, a, b)
		suffice = suffice && a != nil && (b != nil || size > rounding*p.sizes[v])
	}
	return suffice
}

// rounded is the proof in floating point. scale is a whole number that the weights have been multiplied by.
func (p *prover) rounded(weights []float64, scale float64, isExact bool) *infer.Fact {
	if p.subtract(weights, scale); !p.chooseBounds(isExact) {
		return nil
	}
	p.weighted = p.weighted[:0]
	if p.Link != nil {
		p.weighted = append(p.weighted, infer.Weighted{Fact: p.Link, Weight: -scale})
	}
	for i, y := range weights {
		if y != 0 {
			p.weighted = append(p.weighted, infer.Weighted{Fact: p.Rows[i].Fact(), Weight: y})
		}
	}
	factor := poly.FromFloat(scale)
	f := p.Domain.Cite(p.bounds, func(box infer.Box) *infer.Fact {
		return p.Domain.Form.Theory.Linear(infer.NewShape(p.Target.Scale(factor)), box, p.weighted...)
	})
	return derive.Multiple(factor.Inv(), f)
}

func (p *prover) asTheyAre() *infer.Fact { return p.rounded(p.duals, 1, false) }

// byFractions makes the weights whole. With whole coefficients, floating point is then exact.
func (p *prover) byFractions() *infer.Fact {
	const largest, tolerance = 1 << 22, 1e-11
	scale := 1.0
	for _, y := range p.duals {
		if y *= scale; math.Abs(y-math.Round(y)) > tolerance*math.Abs(y) {
			_, denominator, _ := poly.Simplest(y, tolerance*math.Abs(y)).Fraction()
			if scale *= float64(denominator); scale > largest || denominator == 1 {
				return nil
			}
		}
	}
	p.weights = p.weights[:0]
	for _, y := range p.duals {
		p.weights = append(p.weights, math.Round(y*scale))
	}
	return p.rounded(p.weights, scale, true)
}

// nudged changes the duals a little, so that what is left on a column with one bound has that bound's sign.
func (p *prover) nudged() *infer.Fact {
	const nudge = 1e-12
	p.subtract(p.duals, 1)
	var costs []simplex.Entry
	for _, v := range p.touched {
		if below, above := p.isOpen(form.Lower(v)), p.isOpen(form.Upper(v)); !p.isNoise(v) || (!below && !above) {
			continue
		} else if below && above {
			return nil
		} else if j := p.columns[v]; j != exact.None && p.LP.ColumnBasic(j) {
			wanted := nudge * p.sizes[v]
			if below {
				wanted = -wanted
			}
			costs = append(costs, simplex.Entry{Column: j, Value: p.residuals[v] - wanted})
		}
	}
	if len(costs) == 0 {
		return nil
	}
	p.weights = append(p.weights[:0], p.duals...)
	p.LP.Prices(p.weights, costs)
	largest := 0.0
	for i, y := range p.weights {
		largest = max(largest, math.Abs(y-p.duals[i])*p.LP.RowScale(i))
	}
	for i, y := range p.weights {
		if (p.duals[i] == 0 && math.Abs(y)*p.LP.RowScale(i) < 1e-9*largest) || !p.allows(i, y) {
			p.weights[i] = 0
		}
	}
	return p.rounded(p.weights, 1, false)
}

// allows reports whether a row may have a weight of this sign.
func (p *prover) allows(i int, weight float64) bool {
	if row := p.Rows[i]; row.Slack != exact.None {
		return p.Domain.Tightest(form.SideOf(row.Slack, weight)) != nil
	}
	return weight >= 0 || p.Rows[i].Equality
}
