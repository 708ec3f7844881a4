// Package contact sees a minimization from one point, in floating point: which
// constraints are near, and with what forces they balance the objective's gradient.
// Branching, polishing and cuts all start from this.
package contact

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/domain"
	"github.com/blv-lang/blv/runtime/internal/qp"
	"github.com/blv-lang/blv/runtime/internal/scaled"
	"github.com/blv-lang/blv/runtime/internal/statement"
)

// Distances, in units.
const (
	// Touching is that within which a constraint counts as active at a polished point.
	Touching = 1e-7
	// Nearby is that within which it may be active at the solution that a point approximates.
	Nearby = 1e-4
)

// Group is some variables that move together, with the objective and the constraints that they meet.
type Group struct {
	domain.Domain
	Variables   []int
	Objective   poly.Poly // its terms in those variables
	Constraints []statement.Constraint
	// Size and Sizes are how much the objective and each constraint change with the variables.
	Size  float64
	Sizes []float64

	objective   scaled.Function
	constraints []scaled.Function
}

// NewGroup prepares a group of rising variables.
func NewGroup(d domain.Domain, variables []int, objective poly.Poly, constraints []statement.Constraint) *Group {
	g := &Group{Domain: d, Variables: variables, Constraints: constraints}
	g.Objective = objective.Filter(func(m poly.Monomial) bool { return exact.Mentions(m, g.Has) })
	g.objective, g.Size = scaled.NewFunction(g.Objective, g.Has), d.Variation(g.Objective, g.Has)
	for _, c := range constraints {
		g.constraints, g.Sizes = append(g.constraints, scaled.NewFunction(c.Poly, g.Has)), append(g.Sizes, d.Variation(c.Poly, g.Has))
	}
	return g
}

// Has reports whether a variable is one of the group's.
func (g *Group) Has(v int) bool {
	_, found := slices.BinarySearch(g.Variables, v)
	return found
}

// Cost returns the objective at a point.
func (g *Group) Cost(point []float64) float64 {
	value, _ := g.objective.At(point)
	return value
}

// Contact is a constraint seen from a point, in units.
type Contact struct {
	Index    int // in the group
	Equality bool
	Normal   []float64 // of length 1, or 0 where the gradient vanishes
	// Value is the constraint's, Length that of its gradient, and Distance their quotient.
	Value, Length, Distance float64
	// Force is the multiplier of the normal against the objective's gradient of length 1. Balance sets it and Multiplier.
	Force, Multiplier float64
}

// Touches reports whether the constraint is active.
func (c Contact) Touches() bool { return c.Equality || c.Distance <= Touching }

// Contacts returns one for each constraint.
func (g *Group) Contacts(point []float64) []Contact {
	const singular = 1e-8
	contacts := make([]Contact, len(g.Constraints))
	for j, f := range g.constraints {
		c := Contact{Index: j, Equality: g.Constraints[j].Equality, Normal: f.Gradient(point, g.Variables, g.Units)}
		c.Value, _ = f.At(point)
		c.Length = floats.Norm(c.Normal, 2)
		if c.Distance = c.Value / max(c.Length, singular*g.Sizes[j], math.SmallestNonzeroFloat32); c.Length > singular*g.Sizes[j] {
			floats.Scale(1/c.Length, c.Normal)
		} else {
			clear(c.Normal)
		}
		contacts[j] = c
	}
	return contacts
}

// Within returns the contacts of the equalities, and of the inequalities within a distance.
func (g *Group) Within(point []float64, distance float64) []Contact {
	return slices.DeleteFunc(g.Contacts(point), func(c Contact) bool { return !c.Equality && !(c.Distance <= distance) })
}

// Balance fits the objective's gradient with the contacts' normals, preferring
// near constraints, and returns the share of it that is left over.
func (g *Group) Balance(point []float64, contacts []Contact) float64 {
	const nearness, flat = 1e-4, 1e-9
	slope := g.objective.Gradient(point, g.Variables, g.Units)
	size := max(floats.Norm(slope, 2), flat*g.Size, math.SmallestNonzeroFloat32)
	floats.Scale(1/size, slope)
	normals, costs, free := make([][]float64, len(contacts)), make([]float64, len(contacts)), make([]bool, len(contacts))
	for k, c := range contacts {
		if normals[k], free[k] = c.Normal, c.Equality; !c.Touches() {
			costs[k] = nearness * min(c.Distance, 10)
		}
	}
	for k, force := range qp.Fit(slope, normals, costs, free) {
		floats.AddScaled(slope, -force, normals[k])
		if contacts[k].Force = force; force != 0 && contacts[k].Length > 0 {
			contacts[k].Multiplier = force * size / contacts[k].Length
		}
	}
	return floats.Norm(slope, 2)
}
