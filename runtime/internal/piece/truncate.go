package piece

import (
	"slices"

	"github.com/blv-lang/blv/runtime/internal/interval"
	"github.com/blv-lang/blv/runtime/internal/scaled"
)

// Truncated returns the view to second order: the higher terms of each polynomial are replaced by their range
// on the box, and an equality becomes two rows. A proof from it charges those terms to the box in the same way.
func (w *View) Truncated() *View {
	t := *w
	t.isTruncated, t.Rows, t.Norms, t.Constraints = true, nil, nil, nil
	t.Objective = t.Kept(w.Objective)
	for i, c := range w.Constraints {
		_, rest := w.split(c.Poly)
		if rest == interval.Point(0) {
			t.Rows, t.Norms, t.Constraints = append(t.Rows, w.Rows[i]), append(t.Norms, w.Norms[i]), append(t.Constraints, c)
			continue
		}
		for _, sign := range []float64{1, -1} {
			if low, rest := w.split(c.Poly.Times(sign)); rest.Bounded() && (sign > 0 || c.Equality) {
				t.Rows, t.Norms = append(t.Rows, w.Rows[i]), append(t.Norms, sign*w.Norms[i])
				t.Constraints = append(t.Constraints, scaled.Constraint{Poly: low.Plus(rest.Hi), Use: c.Use})
			}
		}
	}
	return &t
}

// IsTruncated reports whether the view came from Truncated.
func (w *View) IsTruncated() bool { return w.isTruncated }

// Kept returns what a relaxation of the view minimizes in place of p: p itself, unless the view is truncated.
func (w *View) Kept(p scaled.Poly) scaled.Poly {
	if !w.isTruncated {
		return p
	}
	low, rest := w.split(p)
	return low.Plus(rest.Lo)
}

func (w *View) split(p scaled.Poly) (low scaled.Poly, rest interval.Interval) {
	for _, t := range p {
		if t.Monomial.Degree() > 2 {
			rest = rest.Add(t.On(w.Box))
		}
	}
	return slices.DeleteFunc(slices.Clone(p), func(t scaled.Term) bool { return t.Monomial.Degree() > 2 }), rest
}
