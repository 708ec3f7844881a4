package relax

import (
	"context"
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/infer"
	"github.com/blv-lang/blv/runtime/internal/interval"
	"github.com/blv-lang/blv/runtime/internal/piece"
	"github.com/blv-lang/blv/runtime/internal/scaled"
	"github.com/blv-lang/blv/runtime/internal/simplex"
)

// Linear is the linear program of a view's rows to first order, with the rest of each bounded on the box.
// In a small box it is an interval Newton method, which converges quadratically.
type Linear struct {
	view *piece.View
	lp   *simplex.LP
	// sources has the view's row behind each of the program's.
	sources []int
}

// NewLinear builds the program, leaving out rows that are far from linear.
func NewLinear(view *piece.View) *Linear {
	l := &Linear{view: view, lp: simplex.New(len(view.Box))}
	for axis, r := range view.Box {
		l.lp.SetBounds(axis, r.Lo, r.Hi)
	}
	for i, c := range view.Constraints {
		entries, rest := firstOrder(c.Poly, view.Box)
		var span interval.Interval
		for _, e := range entries {
			span = span.Add(view.Box[e.Column].Scale(e.Value))
		}
		allowed := rest.Neg()
		if !c.Equality {
			allowed.Hi = math.Inf(1)
		}
		if span.Meet(allowed) != span && len(entries) > 1 {
			l.lp.AddRow(entries, allowed.Lo, allowed.Hi)
			l.sources = append(l.sources, i)
		}
	}
	return l
}

// Rows returns how many rows cut the box.
func (l *Linear) Rows() int { return len(l.sources) }

func firstOrder(p scaled.Poly, box interval.Box) (entries []simplex.Entry, rest interval.Interval) {
	for _, t := range p {
		if t.Monomial.Degree() == 1 {
			entries = append(entries, simplex.Entry{Column: exact.First(t.Monomial), Value: t.Coefficient})
			continue
		}
		product := t.On(box)
		rest.Lo, rest.Hi = rest.Lo+product.Lo, rest.Hi+product.Hi
	}
	return entries, rest
}

func (l *Linear) solve(ctx context.Context, cost []simplex.Entry) simplex.Status {
	for axis := range l.view.Box {
		l.lp.SetCost(axis, 0)
	}
	for _, e := range cost {
		l.lp.SetCost(e.Column, e.Value)
	}
	return l.lp.Solve(ctx, simplex.Limits{Cutoff: math.Inf(1)})
}

// prove bounds a target, which is scale times the cost, by the last duals.
func (l *Linear) prove(target poly.Poly, scale float64) *infer.Fact {
	var terms []infer.Term
	for k, dual := range l.lp.Duals() {
		i := l.sources[k]
		if weight := dual * scale / l.view.Norms[i]; weight != 0 && isFinite(weight) && (weight > 0 || l.view.Constraints[i].Equality) {
			terms = append(terms, infer.Scaled(poly.FromFloat(weight), l.view.Rows[i].Fact))
		}
	}
	return l.view.Frame.Rounded(infer.NewShape(target), l.view.System.Box, terms...)
}

// Contract bounds each variable, and returns the bounds that are worth having, or one contradiction. The view must be ranged.
func (l *Linear) Contract(ctx context.Context) (bounds []*infer.Fact) {
	view := l.view
	reached := slices.Repeat(interval.Box{interval.None()}, len(view.Box))
	for axis, v := range view.Variables {
		for _, sign := range []float64{1, -1} {
			seen := reached[axis].Scale(sign).Lo * sign
			if !view.Box[axis].Bounded() || (!reached[axis].Empty() && !view.System.IsWorthProving(v, sign > 0, view.Axes[axis].Value(seen))) {
				continue
			}
			switch l.solve(ctx, []simplex.Entry{{Column: axis, Value: sign}}) {
			case simplex.Infeasible:
				return []*infer.Fact{l.prove(poly.Poly{}, 1)}
			case simplex.Optimal:
			default:
				return bounds
			}
			for k, t := range l.lp.X() {
				reached[k] = interval.Interval{Lo: min(reached[k].Lo, t), Hi: max(reached[k].Hi, t)}
			}
			if end := view.Axes[axis].Value(l.lp.X()[axis]); view.System.IsWorthProving(v, sign > 0, end) {
				bounds = append(bounds, l.prove(poly.Var(v).Scale(poly.Int(int64(sign))), view.Axes[axis].Radius))
			}
		}
	}
	return bounds
}

// Minimize returns a bound on the system's goal, or a contradiction, or nil, and the coordinates of the program's solution.
func (l *Linear) Minimize(ctx context.Context) (*infer.Fact, []float64) {
	cost, _ := firstOrder(l.view.Objective, l.view.Box)
	switch l.solve(ctx, cost) {
	case simplex.Infeasible:
		return l.prove(poly.Poly{}, 1), nil
	case simplex.Optimal:
		return l.prove(l.view.System.Goal.Poly(), l.view.Scale), slices.Clone(l.lp.X())
	default:
		return nil, nil
	}
}
