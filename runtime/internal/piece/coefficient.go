package piece

import (
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/derive"
	"github.com/blv-lang/blv/runtime/internal/infer"
	"github.com/blv-lang/blv/runtime/internal/scaled"
)

// solvedAxis is one that a view has projected out, with the equality that gives it back.
type solvedAxis struct {
	axis int
	row  scaled.Poly
}

// Projected returns the view without each variable p that is only a coefficient in one equality a·p + b = 0, for
// linear a and b, as a tuned penalty is. That row becomes -(a·lo + b)(a·hi + b) ≥ 0, which is smaller to relax, and tighter.
func (w *View) Projected() *View {
	const goal, several = -2, -3
	home := slices.Repeat([]int{exact.None}, len(w.Variables))
	for _, axis := range w.Objective.Variables() {
		home[axis] = goal
	}
	for i, c := range w.Constraints {
		if v, _ := w.Rows[i].Bound(); v != exact.None {
			continue
		}
		for _, axis := range c.Poly.Variables() {
			if home[axis] == exact.None {
				home[axis] = i
			} else {
				home[axis] = several
			}
		}
	}
	projected := *w
	projected.Rows, projected.Norms, projected.Constraints = nil, nil, nil
	for i, row := range w.Rows {
		if axis := slices.Index(home, i); axis >= 0 {
			if between := w.System.between(row, w.Variables[axis]); between != nil {
				projected.solved = append(projected.solved, solvedAxis{axis, w.Constraints[i].Poly})
				projected.add(row.restated(between))
				continue
			}
		}
		projected.Rows, projected.Norms = append(projected.Rows, row), append(projected.Norms, w.Norms[i])
		projected.Constraints = append(projected.Constraints, w.Constraints[i])
	}
	if projected.solved == nil {
		return w
	}
	return &projected
}

func (s *System) between(row Row, v int) *infer.Fact {
	a, r := row.Poly().Derivative(v), s.Box[v]
	b := row.Poly().Sub(a.Mul(poly.Var(v)))
	if row.Relation() != infer.Zero || a.Degree() != 1 || b.Degree() > 1 || a.Derivative(v).Constant().Sign() != 0 || r.Lo == nil || r.Hi == nil || s.Theory.IsInteger(v) {
		return nil
	}
	// With e = a·p + b: -(e - a·(p - lo))·(e + a·(hi - p)) = a²·(p - lo)·(hi - p) - e·(e + a·(lo + hi - 2p)).
	times := b.Add(a.Mul(poly.Const(r.Lo.End().Add(r.Hi.End())).Sub(poly.Var(v))))
	return s.Theory.Sum(derive.Squared(poly.Int(1), a, monic(r.Lo), monic(r.Hi)), infer.Multiple(times.Neg(), row.Fact))
}

// Restore sets the projected coordinates of a point from the others.
func (w *View) Restore(t []float64) {
	for _, s := range w.solved {
		t[s.axis] = 0
		b := s.row.At(t)
		t[s.axis] = 1
		if solution := b / (b - s.row.At(t)); solution-solution == 0 {
			t[s.axis] = w.Box[s.axis].Clamp(solution)
		} else {
			t[s.axis] = 0
		}
	}
}
