package separate

import (
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/contact"
	"github.com/blv-lang/blv/runtime/internal/derive"
	"github.com/blv-lang/blv/runtime/internal/follower"
	"github.com/blv-lang/blv/runtime/internal/infer"
	"github.com/blv-lang/blv/runtime/internal/optimality"
	"github.com/blv-lang/blv/runtime/internal/statement"
)

// local lets the rival follow its active constraints as the leader moves. At a degenerate
// vertex, each choice of independent constraints is feasible for different moves, so several are returned.
func (g group) local(rival follower.Rival, z statement.Point) (found []extension) {
	const mostChoices = 6
	active := g.active(rival.Point.Floats())
	for first := range min(max(len(active), 1), mostChoices) {
		order := slices.Concat(active[first:], active[:first])
		e := g.follow(order, g.constants(z), z, rival.Gain)
		if !slices.ContainsFunc(found, func(other extension) bool { return maps.EqualFunc(e.q, other.q, poly.Poly.Equal) }) {
			found = append(found, e)
		}
		if len(active) <= len(g.Variables) && len(g.pivots(active)) == len(active) {
			break
		}
	}
	return found
}

// straightened returns the group with each equality of a max or min replaced by its sides, of which a rival can follow one exactly.
func (g group) straightened(at statement.Point) group {
	constraints, found := slices.Clone(g.Constraints), false
	for j := 1; j < len(constraints); j++ {
		if sides := derive.Corner(constraints[j-1].Poly, constraints[j].Poly); sides != nil && constraints[j].Equality && !constraints[j-1].Equality {
			if at.Value(sides[0]).Cmp(at.Value(sides[1])) < 0 {
				slices.Reverse(sides)
			}
			constraints[j-1].Poly, constraints[j].Poly, found = sides[0], sides[1], true
		}
	}
	if found {
		g.Group = contact.NewGroup(g.Domain, g.Variables, g.Objective, constraints)
	}
	return g
}

// active returns the contacts at a point, with their multipliers, the strongest first.
func (g group) active(point []float64) []contact.Contact {
	active := g.Within(point, contact.Touching)
	g.Balance(point, active)
	slices.SortStableFunc(active, func(a, b contact.Contact) int { return rank(b.Force > 0) - rank(a.Force > 0) })
	return active
}

func rank(first bool) int {
	if first {
		return 1
	}
	return 0
}

// follow builds q = start - Σ direction·g(x, start): a Newton step back onto the
// constraints. It is exact for those of constant gradient.
func (g group) follow(active []contact.Contact, start infer.Reply, z statement.Point, gain float64) extension {
	active = slices.Clone(active)
	slices.SortStableFunc(active, func(a, b contact.Contact) int { return rank(b.Equality) - rank(a.Equality) })
	e := extension{kind: "constant", q: maps.Clone(start)}
	var curved []statement.Constraint
	for _, d := range g.directions(active, z) {
		constraint := g.Constraints[d.contact.Index]
		residual := constraint.Poly.Substitute(start)
		if !optimality.HasConstantGradient(constraint, g.Has) {
			residual, curved = g.tangent(residual, z), append(curved, constraint)
			e.drifts = append(e.drifts, drift{constraint.Poly, d.rates, shortened(d.contact.Multiplier)})
			if !constraint.Equality && !g.isControlled(constraint) && residual.Degree() == 0 {
				residual = residual.Sub(poly.Const(g.clearance(d.contact, z.Value(constraint.Poly), gain)))
			}
		}
		for v, rate := range d.rates {
			e.q[v] = e.q[v].Sub(residual.Scale(rate))
		}
	}
	if !slices.ContainsFunc(curved, func(c statement.Constraint) bool {
		at := c.Poly.Substitute(e.q)
		return at.Degree() > 0 || at.Constant().Sign() < 0 || (c.Equality && !at.IsZero())
	}) {
		e.drifts = nil
	}
	for _, image := range e.q {
		if image.Degree() > 0 {
			e.kind = "local"
		}
	}
	return e
}

// clearance returns how far inside a curved constraint to aim, so that a rounded reply is feasible at little cost.
func (g group) clearance(c contact.Contact, value poly.Rat, gain float64) poly.Rat {
	const ofSize, ofGain = 1e-11, 1e-3
	if value.Sign() == 0 {
		return poly.Rat{}
	}
	return shortened(min(ofSize*g.Sizes[c.Index], ofGain*gain/c.Multiplier))
}

// tangent returns p's first-order model at the point, with short coefficients.
func (g group) tangent(p poly.Poly, point statement.Point) poly.Poly {
	terms := []poly.Poly{poly.Const(shortened(point.Value(p).Float()))}
	for _, v := range p.Variables() {
		at := short(point[v].Float(), 1e-10*g.Units[v])
		terms = append(terms, poly.Var(v).Sub(poly.Const(at)).Scale(shortened(point.Value(p.Derivative(v)).Float())))
	}
	return poly.Sum(terms...)
}

type direction struct {
	contact contact.Contact
	rates   map[int]poly.Rat
}

// pivot is an independent contact, with the variable that it moves.
type pivot struct{ contact, column int }

// pivots chooses as many of the contacts, in order, as are independent.
func (g group) pivots(active []contact.Contact) (chosen []pivot) {
	const independent = 1e-6
	var rows [][]float64
	for k, c := range active {
		row := slices.Clone(c.Normal)
		for r, earlier := range rows {
			floats.AddScaled(row, -row[chosen[r].column]/earlier[chosen[r].column], earlier)
		}
		column, size := -1, independent
		for i, entry := range row {
			if math.Abs(entry) > size {
				column, size = i, math.Abs(entry)
			}
		}
		if column >= 0 {
			rows, chosen = append(rows, row), append(chosen, pivot{k, column})
		}
	}
	return chosen
}

// directions inverts the Jacobian of the independent contacts, exactly.
func (g group) directions(active []contact.Contact, z statement.Point) (directions []direction) {
	chosen := g.pivots(active)
	jacobian := make([][]exact.Entry, len(chosen))
	for r, p := range chosen {
		gradient := exact.Gradient(g.Constraints[active[p.contact].Index].Poly, g.Has)
		for column, other := range chosen {
			derivative := gradient[g.Variables[other.column]]
			entry := z.Value(derivative)
			if derivative.Degree() > 0 {
				entry = shortened(entry.Float())
			}
			if entry.Sign() != 0 {
				jacobian[r] = append(jacobian[r], exact.Entry{Column: column, Value: entry})
			}
		}
	}
	for r, p := range chosen {
		targets := make([]poly.Rat, len(chosen))
		targets[r] = poly.Int(1)
		if rates, consistent := exact.Solve(jacobian, targets, make([]poly.Rat, len(chosen))); consistent {
			d := direction{active[p.contact], map[int]poly.Rat{}}
			for column, rate := range rates {
				d.rates[g.Variables[chosen[column].column]] = rate
			}
			directions = append(directions, d)
		}
	}
	return directions
}
