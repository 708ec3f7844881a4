package separate

import (
	"maps"
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/follower"
	"github.com/blv-lang/blv/runtime/internal/infer"
	"github.com/blv-lang/blv/runtime/internal/statement"
)

// radial keeps the rival's place in an ellipsoid of constant shape, whose centre and size the leader
// moves. Where the radius is linear that is feasible everywhere, and otherwise it drifts but little.
func (g group) radial(rival follower.Rival, z statement.Point) (extension, bool) {
	active := g.active(rival.Point.Floats())
	if len(active) != 1 || active[0].Equality || !g.isControlled(g.Constraints[active[0].Index]) {
		return extension{}, false
	}
	constraint := g.Constraints[active[0].Index].Poly
	centre, isEllipsoid := g.centreOf(constraint)
	room := constraint.Substitute(centre)
	if !isEllipsoid || z.Value(room).Sign() <= 0 {
		return extension{}, false
	}
	e := extension{kind: "radial", q: g.constants(z)}
	// The reply is a little inside, so that its rounding cannot take it out.
	inside, growth := poly.Int(1).Sub(poly.FromFloat(0x1p-38)), g.growth(room, z)
	rates := map[int]poly.Rat{}
	for _, v := range g.Variables {
		offset := rival.Point[v].Sub(rival.Point.Value(centre[v]))
		e.q[v] = centre[v].Add(growth.Scale(short(offset.Mul(inside).Quo(z.Value(growth)).Float(), 0x1p-42*math.Abs(offset.Quo(z.Value(growth)).Float()))))
		rates[v] = shortened(-offset.Quo(z.Value(room)).Float() / 2)
	}
	if _, remainder := room.Divide(growth.Pow(2)); !remainder.IsZero() {
		e.drifts = []drift{{constraint, rates, shortened(active[0].Multiplier)}}
	}
	return e, true
}

// centreOf returns where a constraint is greatest, if it is a quadratic in the group's variables with a constant, definite Hessian.
func (g group) centreOf(constraint poly.Poly) (centre infer.Reply, is bool) {
	curved := constraint.Filter(func(m poly.Monomial) bool {
		return poly.FromTerms([]poly.Term{{Coefficient: poly.Int(1), Monomial: m}}).DegreeIn(g.Has) > 1
	})
	squares, _, concave := exact.Squares(curved.Neg())
	if !concave || len(squares) != len(g.Variables) || curved.DegreeIn(func(v int) bool { return !g.Has(v) }) > 0 {
		return nil, false
	}
	centre = infer.Reply{}
	gradient := exact.Gradient(constraint, g.Has)
	for _, v := range g.Variables {
		row := gradient[v].Substitute(centre)
		image := map[int]poly.Poly{v: poly.Var(v).Sub(row.Scale(row.Coefficient(poly.Power(v, 1)).Inv()))}
		for w := range centre {
			centre[w] = centre[w].Substitute(image)
		}
		maps.Copy(centre, image)
	}
	return centre, true
}

// growth returns a polynomial in proportion to the square root of room: exactly if that is one, and otherwise to first order at a point.
func (g group) growth(room poly.Poly, at statement.Point) poly.Poly {
	if room.Degree() > 0 {
		if _, factors := room.Factors(); !slices.ContainsFunc(factors, func(f poly.Factor) bool { return f.Power%2 == 1 }) {
			root := poly.Const(poly.Int(1))
			for _, f := range factors {
				root = root.Mul(f.Base.Pow(f.Power / 2))
			}
			return root
		}
	}
	return g.tangent(room, at).Add(poly.Const(shortened(at.Value(room).Float())))
}
