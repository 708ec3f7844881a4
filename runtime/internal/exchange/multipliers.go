package exchange

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/blv-lang/blv/runtime/internal/qp"
)

// touching is the distance, in the variables' units, within which a constraint counts as active at a polished point.
const touching = 1e-7

// contact is a lower constraint seen from a point, in scaled variables.
type contact struct {
	index    int
	equality bool
	normal   []float64 // of length 1, or 0 where the gradient vanishes
	length   float64   // of the gradient
	distance float64
	// force is the multiplier of the unit normal against the unit gradient of f.
	force, multiplier float64
}

func (c contact) touches() bool { return c.equality || c.distance <= touching }

func (c contact) isSingular() bool { return floats.Norm(c.normal, 1) == 0 }

// gradient returns p's gradient in a group's scaled variables.
func (b *Bilevel) gradient(add func(gradient, point []float64, weight float64), point []float64, variables []int) []float64 {
	full, gradient := make([]float64, len(point)), make([]float64, len(variables))
	add(full, point, 1)
	for i, v := range variables {
		gradient[i] = full[v] * b.units()[v]
	}
	return gradient
}

func (b *Bilevel) contacts(group int, point []float64) []contact {
	const singular = 1e-8
	g := b.Groups[group]
	contacts := make([]contact, len(g.Constraints))
	for k, j := range g.Constraints {
		c := contact{index: j, equality: b.Lower.Constraints[j].Equality, normal: b.gradient(b.constraints[j].AddGradient, point, g.Variables)}
		c.length = floats.Norm(c.normal, 2)
		c.distance = b.constraints[j].At(point) / max(c.length, singular*b.sizes[j], math.SmallestNonzeroFloat32)
		if c.length > singular*b.sizes[j] {
			floats.Scale(1/c.length, c.normal)
		} else {
			clear(c.normal)
		}
		contacts[k] = c
	}
	return contacts
}

// balance fits ∇f with the contacts' normals, preferring near constraints, and
// returns the share of ∇f that is left over.
func (b *Bilevel) balance(group int, point []float64, contacts []contact) float64 {
	const nearness, flat = 1e-4, 1e-9
	slope := b.gradient(b.objective.AddGradient, point, b.Groups[group].Variables)
	size := max(floats.Norm(slope, 2), flat*b.objective.SizeAt(point), math.SmallestNonzeroFloat32)
	floats.Scale(1/size, slope)
	normals, costs, free := make([][]float64, len(contacts)), make([]float64, len(contacts)), make([]bool, len(contacts))
	for k, c := range contacts {
		normals[k], free[k] = c.normal, c.equality
		if !c.touches() {
			costs[k] = nearness * min(c.distance, 10)
		}
	}
	for k, force := range qp.Fit(slope, normals, costs, free) {
		floats.AddScaled(slope, -force, normals[k])
		if contacts[k].force = force; force != 0 {
			contacts[k].multiplier = force * size / contacts[k].length
		}
	}
	return floats.Norm(slope, 2)
}

// isNearSingular reports whether an active constraint's gradient nearly vanishes, or nearly cancels with the others'.
func (b *Bilevel) isNearSingular(point []float64) bool {
	const nearly = 1e-4
	for group := range b.Groups {
		active := slices.DeleteFunc(b.contacts(group, point), func(c contact) bool {
			return !c.touches() && b.constraints[c.index].At(point) > nearly*nearly*b.sizes[c.index]
		})
		b.balance(group, point, active)
		if slices.ContainsFunc(active, func(c contact) bool { return c.length < nearly*b.sizes[c.index] || math.Abs(c.force) > 1/nearly }) {
			return true
		}
	}
	return false
}
