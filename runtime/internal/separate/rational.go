package separate

import (
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/derive"
	"github.com/blv-lang/blv/runtime/internal/infer"
)

// rational is a drift whose equation is slope·t + rest = 0, with a slope that is positive on the whole
// piece. Then q is a rational function, and clearing its denominator gives an exact cut on a box of any width.
type rational struct {
	root  infer.Root
	slope *infer.Fact
}

// solveRationally introduces the root of a single drift that is linear in t, and reports whether it could.
func (p *Placement) solveRationally(equation poly.Poly) bool {
	isUnknown := func(v int) bool { return v == infer.Unknown }
	slope := equation.Derivative(infer.Unknown)
	if equation.DegreeIn(isUnknown) != 1 || slope.Degree() == 0 {
		return false
	}
	const mostDegree = 4
	if objective := p.system.Images.Apply(p.source.objective.Substitute(p.unknown())); objective.DegreeIn(isUnknown)*slope.Degree()+objective.Degree() > mostDegree+2 {
		return false
	}
	rest := equation.Substitute(map[int]poly.Poly{infer.Unknown: {}})
	for _, frame := range []*infer.Frame{p.system.Theory.Frame(nil), p.frame(equation)} {
		least, most := p.spanIn(frame, slope).Lo, p.spanIn(frame, rest).Magnitude()
		if radius := 4 * most / least; least > 0 && radius > 0 && radius < 1e30 {
			p.roots = frame.Implicit([]poly.Poly{equation}, []float64{short(radius, radius/16).Float()}, p.box)
		}
		if positive := p.system.Positive(slope); p.roots != nil && positive != nil && !positive.IsFalse() {
			p.rational = &rational{p.roots[0], positive}
			return true
		}
		p.roots = nil
	}
	return false
}

// cleared returns the power k of the slope that clears t from slopeᵏ·image, what is left, and the multiple of the equation that was taken off.
func (r *rational) cleared(image poly.Poly) (k int, left, times poly.Poly) {
	isRoot := func(v int) bool { return v == r.root.Variable }
	for left = image; left.DegreeIn(isRoot) > 0; k++ {
		top := left.DegreeIn(isRoot)
		lead, _ := left.Filter(func(m poly.Monomial) bool { return m.Exponent(r.root.Variable) == top }).Divide(poly.Var(r.root.Variable))
		left, times = left.Mul(r.slope.Poly()).Sub(lead.Mul(r.root.Equation.Poly())), times.Mul(r.slope.Poly()).Add(lead)
	}
	return k, left, times
}

// clear returns what a fact in t says without it.
func (r *rational) clear(f *infer.Fact, sign poly.Rat) *infer.Fact {
	if f == nil {
		return nil
	}
	k, _, times := r.cleared(f.Poly())
	return f.Theory().Sum(infer.Scaled(sign, append(slices.Repeat([]*infer.Fact{r.slope}, k), f)...), infer.Multiple(times.Scale(sign.Neg()), r.root.Equation))
}

// restore is the way back: it says of image what f says of it cleared.
func (r *rational) restore(f *infer.Fact, image poly.Poly) *infer.Fact {
	if f == nil || f.IsFalse() {
		return f
	}
	t := f.Theory()
	k, _, times := r.cleared(image)
	return derive.Quotient(t.Sum(infer.Product(f), infer.Multiple(times, r.root.Equation)), image, t.Sum(infer.Product(slices.Repeat([]*infer.Fact{r.slope}, k)...)))
}
