package listing

import (
	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/moment"
	"github.com/blv-lang/blv/runtime/internal/scaled"
)

// Scaled is a problem in floating point, with what it stands for.
// Axis i is variable Numbers[i], and constraint i is a multiple of Rows[i].
type Scaled struct {
	Problem *scaled.Problem
	Axes    scaled.Frame
	Numbers []int
	Name    func(v int) string
	Rows    []Row
	// The exact objective is Offset + Scale·Problem.Objective.
	Offset, Scale float64
	Cutoff        *poly.Rat
}

// List lists a moment relaxation of the problem.
func (s *Scaled) List(built *moment.Relaxation) *Relaxation {
	r := &Relaxation{
		Kind: Moment, Order: built.Order, Moments: built.Moments, Objective: exactly(s.Problem.Objective),
		Offset: s.Offset, Scale: s.Scale, Cutoff: s.Cutoff, Source: s,
	}
	r.SDP, _ = built.SDP(s.Problem.Objective)
	axisOf, unscaled := map[int]int{}, map[int]poly.Poly{}
	for axis, v := range s.Numbers {
		frame := s.Axes[axis]
		r.Variables, axisOf[v] = append(r.Variables, Variable{Name: s.Name(v), Centre: frame.Centre, Radius: frame.Radius, Ranged: frame.Range.Bounded()}), axis
		if frame.Radius > 0 {
			unscaled[axis] = poly.Var(axis).Sub(poly.Const(Short(frame.Centre))).Scale(Short(frame.Radius).Inv())
		}
	}
	generator := func(t moment.Truncated) Generator {
		if t.Source < 0 {
			return Generator{t.Name, exactly(t.Poly).Substitute(unscaled), t.Basis}
		}
		row := s.Rows[t.Source]
		if row.ToSecondOrder {
			return Generator{row.Name + ", to second order", exactly(t.Poly).Substitute(unscaled), t.Basis}
		}
		return Generator{row.Name, exact.Rename(row.Poly, func(v int) int { return axisOf[v] }), t.Basis}
	}
	for _, t := range built.Ideal {
		if len(t.Basis) > 0 || built.Shape != moment.Lean { // which has no place for some
			r.Ideal = append(r.Ideal, generator(t))
		}
	}
	for _, t := range built.Module {
		r.Module = append(r.Module, generator(t))
	}
	return r
}

func exactly(p scaled.Poly) poly.Poly {
	terms := make([]poly.Term, len(p))
	for i, t := range p {
		terms[i] = poly.Term{Coefficient: Short(t.Coefficient), Monomial: t.Monomial}
	}
	return poly.FromTerms(terms)
}
