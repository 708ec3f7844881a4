// Package rival finds better replies for followers that choose integers, and the cuts that those replies give.
package rival

import (
	"context"
	"math"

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
}

// New returns the solver of a follower.
func New(d *form.Discrete) *Follower {
	own := domain.New(domain.NewNetwork(&d.Own))
	own.Start()
	return &Follower{d, relax.New(own), own.Chain()}
}

// Iterations returns the work done so far.
func (f *Follower) Iterations() int { return f.own.LP.Iterations() }

// Better returns x with the follower's best reply, if that is better than the one in x.
func (f *Follower) Better(ctx context.Context, x []float64, value float64) []float64 {
	const mostNodes = 1 << 20
	d := f.own.Domain
	d.Move(f.root)
	f.own.Load(nil)
	for _, v := range f.Others {
		if d.Form.Theory.IsInteger(v) {
			d.Fix(v, math.Round(x[v]))
		} else {
			d.Fix(v, x[v])
		}
	}
	cutoff := value - 1e-9*(1+math.Abs(value))
	if d.Form.Theory.IsInteger(f.Value.Slack) {
		cutoff = math.Ceil(value-1e-6) - 0.999
	}
	best, _ := guess.Integers(ctx, f.own, cutoff, mostNodes)
	if best.X == nil {
		return nil
	}
	moved := append([]float64(nil), x...)
	for _, v := range f.own.Variables() {
		moved[v] = best.X[v]
	}
	moved[f.Value.Slack] = best.Value
	return moved
}

// Reply returns the follower's part of x in rationals that meet its constraints, or nil.
func (f *Follower) Reply(x []float64) infer.Reply {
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

// Cut returns the linear fact that the follower does as well as with q, given the facts that make q feasible.
func (f *Follower) Cut(q infer.Reply, feasibility ...*infer.Fact) *infer.Fact {
	t := f.Own.Theory
	cut := t.Sum(infer.Product(t.Exchange(f.Follower, q, feasibility...)), infer.Product(f.Lifting))
	if cut == nil || cut.Poly().Degree() > 1 {
		return nil
	}
	return cut
}

// Bound restates a cut as a bound on the slack of Value, or returns nil if it is none.
func (f *Follower) Bound(cut *infer.Fact) *infer.Fact {
	if cut == nil || len(f.Value.Entries) == 0 {
		return nil
	}
	row := f.Value.Fact()
	leading := row.Poly().Terms()[0]
	bound := row.Theory().Sum(infer.Product(cut), infer.Scaled(cut.Poly().Coefficient(leading.Monomial).Quo(leading.Coefficient).Neg(), row))
	if v, _ := bound.Bound(); v != f.Value.Slack {
		return nil
	}
	return bound
}

// Condition is an inequality that makes a reply feasible, as a bound on a link's variable.
type Condition struct {
	Link *form.Link
	// Poly is the bound, and Sign is 1, or -1 for the second half of an equality.
	Poly poly.Poly
	Sign int64
}

// Conditions lists what must hold of the others' variables for q to be feasible.
func (f *Follower) Conditions(q infer.Reply) (conditions []Condition) {
	s := f.Own.Theory.Statement()
	for i := range f.Links {
		link := &f.Links[i]
		c := s.Constraints[link.Constraint]
		bound := c.Poly.Substitute(q).Sub(link.Shift.Poly())
		if conditions = append(conditions, Condition{link, bound, 1}); c.Equality {
			conditions = append(conditions, Condition{link, bound.Neg(), -1})
		}
	}
	return conditions
}

// Implied proves a condition from a domain's bound, or returns nil.
func (c Condition) Implied(d *domain.Domain) *infer.Fact {
	leading := c.Poly.Terms()[0].Coefficient
	side := form.SideOf(c.Link.Variable, float64(leading.Sign()))
	limit := -c.Poly.Constant().Quo(leading.Abs()).Float()
	if d.Limits[side] < limit {
		return nil
	}
	bound := form.Unit(d.Fact(d.Oldest(side, limit)))
	if bound == nil {
		return nil
	}
	margin := c.Poly.Constant().Sub(bound.Poly().Constant().Mul(leading.Abs()))
	return d.Form.Theory.Sum(infer.Scaled(leading.Abs(), bound), infer.Scaled(margin))
}

// Feasibility turns the facts of all the conditions into those of the constraints at the reply.
func Feasibility(conditions []Condition, facts []*infer.Fact) (constraints []*infer.Fact) {
	for i, c := range conditions {
		t := c.Link.Shift.Theory()
		f := t.Sum(infer.Product(facts[i]), infer.Scaled(poly.Int(c.Sign), c.Link.Shift))
		if last := len(constraints) - 1; c.Sign < 0 {
			constraints[last] = t.Equate(constraints[last], f)
		} else {
			constraints = append(constraints, f)
		}
	}
	return constraints
}

// IsKnown reports whether the relaxation, with its products as they are in x, already takes the follower to do as well as at better.
func (f *Follower) IsKnown(x, better []float64) bool {
	value := better[f.Value.Slack]
	return x[f.Value.Slack] <= value+1e-9*(1+math.Abs(value))
}
