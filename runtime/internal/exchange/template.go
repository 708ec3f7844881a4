package exchange

import (
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/system"
)

// fillSlots computes the compiled extension's slots from (x, y, z), by variable number.
func (b *Bilevel) fillSlots(point, rival system.Point) map[int]poly.Rat {
	const rounding, vanishing = 1e-13, 1e-11
	slots := map[int]poly.Rat{}
	value := func(v int) poly.Rat {
		switch {
		case v >= bytecode.FirstRival:
			return rival[v-bytecode.FirstRival]
		case v >= bytecode.FirstSlot:
			return slots[v]
		}
		return point[v]
	}
	for i, slot := range b.Extension.Slots {
		filled := slot.Default
		if denominator := slot.Denominator.Eval(value); math.Abs(denominator.Float()) > vanishing*sizeOf(slot.Denominator, value) {
			ratio := slot.Numerator.Eval(value).Quo(denominator).Float()
			if slot.Root > 1 {
				ratio = math.Pow(max(ratio, 0), 1/float64(slot.Root))
			}
			if !math.IsInf(ratio, 0) {
				filled = poly.Simplest(ratio, rounding*math.Abs(ratio)+rounding/100)
			}
		}
		if slot.Lo != nil && filled.Cmp(*slot.Lo) < 0 {
			filled = *slot.Lo
		}
		if slot.Hi != nil && filled.Cmp(*slot.Hi) > 0 {
			filled = *slot.Hi
		}
		slots[bytecode.FirstSlot+i] = filled
	}
	return slots
}

// sizeOf returns the sum of the sizes of p's terms.
func sizeOf(p poly.Poly, value func(v int) poly.Rat) float64 {
	size := 0.0
	for _, t := range p.Terms() {
		size += math.Abs(poly.FromTerms([]poly.Term{t}).Eval(value).Float())
	}
	return size
}

// closedForm instantiates the compiled extension for one group. A constant one
// is left to localExtensions, which makes it feasible exactly.
func (b *Bilevel) closedForm(group int, slots map[int]poly.Rat, point, rival system.Point) (extension, bool) {
	const guardRounding, miss = 1e-11, 1e-8
	g := b.Groups[group]
	e := extension{kinds: b.Extension.Kinds[group : group+1], q: map[int]poly.Poly{}}
	used, dependsOnLeader := map[int]poly.Poly{}, false
	for _, v := range g.Variables {
		position, _ := slices.BinarySearch(b.Followers, v)
		template := b.Extension.Q[position]
		for _, w := range template.Variables() {
			if w >= bytecode.FirstSlot {
				used[w] = poly.Const(slots[w])
			} else {
				dependsOnLeader = true
			}
		}
		e.q[v] = template.Substitute(used)
		if math.Abs(point.Value(e.q[v]).Sub(rival[v]).Float()) > miss*b.units()[v] {
			return e, false
		}
	}
	e.inexact = slices.ContainsFunc(b.Extension.Slots, func(s bytecode.Slot) bool { return s.Group == group && s.Root > 1 })
	for _, guard := range b.Extension.Guards {
		if guard.Degree() > 0 && !slices.ContainsFunc(guard.Variables(), func(w int) bool { return b.Extension.Slots[w-bytecode.FirstSlot].Group == group }) {
			continue
		}
		value := guard.Eval(func(w int) poly.Rat { return slots[w] })
		if value.Float() < -guardRounding {
			return e, false
		}
		e.inexact = e.inexact || value.Sign() < 0
	}
	e.unproved = slices.DeleteFunc(slices.Clone(g.Constraints), func(j int) bool { return !slices.Contains(b.Extension.Unproved, j) })
	_, possible := b.conditions(e.q, e.unproved)
	return e, possible && dependsOnLeader
}
