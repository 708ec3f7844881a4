package search

import (
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/derive"
	"github.com/blv-lang/blv/runtime/internal/infer"
	"github.com/blv-lang/blv/runtime/internal/optimality"
	"github.com/blv-lang/blv/runtime/internal/piece"
	"github.com/blv-lang/blv/runtime/internal/statement"
)

// tightCones returns, by constraint, that a follower's norm is no more than it must be. Fritz John's
// conditions on all the variables together do not say so where another norm is 0.
func (s *shared) tightCones(groups []optimality.Group) map[int]*infer.Fact {
	tight := map[int]*infer.Fact{}
	for _, g := range groups {
		for _, j := range g.Normalised {
			if cone := derive.ConeOf(s.theory.Constraint(j)); cone != nil {
				tight[j] = cone.Tight(s.theory.Statement().Constraints[j].Owner)
			}
		}
	}
	return tight
}

// touchCones adds tangents of each cone that the relaxation's solution lies outside,
// there and at the best point, and returns how many cones those are.
func (v *visit) touchCones() (added int) {
	const bits, outside = 40, 1e-8
	var points []statement.Point
	for _, row := range slices.Clone(v.Rows) {
		cone := row.Cone()
		if cone == nil {
			continue
		}
		if points == nil {
			if points = []statement.Point{pointOf(v.probes[0])}; v.best != nil && v.best.Point != nil && v.best != v.touched {
				points = append(points, slices.Concat(pointOf(v.best.Point.Floats()), points[0][len(v.best.Point):]))
			}
		}
		if cone.Length(points[0].Value)-v.probes[0][cone.Apex] <= outside*v.Units[cone.Apex] {
			continue
		}
		sign := v.Nonnegative(poly.Var(cone.Apex))
		if sign == nil {
			continue
		}
		for _, point := range points {
			v.Require(piece.Row{Fact: cone.Tangent(sign, point.Value, bits), Name: "tangent", Fleeting: true})
		}
		v.touched, added = v.best, added+1
	}
	return added
}
