package relax

import (
	"math"

	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/columns/form"
	"github.com/blv-lang/blv/runtime/internal/infer"
)

// repairedWhereOpen corrects the nonzero duals, so that exactly nothing is left on the columns that lack a bound.
func (p *prover) repairedWhereOpen() *infer.Fact {
	p.subtract(p.duals, 1)
	var columns []int
	for _, v := range p.touched {
		if p.isNoise(v) && (p.isOpen(form.Lower(v)) || p.isOpen(form.Upper(v))) {
			columns = append(columns, v)
		}
	}
	if len(columns) == 0 {
		return nil
	}
	return p.repaired(columns, func(i int) bool { return p.duals[i] != 0 })
}

// repairedEverywhere finds the exact duals of the basis.
func (p *prover) repairedEverywhere() *infer.Fact {
	p.subtract(p.duals, 1)
	var columns []int
	for j, v := range p.variables {
		if p.LP.ColumnBasic(j) && math.Abs(p.residuals[v]) <= 1e4*noise*p.sizes[v] {
			columns = append(columns, v)
		}
	}
	return p.repaired(columns, func(i int) bool { return p.duals[i] != 0 || !p.LP.RowBasic(i) })
}

// repaired is the proof in exact arithmetic, with weights on some rows that leave nothing on some columns.
func (p *prover) repaired(columns []int, takesPart func(row int) bool) *infer.Fact {
	equation := make(map[int]int, len(columns))
	for k, v := range columns {
		equation[v] = k
	}
	equations, targets := make([][]exact.Entry, len(columns)), make([]poly.Rat, len(columns))
	costs := p.Target
	var terms []infer.Term
	var guess []poly.Rat
	for i, row := range p.Rows {
		if !takesPart(i) {
			continue
		}
		fact := row.Fact()
		if fact == nil {
			return nil
		}
		for _, t := range fact.Poly().Terms() {
			if k, matters := equation[exact.First(t.Monomial)]; matters {
				equations[k] = append(equations[k], exact.Entry{Column: len(terms), Value: t.Coefficient})
			}
		}
		terms, guess = append(terms, infer.Product(fact)), append(guess, shortened(p.duals[i]))
	}
	if p.Link != nil {
		costs = costs.Add(p.Link.Poly())
	}
	for _, t := range costs.Terms() {
		if k, matters := equation[exact.First(t.Monomial)]; matters {
			targets[k] = t.Coefficient
		}
	}
	weights, _ := exact.Solve(equations, targets, guess)
	kept := terms[:0]
	for k, term := range terms {
		if term.Weight = weights[k]; weights[k].Sign() > 0 || (weights[k].Sign() < 0 && term.Facts[0].Relation() == infer.Zero) {
			kept = append(kept, term)
		}
	}
	if p.Link != nil {
		kept = append(kept, infer.Scaled(poly.Int(-1), p.Link))
	}
	return p.combine(kept)
}

// shortened returns a simple fraction if one is very near y, and else y with its last bits cut, so that sums share a denominator.
func shortened(y float64) poly.Rat {
	const simple, bits = 20, 46
	r := poly.Simplest(y, 1e-13*math.Abs(y))
	if _, denominator, fits := r.Fraction(); fits && denominator < 1<<(simple/2) && r.BitLen() < 2*simple {
		return r
	}
	fraction, exponent := math.Frexp(y)
	return poly.FromFloat(math.Ldexp(math.Round(fraction*(1<<bits)), exponent-bits))
}

// combine bounds the target by the terms, and the bounds that their exact residual needs.
func (p *prover) combine(terms []infer.Term) *infer.Fact {
	d := p.Domain
	t := d.Form.Theory
	sum := t.Sum(terms...)
	if sum == nil {
		return nil
	}
	p.bounds = p.bounds[:0]
	for _, term := range p.Target.Sub(sum.Poly()).Terms() {
		if v := exact.First(term.Monomial); v != exact.None {
			side := form.SideOf(v, float64(term.Coefficient.Sign()))
			b := d.Hardest(side)
			if b == nil || b.Limit < -far {
				b = d.Tightest(side)
			}
			if p.bounds = append(p.bounds, b); b == nil {
				return nil
			}
		}
	}
	return d.Cite(p.bounds, func(box infer.Box) *infer.Fact { return t.Combine(p.Target, box, infer.Product(sum)) })
}
