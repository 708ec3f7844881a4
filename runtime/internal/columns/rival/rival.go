// Package rival finds better replies for followers that choose integers, and the cuts that those replies give.
package rival

import (
	"context"
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/columns/domain"
	"github.com/blv-lang/blv/runtime/internal/columns/form"
	"github.com/blv-lang/blv/runtime/internal/columns/guess"
	"github.com/blv-lang/blv/runtime/internal/columns/relax"
	"github.com/blv-lang/blv/runtime/internal/columns/snap"
	"github.com/blv-lang/blv/runtime/internal/infer"
)

// Follower solves one follower's own problem. It is not safe for concurrent use.
type Follower struct {
	*form.Discrete
	own  *relax.Relaxation
	root *domain.Bound
	// switches is nil unless the others only interdict.
	switches *switches
	moves    *moves
}

// New returns the solver of one of a problem's followers.
func New(p *form.Problem, d *form.Discrete) *Follower {
	own := domain.New(domain.NewNetwork(&d.Own))
	own.Start()
	return &Follower{d, relax.New(own), own.Chain(), switchesOf(p, d), movesOf(p, d)}
}

// Iterations returns the work done so far.
func (f *Follower) Iterations() int { return f.own.LP.Iterations() }

// Better returns x with the follower's best reply, if that is better than this value. The others' variables may be fractions.
func (f *Follower) Better(ctx context.Context, x []float64, value float64, nodes int) []float64 {
	cutoff, step := value-1e-9*(1+math.Abs(value)), 0.0
	if f.Own.Theory.IsInteger(f.Value.Slack) {
		cutoff, step = math.Ceil(value-1e-6)-0.999, 1
	}
	f.own.SetCosts(f.Value.Entries)
	return f.solve(ctx, x, cutoff, step, nodes)
}

func (f *Follower) solve(ctx context.Context, x []float64, cutoff, step float64, nodes int) []float64 {
	d := f.own.Domain
	d.Move(f.root)
	f.own.Load(nil)
	for _, v := range f.Others {
		if whole := math.Round(x[v]); d.Form.Theory.IsInteger(v) && math.Abs(x[v]-whole) <= guess.Wholeness {
			d.Fix(v, whole)
		} else {
			d.Fix(v, x[v])
		}
	}
	best := guess.Integers(ctx, f.own, cutoff, step, nodes)
	if best.X == nil {
		return nil
	}
	moved := slices.Clone(x)
	for _, v := range f.own.Variables() {
		moved[v] = best.X[v]
	}
	moved[f.Value.Slack] = best.Value
	return moved
}

// reply returns the follower's part of x in rationals that meet its constraints, or nil.
func (f *Follower) reply(x []float64) infer.Reply {
	t := f.Own.Theory
	s := t.Statement()
	task := snap.Task{X: x[:len(s.Variables)]}
	for v := range s.Variables {
		if s.Variables[v].Integer {
			task.Whole = append(task.Whole, v)
		}
	}
	follower := s.Followers[f.Follower]
	for _, j := range follower.Constraints {
		if c := s.Constraints[j]; c.Poly.DegreeIn(s.OwnedBy(f.Follower)) > 0 {
			task.Conditions = append(task.Conditions, snap.Condition{Poly: c.Poly, Equality: c.Equality})
		}
	}
	point, isExact := task.Point()
	if !isExact {
		return nil
	}
	q := infer.Reply{}
	for _, v := range follower.Variables {
		q[v] = poly.Const(point[v])
	}
	return q
}
