package separate

import (
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/infer"
	"github.com/blv-lang/blv/runtime/internal/statement"
)

// mirror reflects y, where the rival is about its mirror image. Two symmetric
// wells move together as the leader does, so one such cut compares them
// everywhere, where each constant rival removes only a sliver.
func (g group) mirror(point, rival statement.Point, gain float64) (extension, bool) {
	const moved = 1e-6
	e, image := extension{kind: "mirror", q: infer.Reply{}}, slices.Clone(point)
	for _, v := range g.Variables {
		if y, z := point[v].Float(), rival[v].Float(); math.Abs(z-y) > moved*g.Units[v] {
			if sum, found := g.axisOfSymmetry(v, y, z); found {
				e.q[v], image[v] = poly.Const(sum).Sub(poly.Var(v)), sum.Sub(point[v])
			}
		}
	}
	if len(e.q) == 0 || !(gain > 0) || point.Value(g.Objective).Sub(image.Value(g.Objective)).Float() < gain/2 {
		return e, false
	}
	return e, !slices.ContainsFunc(g.Constraints, func(c statement.Constraint) bool {
		reflected := c.Poly.Substitute(e.q)
		isKept := slices.ContainsFunc(g.Constraints, func(d statement.Constraint) bool { return d.Equality == c.Equality && reflected.Equal(d.Poly) })
		return !isKept && (c.Equality || image.Value(c.Poly).Sign() <= 0)
	})
}

// axisOfSymmetry returns twice a point of symmetry between y and z: the middle of the range, or a short fraction.
func (g group) axisOfSymmetry(v int, y, z float64) (poly.Rat, bool) {
	const roughly, rounding, near, shortBits = 0.05, 1e-9, 0.1, 12
	if r := g.Box[v]; r.Bounded() && math.Abs(y+z-r.Lo-r.Hi) < roughly*math.Abs(z-y) {
		return poly.Simplest(r.Lo+r.Hi, rounding*r.Width()), true
	}
	if math.Abs(y+z) < roughly*math.Abs(z-y) {
		return poly.Rat{}, true
	}
	tolerance := rounding
	if math.Abs(z-y) < near*g.Units[v] {
		tolerance = roughly // two wells that have just parted are about symmetric around where they met
	}
	sum := poly.Simplest(y+z, tolerance*math.Abs(z-y))
	return sum, sum.Sub(sum.Floor()).BitLen() <= shortBits
}
