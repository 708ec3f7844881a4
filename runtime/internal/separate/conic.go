package separate

import (
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/derive"
	"github.com/blv-lang/blv/runtime/internal/statement"
)

// squares is a sum of them: a constraint at q that holds everywhere.
type squares []exact.Square

func (s squares) sum() (sum poly.Poly) {
	for _, square := range s {
		sum = sum.Add(square.Base.Pow(2).Scale(square.Weight))
	}
	return sum
}

// evidence returns the squares that add up to p, or nil.
func evidence(known []squares, p poly.Poly) squares {
	if i := slices.IndexFunc(known, func(s squares) bool { return s.sum().Equal(p) }); i >= 0 {
		return known[i]
	}
	return nil
}

// conic keeps the rival in place, and puts for each norm √Q the polynomial (Q + ρ²)/2ρ,
// which touches it where it is ρ and is never less. So the reply is feasible wherever the leader moves.
func (g group) conic(z statement.Point) (e extension, found bool) {
	e = extension{kind: "conic", q: g.constants(z)}
	var apexes []int
	for _, c := range g.Constraints {
		cone := derive.ConeIn(c.Poly, false)
		if cone == nil || c.Equality || !g.Has(cone.Apex) || slices.Contains(apexes, cone.Apex) {
			continue
		}
		apexes = append(apexes, cone.Apex)
		var legs squares
		for _, leg := range cone.Legs {
			legs = append(legs, exact.Square{Weight: leg.Weight, Base: leg.Base.Substitute(e.q)})
		}
		length, radius := legs.sum(), shortened(cone.Length(z.Value))
		if radius.Sign() == 0 {
			if !length.IsZero() {
				return e, false
			}
			e.q[cone.Apex] = poly.Poly{}
			continue
		}
		half, touching := radius.Add(radius).Inv(), poly.Const(radius.Pow(2))
		e.q[cone.Apex] = length.Add(touching).Scale(half)
		if length.Degree() > 0 {
			majorant := squares{{Weight: half, Base: poly.Const(radius)}}
			for _, leg := range legs {
				majorant = append(majorant, exact.Square{Weight: leg.Weight.Mul(half), Base: leg.Base})
			}
			excess := squares{{Weight: c.Poly.Coefficient(poly.Power(cone.Apex, 2)), Base: length.Sub(touching).Scale(half)}}
			e.evident, found = append(e.evident, majorant, excess), true
		}
	}
	return e, found
}
