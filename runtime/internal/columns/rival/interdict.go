package rival

import (
	"context"
	"math"
	"slices"
	"sync"

	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/columns/form"
	"github.com/blv-lang/blv/runtime/internal/columns/guess"
	"github.com/blv-lang/blv/runtime/internal/derive"
	"github.com/blv-lang/blv/runtime/internal/infer"
	"github.com/blv-lang/blv/runtime/internal/simplex"
)

// switches describes a follower whose variables the leader can only switch off, and who may always use less
// of those. Any reply then stays feasible with its switched-off parts left out, so its cut holds everywhere.
type switches struct {
	// on gives, for each such variable, 1 where its switch is on and 0 where it is off.
	on map[int]poly.Poly
	// values has each switch's value when on.
	values map[int]float64
	box    infer.Box
	// rows has on for each entry of the follower's Value, or nil.
	rows     []*form.Row
	knapsack *knapsack
}

func switchesOf(p *form.Problem, d *form.Discrete) *switches {
	s, owns := p.Theory.Statement(), p.Theory.Statement().OwnedBy(d.Follower)
	w := &switches{on: map[int]poly.Poly{}, values: map[int]float64{}, box: p.Box}
	if len(d.Links) == 0 || !d.Lifting.Poly().IsZero() {
		return nil
	}
	for _, link := range d.Links {
		if !w.add(s.Constraints[link.Constraint].Poly, link.Variable, owns) {
			return nil
		}
	}
	for _, j := range s.Followers[d.Follower].Constraints {
		c := s.Constraints[j]
		isSign := len(c.Poly.Terms()) == 1 && !c.Equality
		if slices.ContainsFunc(c.Poly.Terms(), func(t poly.Term) bool {
			_, isSwitched := w.on[exact.First(t.Monomial)]
			return isSwitched && !isSign && (c.Equality || t.Coefficient.Sign() > 0)
		}) {
			return nil
		}
	}
	w.knapsack = knapsackOf(d, w.values)
	w.rows = make([]*form.Row, len(d.Value.Entries))
	for i, e := range d.Value.Entries {
		if on, isSwitched := w.on[e.Column]; isSwitched {
			w.rows[i] = form.Promised(on, nil)
		}
	}
	return w
}

// add takes a link g ≥ 0 if it leaves no room at one end of a binary x's range.
func (w *switches) add(g poly.Poly, x int, owns func(int) bool) bool {
	r := w.box[x]
	slope := g.Coefficient(poly.Power(x, 1))
	if r.Lo == nil || r.Hi == nil || slope.Sign() == 0 || !r.Hi.End().Sub(r.Lo.End()).Equal(poly.Int(1)) || !r.Lo.End().IsInt() {
		return false
	}
	off, on := r.Lo.End(), r.Hi.End()
	if slope.Sign() < 0 {
		off, on = on, off
	}
	if value, known := w.values[x]; (known && value != on.Float()) || g.Constant().Add(slope.Mul(off)).Sign() != 0 {
		return false
	}
	w.values[x] = on.Float()
	share := poly.Var(x).Sub(poly.Const(off)).Scale(on.Sub(off))
	for _, v := range g.Variables() {
		if earlier, known := w.on[v]; known && !earlier.Equal(share) {
			return false
		} else if owns(v) {
			w.on[v] = share
		}
	}
	return true
}

// Interdicted reports whether Interdiction applies.
func (f *Follower) Interdicted() bool { return f.switches != nil }

// shares returns how far the switch of each of Value's entries is on.
func (f *Follower) shares(x []float64) []float64 {
	shares := make([]float64, len(f.Value.Entries))
	for i, on := range f.switches.rows {
		if shares[i] = 1; on != nil {
			shares[i], _ = on.At(x)
		}
	}
	return shares
}

// Weighed returns x with a reply that beats its own when each variable gains only as far as its switch is on, or nil.
func (f *Follower) Weighed(ctx context.Context, x []float64, nodes int) []float64 {
	const fill = 1e-4 // what is switched off still gains a little, so that the reply leaves no room unused
	costs, allOn := slices.Clone(f.Value.Entries), slices.Clone(x)
	for i, share := range f.shares(x) {
		costs[i].Value *= max(fill, share)
	}
	for v, value := range f.switches.values {
		allOn[v] = value
	}
	if k := f.switches.knapsack; k != nil {
		if !k.pack(costs, x[f.Value.Slack], f.Own.Integers, allOn) {
			return nil
		}
		return allOn
	}
	f.own.SetCosts(costs)
	return f.solve(ctx, allOn, x[f.Value.Slack], 0, nodes)
}

// Interdiction returns the cut of the reply in better, which holds everywhere, if there are switches and x violates it. Otherwise it returns nil.
func (f *Follower) Interdiction(x, better []float64) *form.Row {
	if f.switches == nil || better == nil {
		return nil
	}
	value, reached := x[f.Value.Slack], 0.0
	for i, share := range f.shares(x) {
		reached += f.Value.Entries[i].Value * share * better[f.Value.Entries[i].Column]
	}
	if reached >= value-1e-6*(1+math.Abs(value)) {
		return nil
	}
	reply := slices.Clone(better[:len(f.Own.Theory.Statement().Variables)])
	row := &form.Row{Slack: exact.None, Fact: sync.OnceValue(func() *infer.Fact { return f.switchedCut(f.reply(reply)) })}
	for i, e := range f.Value.Entries {
		row.Entries = append(row.Entries, simplex.Entry{Column: e.Column, Value: -e.Value})
		amount, on := reply[e.Column], f.switches.rows[i]
		if whole := math.Round(amount); math.Abs(amount-whole) <= guess.Wholeness {
			amount = whole
		}
		if on == nil {
			row.Constant += e.Value * amount
		} else if amount != 0 {
			row.Constant += e.Value * amount * on.Constant
			row.Entries = append(row.Entries, simplex.Entry{Column: on.Entries[0].Column, Value: e.Value * amount * on.Entries[0].Value})
		}
	}
	return row
}

// switchedCut proves the cut of a reply, in the units of Value. It reads nothing that changes, so any goroutine may call it.
func (f *Follower) switchedCut(q infer.Reply) *infer.Fact {
	if q == nil {
		return nil
	}
	t := f.Own.Theory
	for v, on := range f.switches.on {
		q[v] = q[v].Mul(on)
	}
	var feasibility []*infer.Fact
	for _, j := range t.Statement().Followers[f.Follower].Constraints {
		if moved := t.Constraint(j).Poly().Substitute(q); moved.Degree() > 0 {
			if shown := weakened(t.Combine(moved, f.switches.box), moved); shown != nil {
				feasibility = append(feasibility, shown)
			}
		}
	}
	leading := f.Value.Fact().Poly().Terms()[0]
	own := t.Statement().Followers[f.Follower].Objective.Coefficient(leading.Monomial)
	return derive.Multiple(leading.Coefficient.Quo(own), f.cut(q, feasibility))
}
