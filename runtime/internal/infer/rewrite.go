package infer

import (
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// Equate concludes p = 0 from p ≥ 0 and -p ≥ 0.
func (t *Theory) Equate(a, b *Fact) *Fact {
	if a == nil || b == nil || !a.Poly().Equal(b.Poly().Neg()) {
		return nil
	}
	return t.conclude(Step{Rule: RuleEquate, Facts: []*Fact{a, b}}, a.Poly(), Zero)
}

// Round strengthens an inequality whose terms, but for the constant, are whole numbers at every feasible point.
func (t *Theory) Round(f *Fact) *Fact {
	if f == nil || f.relation == Zero {
		return nil
	}
	constant := f.Poly().Constant()
	whole, rounded := f.Poly().Sub(poly.Const(constant)), constant.Floor()
	if !t.IsWhole(whole) {
		return nil
	}
	if f.relation == Positive && constant.IsInt() {
		rounded = rounded.Sub(poly.Int(1))
	}
	return t.conclude(Step{Rule: RuleRound, Facts: []*Fact{f}}, whole.Add(poly.Const(rounded)), Nonnegative)
}

// Images gives some variables in terms of others: the fact of v is an equality v - image = 0.
type Images map[int]*Fact

// Apply returns p with its variables replaced by their images, all at once.
func (images Images) Apply(p poly.Poly) poly.Poly {
	if step := images.cite(Step{}, p); len(step.Variables) > 0 {
		return p.Substitute(imagesOf(step))
	}
	return p
}

// cite adds the equalities that the polynomials need to a step.
func (images Images) cite(step Step, ps ...poly.Poly) Step {
	cited := map[int]bool{}
	for _, p := range ps {
		for _, term := range p.Terms() {
			for v := range term.Monomial.Factors() {
				if f := images[v]; f != nil && f.relation == Zero && !cited[v] {
					cited[v], step.Variables, step.Facts = true, append(step.Variables, v), append(step.Facts, f)
				}
			}
		}
	}
	return step
}

// imagesOf needs no check of an equality's form: v less a zero is v, whatever that zero is.
func imagesOf(step Step) map[int]poly.Poly {
	images, equalities := make(map[int]poly.Poly, len(step.Variables)), step.Facts[len(step.Facts)-len(step.Variables):]
	for i, v := range step.Variables {
		images[v] = poly.Var(v).Sub(equalities[i].Poly())
	}
	return images
}

// Substitute concludes f with the images applied.
func (t *Theory) Substitute(f *Fact, images Images) *Fact {
	if f == nil {
		return nil
	}
	step := images.cite(Step{Rule: RuleSubstitute, Facts: []*Fact{f}}, f.Poly())
	if len(step.Variables) == 0 {
		return f
	}
	return t.conclude(step, f.Poly().Substitute(imagesOf(step)), f.relation)
}

// Restate is the way back: it concludes of p what f says, if the images make their polynomials equal.
func (t *Theory) Restate(f *Fact, p poly.Poly, images Images) *Fact {
	if f == nil || f.Poly().Equal(p) {
		return f
	}
	step := images.cite(Step{Rule: RuleSubstitute, Facts: []*Fact{f}, Polys: []poly.Poly{p}}, f.Poly(), p)
	if !t.knows(p) || !f.Poly().Sub(p).Substitute(imagesOf(step)).IsZero() {
		return nil
	}
	return t.conclude(step, p, f.relation)
}
