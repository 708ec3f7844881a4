package exchange

import (
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/system"
)

// mirrorExtension reflects y, where the rival is about its mirror image. Two
// symmetric wells move together as the leader does, so one such cut compares
// them everywhere, where each constant rival removes only a sliver.
func (b *Bilevel) mirrorExtension(group int, point, rival system.Point) (extension, bool) {
	const moved = 1e-6
	g := b.Groups[group]
	e, image := extension{kinds: []string{"mirror"}, q: map[int]poly.Poly{}}, slices.Clone(rival)
	for _, v := range g.Variables {
		y, z := point[v].Float(), rival[v].Float()
		if image[v] = point[v]; math.Abs(z-y) <= moved*b.units()[v] {
			continue
		}
		if sum, found := b.mirror(v, y, z); found {
			e.q[v], image[v] = poly.Const(sum).Sub(poly.Var(v)), sum.Sub(point[v])
		}
	}
	own := point.Value(b.Lower.Objective)
	if len(e.q) == 0 || own.Sub(image.Value(b.Lower.Objective)).Float() < own.Sub(rival.Value(b.Lower.Objective)).Float()/2 {
		return e, false
	}
	for _, j := range g.Constraints {
		c := b.Lower.Constraints[j]
		reflected := c.Poly.Substitute(e.q)
		if slices.ContainsFunc(b.Lower.Constraints, func(d bytecode.Constraint) bool {
			return d.Equality == c.Equality && system.SignOfMultiple(reflected, d.Poly) > 0
		}) {
			continue
		}
		if c.Equality || image.Value(c.Poly).Sign() <= 0 {
			return e, false
		}
		e.unproved = append(e.unproved, j)
	}
	return e, true
}

// mirror returns twice a point of symmetry between y and z: the middle of the range, or a short fraction.
func (b *Bilevel) mirror(v int, y, z float64) (poly.Rat, bool) {
	const roughly, rounding, near, shortBits = 0.05, 1e-9, 0.1, 16
	if r := b.replyBox[v]; r.Bounded() && math.Abs(y+z-r.Lo-r.Hi) < roughly*math.Abs(z-y) {
		return poly.Simplest(r.Lo+r.Hi, rounding*r.Width()), true
	}
	if math.Abs(y+z) < roughly*math.Abs(z-y) {
		return poly.Rat{}, true
	}
	tolerance := rounding
	if math.Abs(z-y) < near*b.units()[v] {
		tolerance = roughly // two wells that have just parted are about symmetric around where they met
	}
	sum := poly.Simplest(y+z, tolerance*math.Abs(z-y))
	return sum, sum.BitLen() <= shortBits
}
