package heuristic

import (
	"context"
	"encoding/binary"
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/contact"
	"github.com/blv-lang/blv/runtime/internal/infer"
	"github.com/blv-lang/blv/runtime/internal/piece"
	"github.com/blv-lang/blv/runtime/internal/relax"
	"github.com/blv-lang/blv/runtime/internal/statement"
)

// Leaves finds the stationary points that share a point's active constraints and integer values.
// Candidates come from those equations alone: minimizing a flat objective would fix a reply only roughly.
type Leaves struct {
	Root  *piece.System
	Lower *contact.Lower

	known sync.Map
	count atomic.Int64
}

// Leaf is the root with every pair and integer decided. Its view is nil if it has no point.
type Leaf struct {
	View *piece.View
	// Only is its minimizer if it is convex, so that the start does not matter.
	Only Polished
}

// Convex returns the minimizer of a view that is a linear or convex quadratic program, given that of floating point.
// It is exact where such a program is small enough to solve so.
func Convex(ctx context.Context, w *piece.View, t []float64) Polished {
	values := w.Values(t)
	return Polished{values, sync.OnceValue(func() statement.Point {
		f := finish{Polish{}, w, &w.Problem}
		if point := f.snap(values, true); point != nil {
			return point
		}
		if answer := relax.LinearPart(w.System).MinimizeNear(ctx, w.System.Goal.Poly(), values); answer.Point != nil {
			return w.System.Complete(answer.Point)
		}
		return f.refine(ctx, t)
	})}
}

// At returns the leaf of a point, and the point with its multipliers.
func (l *Leaves) At(ctx context.Context, point []float64) (Leaf, []float64) {
	const mostKept = 20_000
	point = append(slices.Clone(point), make([]float64, max(0, len(l.Root.Box)-len(point)))...)
	activity := l.activityAt(point)
	key := make([]byte, len(activity))
	for i, a := range activity {
		key[i] = byte(a)
	}
	for v, variable := range l.Root.Theory.Statement().Variables {
		if variable.Integer && variable.Owner != statement.Local {
			point[v] = l.Root.Box.Interval(v).Clamp(math.Round(point[v])) + 0
			key = binary.LittleEndian.AppendUint64(key, math.Float64bits(point[v]))
		}
	}
	entry, _ := l.known.Load(string(key))
	leaf, isKnown := entry.(Leaf)
	if !isKnown {
		if leaf = l.build(ctx, activity, point); ctx.Err() == nil && l.count.Add(1) < mostKept {
			l.known.Store(string(key), leaf)
		}
	}
	return leaf, point
}

func (l *Leaves) build(ctx context.Context, activity []piece.Activity, point []float64) Leaf {
	s := l.Root.Clone()
	atMost := func(p poly.Poly) *infer.Fact {
		_, f := s.Theory.Split(s.Case, p)
		s.Enter(f)
		return f
	}
	for i, a := range activity {
		if s.Activity[i] == piece.Open && a == piece.Active {
			s.Activate(i, atMost(s.Pairs[i].Slack.Poly()))
		} else if s.Activity[i] == piece.Open {
			s.Relieve(i, atMost(poly.Var(s.Pairs[i].Variable)))
		}
	}
	for v, variable := range s.Theory.Statement().Variables {
		if variable.Integer && variable.Owner != statement.Local {
			difference := poly.Var(v).Sub(poly.Const(poly.FromFloat(point[v])))
			s.Require(piece.Row{Fact: s.Theory.Equate(atMost(difference), atMost(difference.Neg()))})
		}
	}
	if s.Reduce(); s.Absurd != nil {
		return Leaf{}
	}
	if relax.IsPolyhedron(s) && relax.IsConvex(s.Goal.Poly()) {
		view := s.View()
		if relax.SuitsFloats(view) {
			if bound, t := relax.Quadratic(view); bound.IsFalse() {
				return Leaf{}
			} else if t != nil {
				return Leaf{view, Convex(ctx, view, t)}
			}
		}
		if answer := relax.LinearPart(s).Minimize(ctx, s.Goal.Poly()); answer.Fact.IsFalse() {
			return Leaf{}
		} else if answer.Point != nil {
			return Leaf{view, Given(s.Complete(answer.Point), make([]float64, len(point)))}
		}
	}
	if !s.Tighten() {
		return Leaf{}
	}
	return Leaf{View: s.View()}
}

// activityAt decides every pair as the point suggests, and fills in its normalised multipliers.
func (l *Leaves) activityAt(point []float64) []piece.Activity {
	const pushes, unbalanced = 1e-7, 1e-3
	st := l.Root.Theory.Statement()
	active, shares := make([]bool, len(st.Constraints)), make([]float64, len(st.Constraints))
	for _, g := range l.Lower.Groups {
		contacts := g.Within(point, contact.Nearby)
		singular, total := g.Balance(point, contacts) > unbalanced, 1.0
		for _, c := range contacts {
			j := g.Conditions.Constraints[c.Index]
			if active[j] = c.Force > pushes || (singular && !c.Equality); c.Equality {
				active[j] = c.Force < 0 // the positive part vanishes
			}
			if k := slices.Index(g.Conditions.Normalised, j); k >= 0 {
				shares[j] = c.Multiplier / g.Conditions.Weights[k].Float()
				total += math.Abs(shares[j])
			}
		}
		for _, j := range g.Conditions.Normalised {
			shares[j] /= total
		}
	}
	for i, m := range l.Root.Multipliers {
		if m.Variable < len(st.Variables) {
			active[m.Constraint] = active[m.Constraint] || point[m.Variable] > pushes*l.Root.Units[m.Variable]
		} else if point[m.Variable] = max(shares[m.Constraint], 0); i > 0 && l.Root.Multipliers[i-1].Constraint == m.Constraint {
			point[m.Variable] = max(-shares[m.Constraint], 0)
		}
	}
	activity := make([]piece.Activity, len(l.Root.Pairs))
	for i, pair := range l.Root.Pairs {
		if activity[i] = piece.Inactive; active[pair.Constraint] {
			activity[i] = piece.Active
		}
	}
	return activity
}
