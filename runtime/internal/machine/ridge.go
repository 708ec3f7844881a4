package machine

import (
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/scaled"
	"github.com/blv-lang/blv/runtime/internal/system"
)

// ridge is a constraint whose gradient is rate·normal for a constant normal, as
// every constraint on a single variable is. Once the rate has a sign, it is
// locally a half space, and needs no multiplier. That matters where the rate can
// vanish, since a Fritz John multiplier would there admit every y.
type ridge struct {
	normal vector
	// The rate is the product of a factor that is free of y, and the rest.
	rate, common, rest poly.Poly
}

func (m *Machine) findRidges(g *group) {
	for k, j := range g.Constraints {
		if g.kkt || g.normals[k] != nil {
			continue
		}
		gradient := g.gradients[k]
		r := ridge{normal: make(vector, len(gradient)), rate: gradient[slices.IndexFunc(gradient, func(p poly.Poly) bool { return !p.IsZero() })]}
		lead, parallel := r.rate.Terms()[0], true
		for i, component := range gradient {
			r.normal[i] = component.Coefficient(lead.Monomial).Quo(lead.Coefficient)
			parallel = parallel && component.Equal(r.rate.Scale(r.normal[i]))
		}
		if parallel {
			r.common = m.commonFactor(r.rate)
			r.rest, _ = r.rate.Divide(r.common)
			m.ridges[j] = r
		}
	}
}

// commonFactor returns the factors of p that are free of y, or 1 if they would take long to find.
func (m *Machine) commonFactor(p poly.Poly) poly.Poly {
	const mostTerms = 60
	if p.DegreeIn(m.IsFollower) == 0 {
		return p
	}
	common := poly.Const(poly.Int(1))
	if len(p.Terms()) > mostTerms {
		return common
	}
	_, factors := p.Factors()
	for _, f := range factors {
		if f.Base.DegreeIn(m.IsFollower) == 0 {
			common = common.Mul(f.Base.Pow(f.Power))
		}
	}
	return common
}

// Slants returns the ways in which lower constraint j can be active, if it is a ridge.
func (m *Machine) Slants(j int) []Activity {
	if _, isRidge := m.ridges[j]; !isRidge {
		return nil
	}
	return slices.DeleteFunc([]Activity{Rising, Falling, Flat, Idle}, func(a Activity) bool { return m.rateRow(j, a).Poly.Degree() == 0 })
}

// SlantAt decides a ridge that is active at a point, where its gradient may be known to vanish.
func (m *Machine) SlantAt(j int, point []float64, vanishes bool) Activity {
	r := m.ridges[j]
	share := func(exact poly.Poly) float64 {
		p := scaled.Round(exact)
		return math.Abs(p.At(point)) / (p.SizeAt(point) + p.Norm())
	}
	switch {
	case vanishes && share(r.common) < share(r.rest):
		return Idle
	case vanishes:
		return Flat
	case scaled.Round(r.rate).At(point) > 0:
		return Rising
	}
	return Falling
}

// KeptWith returns the multiplier variables that are normalised together with lower constraint j's.
func (m *Machine) KeptWith(j int) []int {
	return m.groups[slices.IndexFunc(m.groups, func(g group) bool { return slices.Contains(g.Constraints, j) })].kept
}

// rateRow returns the decision on a ridge's rate.
func (m *Machine) rateRow(j int, activity Activity) system.Row {
	r, row := m.ridges[j], system.Row{Name: "slope of " + m.LowerName(j), Relation: system.Positive, Slope: true}
	switch activity {
	case Rising:
		row.Poly = r.rate
	case Falling:
		row.Poly = r.rate.Neg()
	case Flat:
		row.Poly, row.Relation = r.rest, system.Zero
	default:
		row.Poly, row.Relation = r.common, system.Zero
	}
	return row
}

// confine cuts the cone down to the directions that an active ridge is sure to allow.
func (m *Machine) confine(allowed *cone, j int, activity Activity) {
	r, equality := m.ridges[j], m.Lower.Constraints[j].Equality
	switch activity {
	case Rising:
		allowed.cut(r.normal, equality)
	case Falling:
		allowed.cut(r.normal.times(poly.Int(-1)), equality)
	case Flat:
		allowed.cut(r.normal, true)
	default: // g does not depend on y here
	}
}
