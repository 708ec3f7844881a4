package exchange

import (
	"slices"

	"github.com/blv-lang/blv/runtime/internal/machine"
	"github.com/blv-lang/blv/runtime/internal/system"
)

// remnant is a constraint with the size that it has left in y, once x is fixed.
type remnant struct {
	contact
	size float64
}

// vanishing returns the constraints that have all but lost their dependence on y at the point's x, as
// x·g(y) ≥ 0 has at x = 1e-12. The follower's set jumps at a nearby x, so no error in x is harmless.
func (b *Bilevel) vanishing(point system.Point) (remnants []remnant) {
	const little = 1e-7
	for group, g := range b.Groups {
		for _, c := range b.contacts(group, point.Floats()) {
			if c.length > little*b.sizes[c.index] {
				continue
			}
			fixed, _ := b.fix(b.Lower.Constraints[c.index].Poly, point)
			if size := b.domain.Size(fixed, g.Variables); size > 0 && size < little*b.sizes[c.index] {
				remnants = append(remnants, remnant{c, size})
			}
		}
	}
	return remnants
}

// restsOnRounding reports whether a vanishing constraint fails at the point, however
// slightly, and moving y would not mend it. The follower's set may then be empty.
func (b *Bilevel) restsOnRounding(point system.Point) bool {
	const singular = 1e-4
	return slices.ContainsFunc(b.vanishing(point), func(c remnant) bool {
		written := b.Lower.Constraints[c.index]
		return c.length < singular*c.size && !machine.RowOf(written).HoldsFor(point.Value(written.Poly).Sign())
	})
}
