package form

import (
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/derive"
	"github.com/blv-lang/blv/runtime/internal/infer"
	"github.com/blv-lang/blv/runtime/internal/statement"
)

// Discrete is a follower that chooses integers. No conditions describe its best replies, so
// a search compares its objective with that of rival replies, where those are feasible.
type Discrete struct {
	Follower int
	// Value is the row of a slack that rises with the follower's objective.
	Value *Row
	// Lifting is an equality that, taken from the objective's terms in the follower's variables, leaves them linear.
	Lifting *infer.Fact
	// Links has the follower's constraints that depend on both its own variables and others, each with a variable for the others' terms.
	Links []Link
	// Slacks has all its inequalities, each with the variable that it bounds. It is nil if one of its constraints is not linear.
	Slacks []Link
	// Own is the follower's problem, once the variables in Others are fixed.
	Own    Form
	Others []int
}

// Link puts a variable for some or all of the terms of a constraint.
type Link struct {
	Constraint, Variable int
	// Shift is the equality that, taken from the constraint, does so.
	Shift *infer.Fact
}

func (b *builder) addDiscrete() {
	s := b.statement
	for k, f := range s.Followers {
		isOwn := func(m poly.Monomial) bool { return exact.Mentions(m, s.OwnedBy(k)) }
		own := f.Objective.Filter(isOwn)
		if s.Nested || own.IsZero() || !slices.ContainsFunc(f.Variables, b.Theory.IsInteger) {
			continue
		}
		d := Discrete{Follower: k, Lifting: derive.Negated(b.Theory.Sum(b.lift(own)...))}
		d.Value, _ = risingWith(b.Theory, own.Sub(d.Lifting.Poly()))
		b.Rows, d.Others = append(b.Rows, d.Value), own.Variables()
		for _, j := range f.Constraints {
			g := s.Constraints[j].Poly
			others := g.Filter(func(m poly.Monomial) bool { return m.Degree() > 0 && !isOwn(m) })
			if !others.IsZero() && g.DegreeIn(s.OwnedBy(k)) > 0 {
				d.Links, d.Others = append(d.Links, b.linkOf(j, others)), append(d.Others, others.Variables()...)
			}
		}
		slices.Sort(d.Others)
		d.Others = slices.DeleteFunc(slices.Compact(d.Others), s.OwnedBy(k))
		d.Slacks = b.slacksOf(f)
		b.Discrete = append(b.Discrete, d)
	}
}

// risingWith returns the row of a new slack s, such that a linear p is scale·s plus a constant, for a positive scale.
func risingWith(t *infer.Theory, p poly.Poly) (row *Row, scale poly.Rat) {
	scale, p = poly.Int(1), p.Sub(poly.Const(p.Constant()))
	if !p.IsZero() {
		scale, _ = balanced(t, p)
	}
	return Slacked(t, p.Scale(scale.Abs().Inv())), scale.Abs()
}

func (b *builder) linkOf(j int, others poly.Poly) Link {
	if terms := others.Terms(); len(terms) == 1 {
		return Link{j, exact.First(terms[0].Monomial), b.Theory.Sum()}
	}
	row, scale := b.slackOf(others)
	return Link{j, row.Slack, derive.Multiple(scale, row.Fact())}
}

func (b *builder) slacksOf(f statement.Follower) (slacks []Link) {
	for _, j := range f.Constraints {
		if b.statement.Constraints[j].Poly.Degree() > 1 {
			return nil
		}
		if r, isRanged := b.ranged[j]; isRanged {
			v, _ := r.bound.Bound()
			slacks = append(slacks, Link{j, v, derive.Negated(b.Theory.Sum(r.links...))})
		}
	}
	return slacks
}

func (b *builder) formOwnProblem(d *Discrete) {
	s, f := b.statement, b.statement.Followers[d.Follower]
	own := Form{Theory: b.Theory, Box: make(infer.Box, len(b.Box)), Goal: d.Value, Columns: slices.Concat(f.Variables, d.Others)}
	own.Integers = slices.DeleteFunc(slices.Clone(f.Variables), func(v int) bool { return !s.Variables[v].Integer })
	for _, j := range f.Constraints {
		c := s.Constraints[j]
		if c.Poly.DegreeIn(s.OwnedBy(d.Follower)) == 0 {
			continue
		}
		if v, isBinary := statement.Binary(c); isBinary {
			for _, bound := range binaryBounds(v, b.Theory.Constraint(j)) {
				own.Box.Tighten(bound)
			}
		} else if c.Equality {
			own.Rows = append(own.Rows, RowOf(b.equalities[j]))
		} else if r := b.ranged[j]; own.Box.Tighten(r.bound) && r.row != nil && !slices.Contains(own.Rows, r.row) {
			own.Rows = append(own.Rows, r.row)
		}
	}
	mentions := func(v int) bool { return d.Lifting.Poly().DegreeIn(func(w int) bool { return w == v }) > 0 }
	for _, p := range b.Products {
		if !mentions(p.Variable) {
			continue
		}
		own.Products = append(own.Products, p)
		if base, isDefined := b.baseRows[p.Left]; isDefined {
			own.Rows = append(own.Rows, base)
		}
	}
	d.Own = own
}
