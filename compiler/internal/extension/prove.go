package extension

import (
	"slices"

	"github.com/blv-lang/blv/compiler/internal/algebra"
	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// mostCornerSlots bounds the slots over whose corners a constraint is proved.
const mostCornerSlots = 4

// satisfies tries to prove that q meets c on all of U, and may add a guard to do so.
func (t *template) satisfies(c bytecode.Constraint) bool {
	image := t.meter.Substitute(c.Poly, t.q)
	if !t.moves(image) {
		return true // it has the value that it has at z
	}
	slots := algebra.VariablesOf(image, isSlot)
	return !c.Equality && len(slots) <= mostCornerSlots && t.atCorners(image, slots) || t.asProduct(image, c.Equality)
}

// atCorners proves p ≥ 0 for all values of the slots, if it is affine in each and each is bounded below.
func (t *template) atCorners(p poly.Poly, slots []int) bool {
	if len(slots) == 0 {
		return t.proves(p, bytecode.Nonnegative)
	}
	v := slots[0]
	slot, slope := t.slots[v-bytecode.FirstSlot], p.Derivative(v)
	if slot.Lo == nil || !slope.Derivative(v).IsZero() {
		return false
	}
	at := func(value poly.Rat) poly.Poly { return p.Substitute(map[int]poly.Poly{v: poly.Const(value)}) }
	far := slope
	if slot.Hi != nil {
		far = at(*slot.Hi)
	}
	return t.atCorners(at(*slot.Lo), slots[1:]) && t.atCorners(far, slots[1:])
}

// asProduct proves p = a(x)·b(slots) ≥ 0 from the sign of a, with b as a guard.
func (t *template) asProduct(p poly.Poly, equality bool) bool {
	parts := algebra.Collect(p, isSlot)
	a := algebra.Monic(parts[0].Coefficient)
	if slices.ContainsFunc(parts, func(part algebra.Part) bool { return !algebra.Monic(part.Coefficient).Equal(a) }) {
		return false
	}
	var terms []poly.Term
	for _, part := range parts {
		terms = append(terms, poly.Term{Coefficient: part.Coefficient.Terms()[0].Coefficient, Monomial: part.Monomial})
	}
	b := normalized(poly.FromTerms(terms))
	switch {
	case b.Degree() == 0:
		return false
	case equality:
		t.requireZero(b)
	case t.proves(a, bytecode.Nonnegative):
		t.require(b)
	case t.proves(a.Neg(), bytecode.Nonnegative):
		t.require(b.Neg())
	default:
		return false
	}
	return true
}

// normalized scales a guard to a constant term of size 1, or else a leading
// coefficient of size 1, since the runtime's tolerance for it is absolute.
func normalized(guard poly.Poly) poly.Poly {
	size := guard.Constant()
	if size.Sign() == 0 {
		size = guard.Terms()[0].Coefficient
	}
	return guard.Scale(size.Abs().Inv())
}
