// Package extension finds the template of a polynomial extension q: a reply that
// equals the rival z at the candidate, and stays in Z(x) as x moves (section 4.2).
//
// Each group has its own. It starts from the constant z. Constraints on a norm
// make that a point of a moving ball or annulus (norm.go), and affine ones then
// set its coordinates in a box or a simplex (polytope.go). A construction answers
// for the constraints that it was built from. Each other is proved from what q
// makes of it (prove.go), or listed as unproved. No template depends on y.
package extension

import (
	"context"
	"slices"
	"strconv"

	"github.com/blv-lang/blv/compiler/internal/algebra"
	"github.com/blv-lang/blv/compiler/internal/sign"
	"github.com/blv-lang/blv/compiler/internal/work"
	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// The budgets of one group: for algebra, and for proofs of sign.
const (
	baseWork, workPerTerm = 50_000, 400
	baseProof             = 5_000
	proofPerTerm          = 40
)

// mostSlots leaves room, in the range that numbers slots, for a constant z in every group that follows.
const mostSlots = (bytecode.FirstRival - bytecode.FirstSlot) / 2

// recipe is one way to read a group's constraints.
type recipe struct {
	// affine lets the affine constraints shape q, after the norms.
	affine bool
	// movingFirst takes as axes the rows that move with x, and not the sparsest.
	movingFirst bool
	// lidsFirst prefers a simplex to a box where the rows allow both.
	lidsFirst bool
}

// recipes are tried in order, and the first that leaves the fewest constraints unproved is kept.
var recipes = []recipe{
	{affine: true},
	{affine: true, lidsFirst: true},
	{affine: true, movingFirst: true},
	{},
}

// Set gives p its extension. Signs are proved on u, and fresh makes a stem into a name that the model does not use.
func Set(ctx context.Context, p *bytecode.Problem, u *sign.Region, crowding int, fresh func(stem string) string) {
	roles := algebra.Roles(p.Variables)
	q := make([]poly.Poly, len(roles))
	numbered := map[string]int{}
	var e bytecode.Extension
	for group, g := range p.Groups {
		first := len(e.Slots)
		t := best(ctx, p, g, u, crowding, mostSlots-first)
		t.compact(first)
		e.Slots = append(e.Slots, t.slots...)
		for i := first; i < len(e.Slots); i++ {
			stem := e.Slots[i].Name
			numbered[stem]++
			e.Slots[i].Group = group
			e.Slots[i].Name = fresh(stem) + "[" + strconv.Itoa(numbered[stem]) + "]"
		}
		for _, y := range g.Variables {
			q[y] = t.q[y]
		}
		e.Kinds, e.Guards, e.Unproved = append(e.Kinds, t.kind()), append(e.Guards, t.guards...), append(e.Unproved, t.unproved()...)
	}
	for _, y := range roles.Select(roles.IsFollower) {
		e.Q = append(e.Q, q[y])
	}
	slices.Sort(e.Unproved)
	p.Extension = e
}

func best(ctx context.Context, p *bytecode.Problem, g bytecode.Group, u *sign.Region, crowding, room int) *template {
	constant := newTemplate(p, g)
	size, curved := 0, false
	for _, j := range g.Constraints {
		c := p.Lower.Constraints[j].Poly
		constant.proved[j] = !constant.moves(c)
		size, curved = size+len(c.Terms()), curved || constant.roles.Degree(c) > 1
	}
	chosen := constant
	meter, proofs := work.Sized(ctx, baseWork/crowding, workPerTerm, size), work.Sized(ctx, baseProof/crowding, proofPerTerm, size)
	for _, r := range recipes {
		if len(chosen.unproved()) == 0 || meter.Spent() {
			break
		}
		if !r.affine && !curved || (r.lidsFirst || r.movingFirst) && len(g.Variables) < 2 {
			continue // it would repeat another
		}
		t := newTemplate(p, g)
		t.meter, t.proofs, t.u, t.room = meter, proofs, u, room
		t.build(r)
		left, before := len(t.unproved()), len(chosen.unproved())
		if !meter.Spent() && t.follows() && (left < before || left == before && chosen == constant) {
			chosen = t
		}
	}
	return chosen
}

func (t *template) build(r recipe) {
	t.followNorms()
	if r.affine {
		t.followPolytope(r)
	}
	if !t.follows() {
		return
	}
	for _, j := range t.unproved() {
		t.proved[j] = !t.meter.Spent() && t.satisfies(t.constraints[j])
	}
}
