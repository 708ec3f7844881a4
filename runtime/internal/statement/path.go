package statement

import (
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// The variables of a curve.
const (
	Time    = 0 // its parameter t ≥ 0
	Inverse = 1 // one over its denominator
)

// The numbers, in an Origin, of the constraints that a problem along a curve has besides the model's.
const (
	FromStart = -1 // t ≥ 0
	NoWorse   = -2 // a reply is no worse than the curve's
	UntilEnd  = -3 // t ≤ 1, seen from afar
)

// Curve gives each variable as a polynomial in Time and Inverse.
type Curve []poly.Poly

// Path is a curve with its denominator.
type Path struct {
	Curve Curve
	// Denominator is a polynomial in Time that is positive for t ≥ 0. It may be zero if the curve has no Inverse.
	Denominator poly.Poly
}

// Of returns a polynomial of the statement along the path, in Time and Inverse.
func (p Path) Of(q poly.Poly) poly.Poly {
	images := map[int]poly.Poly{}
	for _, v := range q.Variables() {
		images[v] = p.Curve[v]
	}
	return q.Substitute(images)
}

// Retimed puts a polynomial for the path's parameter.
func (p Path) Retimed(time poly.Poly) Path {
	images := map[int]poly.Poly{Time: time}
	later := Path{Denominator: p.Denominator.Substitute(images)}
	for _, q := range p.Curve {
		later.Curve = append(later.Curve, q.Substitute(images))
	}
	return later
}

// Quotient writes a polynomial in Time and Inverse as numerator/Denominatorᵏ.
func (p Path) Quotient(q poly.Poly) (numerator poly.Poly, k int) {
	return overCommon(q, Inverse, poly.Const(poly.Int(1)), p.Denominator)
}

// overCommon puts numerator/denominator for v, and multiplies by the denominator to p's degree in v.
func overCommon(p poly.Poly, v int, numerator, denominator poly.Poly) (cleared poly.Poly, degree int) {
	if degree = p.DegreeIn(func(w int) bool { return w == v }); degree == 0 {
		return p, 0
	}
	for k := range degree + 1 {
		part := p.Filter(func(m poly.Monomial) bool { return m.Exponent(v) == k }).Substitute(map[int]poly.Poly{v: numerator})
		cleared = cleared.Mul(denominator).Add(part)
	}
	return cleared, degree
}

// OnCurve returns a polynomial in Time and Inverse as Along and Afar take it: they follow the statement's variables.
func (s *Statement) OnCurve(p poly.Poly) poly.Poly {
	return exact.Rename(p, func(v int) int { return len(s.Variables) + v })
}

// Along returns the problem of minimizing a polynomial over t ≥ 0 and the rising free variables, under
// the constraints, with the others on the path. Each polynomial is cleared of its denominator, so only
// signs carry over. t comes after the free variables, and the last constraint is t ≥ 0.
func (s *Statement) Along(path Path, free []int, objective poly.Poly, constraints []Constraint) *Statement {
	return s.timed(free, objective, constraints, s.along(path, free, nil))
}

// Afar is Along with the far end of the path in view. Each free variable is measured from the path, in
// units of its scale, which is a positive polynomial in Time, and 1 for an integer. The parameter
// is 1/(1 + t), and so is at most 1.
func (s *Statement) Afar(path Path, free []int, scales []poly.Poly, objective poly.Poly, constraints []Constraint) *Statement {
	t, along := poly.Var(len(free)), s.along(path, free, scales)
	rest := poly.Const(poly.Int(1)).Sub(t)
	n := s.timed(free, objective, constraints, func(p poly.Poly) poly.Poly {
		p, _ = overCommon(along(p), len(free), rest, t)
		return p
	})
	n.Constraints, n.Origin.Constraints = append(n.Constraints, Constraint{Name: "end", Poly: rest, Owner: Leader}), append(n.Origin.Constraints, UntilEnd)
	return n
}

func (s *Statement) along(path Path, free []int, scales []poly.Poly) func(poly.Poly) poly.Poly {
	renamed := func(p poly.Poly) poly.Poly { return exact.Rename(p, func(v int) int { return len(free) + v }) }
	images := map[int]poly.Poly{}
	for v, p := range slices.Concat(path.Curve, Curve{poly.Var(Time), poly.Var(Inverse)}) {
		images[v] = renamed(p)
	}
	for i, v := range free {
		if scales == nil {
			images[v] = poly.Var(i)
		} else {
			images[v] = images[v].Add(renamed(scales[i]).Mul(poly.Var(i)))
		}
	}
	return func(p poly.Poly) poly.Poly {
		p, _ = overCommon(p.Substitute(images), len(free)+Inverse, poly.Const(poly.Int(1)), renamed(path.Denominator))
		return p
	}
}

func (s *Statement) timed(free []int, objective poly.Poly, constraints []Constraint, image func(poly.Poly) poly.Poly) *Statement {
	n := s.nested(free, objective, constraints, image)
	n.Variables = append(n.Variables, Variable{Name: "t", Owner: Leader})
	n.Constraints = append(n.Constraints, Constraint{Name: "t", Poly: poly.Var(len(free)), Owner: Leader})
	n.Origin.Variables, n.Origin.Constraints = append(slices.Clip(free), len(s.Variables)), append(n.Origin.Constraints, FromStart)
	return n
}
