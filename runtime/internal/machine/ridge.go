package machine

import (
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/system"
)

// ridge is a constraint whose gradient is rate·normal for a constant normal, as
// every constraint on a single variable is. Once the rate has a sign, it is
// locally a half space, and needs no multiplier. That matters where the rate can
// vanish, since a Fritz John multiplier would there admit every y.
type ridge struct {
	normal vector
	rate   poly.Poly
}

func (m *Machine) findRidges(g *group) {
	for k, j := range g.Constraints {
		if g.kkt || g.normals[k] != nil {
			continue
		}
		gradient := g.gradients[k]
		r := ridge{make(vector, len(gradient)), gradient[slices.IndexFunc(gradient, func(p poly.Poly) bool { return !p.IsZero() })]}
		lead, parallel := r.rate.Terms()[0], true
		for i, component := range gradient {
			r.normal[i] = component.Coefficient(lead.Monomial).Quo(lead.Coefficient)
			parallel = parallel && component.Equal(r.rate.Scale(r.normal[i]))
		}
		if parallel {
			m.ridges[j] = r
		}
	}
}

// Rate returns the factor of lower constraint j's gradient that varies, if its direction is constant.
func (m *Machine) Rate(j int) (poly.Poly, bool) {
	r, isRidge := m.ridges[j]
	return r.rate, isRidge
}

// KeptWith returns the multiplier variables that are normalised together with lower constraint j's.
func (m *Machine) KeptWith(j int) []int {
	return m.groups[slices.IndexFunc(m.groups, func(g group) bool { return slices.Contains(g.Constraints, j) })].kept
}

// rateRow returns the decision on a ridge's rate.
func (m *Machine) rateRow(j int, activity Activity) system.Row {
	row := system.Row{Name: "slope of " + m.LowerName(j), Poly: m.ridges[j].rate, Relation: system.Positive, Slope: true}
	if activity == Falling {
		row.Poly = row.Poly.Neg()
	}
	if activity == Flat {
		row.Relation = system.Zero
	}
	return row
}

// confine cuts the cone down to the directions that an active ridge is sure to allow.
func (m *Machine) confine(allowed *cone, j int, activity Activity) {
	r, equality := m.ridges[j], m.Lower.Constraints[j].Equality
	switch {
	case activity == Rising:
		allowed.cut(r.normal, equality)
	case activity == Falling:
		allowed.cut(r.normal.times(poly.Int(-1)), equality)
	case r.rate.DegreeIn(m.IsFollower) > 0: // otherwise g does not depend on y here
		allowed.cut(r.normal, true)
	}
}
