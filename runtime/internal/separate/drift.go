package separate

import (
	"maps"
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/infer"
	"github.com/blv-lang/blv/runtime/internal/interval"
)

func (p *Placement) isRoot(v int) bool { return v >= len(p.system.Box) }

func (p *Placement) frame(polynomials ...poly.Poly) *infer.Frame {
	var variables []int
	for _, q := range polynomials {
		variables = append(variables, slices.DeleteFunc(q.Variables(), p.isRoot)...)
	}
	return p.system.Middle(variables)
}

// span encloses a polynomial's values on the box.
func (p *Placement) span(of poly.Poly) interval.Interval {
	if of.IsZero() {
		return interval.Point(0)
	}
	image := p.system.Images.Apply(of)
	return p.spanIn(p.frame(image), image)
}

func (p *Placement) spanIn(frame *infer.Frame, image poly.Poly) interval.Interval {
	e, fits := frame.Enclose(infer.NewShape(image))
	if !fits {
		return interval.All()
	}
	values, _ := frame.Values(e, p.box)
	return values
}

// solveDrifts finds, for every x of the piece, a t for which q + Σ t·direction is on the curved constraints.
// No polynomial need stay on them, but t shrinks with the square of the piece's width.
func (p *Placement) solveDrifts() bool {
	unknown := p.unknown()
	equations := make([]poly.Poly, len(p.drifts))
	for k, d := range p.drifts {
		equations[k] = p.system.Images.Apply(d.constraint.Substitute(unknown))
	}
	if len(equations) > 1 || !p.solveRationally(equations[0]) {
		frame := p.frame(equations...)
		if radii := p.radii(frame, equations); radii != nil {
			p.roots = frame.Implicit(equations, radii, p.box)
		}
	}
	if p.roots == nil {
		return false
	}
	p.q = p.drifted(func(k int) int { return p.roots[k].Variable })
	p.box = append(slices.Clone(p.box), make(infer.Box, p.roots[len(p.roots)-1].Variable+1-len(p.box))...)
	for _, root := range p.roots {
		p.box[root.Variable] = root.Range
	}
	return true
}

// drifted returns q + Σ t·direction, given the number of each t.
func (p *Placement) drifted(variable func(k int) int) infer.Reply {
	q := maps.Clone(p.Reply)
	for k, d := range p.drifts {
		for v, rate := range d.direction {
			q[v] = q[v].Add(poly.Var(variable(k)).Scale(rate))
		}
	}
	return q
}

func (p *Placement) unknown() infer.Reply {
	return p.drifted(func(k int) int { return infer.Unknown + k })
}

// radii returns ranges that t ↦ t - equations(t) keeps, if inflating a few times finds them.
func (p *Placement) radii(frame *infer.Frame, equations []poly.Poly) []float64 {
	const attempts, inflation = 8, 1.25
	maps, radii := make([]infer.Enclosure, len(equations)), make([]float64, len(equations))
	for k, h := range equations {
		maps[k], _ = frame.Enclose(infer.NewShape(poly.Var(infer.Unknown + k).Sub(h)))
	}
	for range attempts {
		kept := true
		for k, e := range maps {
			reach := 1e-100
			for _, t := range e {
				size := t.Coefficient.Magnitude()
				for v, power := range t.Monomial.Factors() {
					if v >= infer.Unknown {
						size *= interval.Pow(radii[v-infer.Unknown], power)
					} else {
						size *= interval.Pow(frame.Axis(v).Coordinates(p.box.Interval(v)).Magnitude(), power)
					}
				}
				reach += size
			}
			if !(reach < math.MaxFloat32) {
				return nil
			}
			if reach*1.01 > radii[k] {
				kept, radii[k] = false, short(inflation*reach, reach/32).Float()
			}
		}
		if kept {
			return radii
		}
	}
	return nil
}

// lagrangian is the gain at q with each drift's constraint taken off, which cancels the first-order cost of t.
func (p *Placement) lagrangian() poly.Poly {
	sum := p.source.objective.Substitute(p.q)
	if p.source.forAll < 0 {
		sum = sum.Sub(p.source.objective)
	}
	for _, d := range p.drifts {
		sum = sum.Sub(d.constraint.Substitute(p.q).Scale(d.multiplier))
	}
	return sum
}

// dropRoots bounds a target's image by terms that differ from it by little on the box.
func (p *Placement) dropRoots(target poly.Poly, terms ...infer.Term) *infer.Fact {
	if slices.ContainsFunc(terms, func(t infer.Term) bool { return slices.Contains(t.Facts, nil) }) {
		return nil
	}
	image := p.system.Images.Apply(target)
	residual := p.system.Theory.Frame(nil).Residual(infer.NewShape(image), terms)
	// The residual is bounded by itself, as rounding at the size of the terms would swamp it.
	frame, shape := p.frame(residual), infer.NewShape(residual)
	least := frame.Rounded(shape, p.box)
	if least == nil {
		least = frame.Exact(shape, p.box)
	}
	return p.system.Theory.Sum(append(terms, infer.Product(least))...)
}
