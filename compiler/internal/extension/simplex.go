package extension

import (
	"github.com/blv-lang/blv/compiler/internal/algebra"
	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// edge is an axis of a simplex whose lid is room - Σ weight·g ≥ 0.
type edge struct {
	axis
	place  *axis
	weight poly.Poly
	// length is what g is a share of: room/weight, or room if the weight is in parameters alone.
	length poly.Poly
	spans  bool // it is room/weight
}

// placeSimplex places the free axes that the lid closes off, if it makes a simplex of them.
// With weights ≥ 0, the room is nonnegative on U, as y lies in it.
func (t *template) placeSimplex(axes []*axis, lid *face) {
	edges, room, ok := t.edges(axes, lid)
	for i := 0; ok && i < len(edges); i++ {
		ok = t.measure(&edges[i], room)
	}
	if !ok {
		return
	}
	// Shares of the sum of z's slacks stay in the simplex even where the room is
	// at rounding level, which shares of the room itself would not.
	total, slacks := []poly.Poly{t.nonnegative("t", t.atRival(lid.g))}, make([]poly.Poly, len(edges))
	for i, e := range edges {
		slacks[i] = t.nonnegative("t", t.atRival(e.near.g))
		total = append(total, e.weight.Mul(slacks[i]))
	}
	whole := t.value("t", poly.Sum(total...))
	left := []poly.Poly{algebra.Int(1)}
	for i, e := range edges {
		var share poly.Poly
		if e.spans {
			share = t.fraction(e.weight.Mul(slacks[i]), whole)
			left = append(left, share.Neg())
		} else {
			share = t.add(bytecode.Slot{Name: "mu", Numerator: slacks[i], Denominator: whole, Lo: new(poly.Rat)})
			left = append(left, e.weight.Mul(share).Neg())
			t.require(e.weight)
		}
		e.target, e.placed = t.meter.Mul(share, e.length), true
		*e.place = e.axis
	}
	t.require(poly.Sum(left...))
	t.proved[lid.index] = true
	t.uses(simplexKind(lid))
}

func simplexKind(lid *face) string {
	for _, entry := range lid.normal {
		if !entry.Equal(poly.Const(lid.lead)) {
			return "weighted simplex"
		}
	}
	return "simplex"
}

// edges writes the lid as room - Σ weight·g over free axes, turning those whose weight would be negative.
func (t *template) edges(axes []*axis, lid *face) (edges []edge, room poly.Poly, ok bool) {
	if !t.meter.Spend(len(axes)) {
		return nil, room, false
	}
	terms := []poly.Poly{lid.g}
	for _, a := range axes {
		e := edge{axis: *a, place: a, weight: t.dot(lid.normal, a.direction).Neg()}
		if e.weight.IsZero() {
			continue
		}
		if a.placed || lid.equality || e.weight.DegreeIn(isSlot) > 0 {
			return nil, room, false
		}
		if a.far != nil && e.weight.Degree() == 0 && e.weight.Constant().Sign() < 0 {
			e.axis = a.turned()
			e.weight = t.dot(lid.normal, e.direction).Neg()
		}
		terms = append(terms, t.meter.Mul(e.weight, e.near.g))
		if !a.near.equality {
			edges = append(edges, e)
		}
	}
	room = poly.Sum(terms...)
	return edges, room, len(edges) > 0 && t.roles.Degree(room) == 0
}

// measure sets e's length, and reports whether that and its weight are nonnegative on U.
func (t *template) measure(e *edge, room poly.Poly) bool {
	if e.weight.Degree() > 0 && !t.moves(e.weight) {
		e.length = room
		return true // a guard checks the weight
	}
	length, remainder := t.meter.Divide(room, e.weight)
	e.length, e.spans = length, true
	return remainder.IsZero() && (t.proves(e.weight, bytecode.Positive) ||
		t.proves(e.weight, bytecode.Nonnegative) && t.proves(length, bytecode.Nonnegative))
}
