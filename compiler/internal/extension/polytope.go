package extension

import (
	"cmp"
	"maps"
	"slices"

	"github.com/blv-lang/blv/compiler/internal/algebra"
	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// face is a constraint that is affine in y.
type face struct {
	index    int
	g        poly.Poly
	equality bool
	normal   vector
	// slope is the part of g that has y, and lead its leading coefficient.
	slope poly.Poly
	lead  poly.Rat
}

// axis is a coordinate of q: the value of g for a face, which may have a parallel one opposite.
type axis struct {
	near, far *face
	direction vector    // along which near.g rises at unit rate, and no other axis changes
	target    poly.Poly // near.g at q
	placed    bool
}

// followPolytope takes independent faces as axes, and places q on each: as a
// share of the room that an opposite face or the lid of a simplex leaves, or
// else as far from the face as z is.
func (t *template) followPolytope(r recipe) {
	axes, lids := t.axes(r)
	if len(axes) == 0 || t.meter.Spent() {
		return
	}
	clear(t.proved) // the norms' proofs were for another q
	if len(axes) == len(t.group.Variables) {
		t.forms = nil
	}
	if !r.lidsFirst {
		t.placeBoxes(axes)
	}
	for _, f := range lids {
		t.placeSimplex(axes, f)
	}
	t.placeBoxes(axes)
	start := maps.Clone(t.q)
	for _, a := range axes {
		if !a.placed {
			t.usesBox(a)
			if !a.near.equality {
				a.target = t.nonnegative("t", t.atRival(a.near.g))
			}
		}
		t.proved[a.near.index] = true
		step := a.target.Sub(t.meter.Substitute(a.near.g, start))
		for y, entry := range a.direction {
			t.q[y] = t.q[y].Add(t.meter.Mul(entry, step))
		}
	}
}

// axes returns a largest independent set of the group's faces, and the faces that are parallel to none of it.
func (t *template) axes(r recipe) (axes []*axis, lids []*face) {
	pairs, tilting := t.pairs()
	rank := func(a *axis) []int {
		moving := t.moves(a.near.g) || a.far != nil && t.moves(a.far.g)
		return []int{later(!a.near.equality), a.near.slope.Degree(), later(r.movingFirst && !moving), len(a.near.normal)}
	}
	slices.SortStableFunc(pairs, func(a, b *axis) int { return slices.Compare(rank(a), rank(b)) })
	f := frame{template: t, holders: map[int][]int{}}
	for _, a := range pairs {
		if f.extend(a.near.normal) {
			axes = append(axes, a)
		} else if lids = append(lids, a.near); a.far != nil {
			lids = append(lids, a.far)
		}
	}
	f.guard()
	for i, a := range axes {
		a.direction = f.directions[i]
	}
	return axes, append(lids, tilting...)
}

func later(b bool) int {
	if b {
		return 1
	}
	return 0
}

// pairs returns, for each direction, the tightest face on each side. Faces whose normals move come apart.
func (t *template) pairs() (pairs []*axis, tilting []*face) {
	byDirection := map[string]*axis{}
	for _, j := range t.group.Constraints {
		c := t.constraints[j]
		if t.roles.Degree(c.Poly) != 1 {
			continue
		}
		slope := t.homogeneous(c.Poly, 1)
		f := &face{j, c.Poly, c.Equality, exact.Gradient(slope, t.roles.IsFollower), slope, slope.Terms()[0].Coefficient}
		if t.moves(slope) {
			tilting = append(tilting, f)
			continue
		}
		key := algebra.Key(slope, true)
		switch a := byDirection[key]; {
		case a == nil:
			byDirection[key] = &axis{near: f}
			pairs = append(pairs, byDirection[key])
		case a.near.equality:
		case f.equality:
			a.near, a.far = f, nil
		case f.lead.Sign() == a.near.lead.Sign():
			a.near = t.tighter(a.near, f)
		default:
			a.far = t.tighter(cmp.Or(a.far, f), f)
		}
	}
	return pairs, tilting
}

// tighter returns the one of two parallel faces that implies the other, or else one that moves.
func (t *template) tighter(a, b *face) *face {
	if a == b {
		return a
	}
	if !t.moves(a.g) {
		a, b = b, a
	}
	if t.proves(a.g.Sub(b.g.Scale(a.lead.Quo(b.lead))), bytecode.Nonnegative) {
		return b
	}
	return a
}

func (t *template) usesBox(a *axis) {
	if len(a.near.normal) == 1 {
		t.uses("box")
	} else {
		t.uses("slab")
	}
}

// placeBoxes places each free axis that has two faces. The room between them is nonnegative on U, as y lies there.
func (t *template) placeBoxes(axes []*axis) {
	for _, a := range axes {
		if a.placed || a.far == nil {
			continue
		}
		room := a.near.g.Sub(a.far.g.Scale(a.near.lead.Quo(a.far.lead)))
		a.target, a.placed = t.meter.Mul(t.fraction(t.atRival(a.near.g), room), room), true
		t.proved[a.far.index] = true
		t.usesBox(a)
	}
}

// turned returns a with its faces exchanged.
func (a axis) turned() axis {
	direction := vector{}
	for y, entry := range a.direction {
		direction[y] = entry.Scale(a.near.lead.Quo(a.far.lead))
	}
	return axis{near: a.far, far: a.near, direction: direction}
}
