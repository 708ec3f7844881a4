package machine

import (
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/scaled"
	"github.com/blv-lang/blv/runtime/internal/system"
)

// group is a bytecode.Group with its derivatives in its own variables.
type group struct {
	bytecode.Group
	slope     []poly.Poly   // ∇f
	gradients [][]poly.Poly // ∇g, for each constraint
	normals   []vector      // the same where it is constant, else nil
	kkt       bool          // KKT multipliers are assumed: by the article, or by a use of dual()
	kept      []int         // the variables that the machine added for it
}

func (m *Machine) newGroup(of bytecode.Group) group {
	g := group{Group: of, slope: Gradient(m.Lower.Objective, of.Variables), kkt: m.article}
	for _, j := range of.Constraints {
		gradient := Gradient(m.Lower.Constraints[j].Poly, of.Variables)
		g.gradients = append(g.gradients, gradient)
		g.normals = append(g.normals, Constants(gradient))
		g.kkt = g.kkt || m.multiplier[j] >= 0
	}
	m.keepMultipliers(&g)
	m.findRidges(&g)
	return g
}

// Gradient returns p's derivatives in the variables.
func Gradient(p poly.Poly, variables []int) []poly.Poly {
	gradient := make([]poly.Poly, len(variables))
	for i, v := range variables {
		gradient[i] = p.Derivative(v)
	}
	return gradient
}

// Constants returns the polynomials' values if all are constant, else nil.
func Constants(ps []poly.Poly) []poly.Rat {
	values := make([]poly.Rat, len(ps))
	for i, p := range ps {
		if p.Degree() > 0 {
			return nil
		}
		values[i] = p.Constant()
	}
	return values
}

// keepMultipliers gives a variable to each multiplier that linear algebra cannot
// remove. Removing one loses its complementarity, which only a split restores.
func (m *Machine) keepMultipliers(g *group) {
	keepAll := m.article && len(g.Multipliers) == 0
	for k, j := range g.Constraints {
		if (g.normals[k] == nil || keepAll) && m.multiplier[j] < 0 {
			m.multiplier[j] = len(m.Names)
			g.kept = append(g.kept, len(m.Names))
			m.Names = append(m.Names, "mu_"+m.LowerName(j))
		}
	}
}

// Calibrate scales the kept multipliers, given each polynomial's size in a group's variables.
func (m *Machine) Calibrate(size func(p poly.Poly, variables []int) float64) {
	for _, g := range m.groups {
		for _, j := range g.Constraints {
			if m.multiplier[j] < len(m.Variables) {
				continue
			}
			ratio := size(m.Lower.Objective, g.Variables) / size(m.Lower.Constraints[j].Poly, g.Variables)
			if ratio > 1e-300 && ratio < 1e300 {
				m.weight[j] = poly.FromFloat(math.Exp2(math.Round(math.Log2(ratio))))
			}
		}
	}
}

// stationary returns necessary conditions for the group's variables to minimize f.
//
// They are Fritz John's, so no constraint qualification is assumed. Kept
// multipliers μ are normalised by μ₀ + Σμ = 1, which also bounds them. With
// s = μ₀∇f - Σμ∇g, the constraints of constant gradient need no multipliers:
// by Farkas's lemma s·d ≥ 0 along every direction d that they allow.
// Where KKT multipliers are assumed, μ₀ = 1 instead.
func (m *Machine) stationary(g *group, activity []Activity) []system.Row {
	rows, leading := m.multiplierRows(g, activity)
	s := make([]poly.Poly, len(g.Variables))
	for i, slope := range g.slope {
		s[i] = leading.Mul(slope)
	}
	var curved []int
	for k, j := range g.Constraints {
		if m.multiplier[j] < 0 || !activity[j].hasForce() {
			continue
		}
		if m.Lower.Constraints[j].Equality && activity[j] == Open {
			return rows // the multiplier has no sign yet, so it cannot be normalised
		}
		curved = append(curved, k)
		for i, gradient := range g.gradients[k] {
			s[i] = s[i].Sub(m.force(j, activity[j]).Mul(gradient))
		}
	}
	allowed := m.directions(g, activity)
	for _, line := range allowed.lines {
		rows = append(rows, system.Row{Name: "stationarity", Poly: line.along(s), Relation: system.Zero})
	}
	for _, ray := range allowed.rays {
		rows = append(rows, system.Row{Name: "sign of a multiplier", Poly: ray.along(s)})
	}
	return append(rows, g.secondOrder(s, allowed.lines, curved)...)
}

// force returns the multiplier of constraint j.
func (m *Machine) force(j int, activity Activity) poly.Poly {
	force := poly.Var(m.multiplier[j]).Scale(m.weight[j])
	if activity == Pulled {
		return force.Neg()
	}
	return force
}

// multiplierRows returns the signs and complementarity of the multipliers that are variables, and μ₀.
func (m *Machine) multiplierRows(g *group, activity []Activity) (rows []system.Row, leading poly.Poly) {
	leading = poly.Const(poly.Int(1))
	for _, j := range g.Constraints {
		if m.multiplier[j] < 0 {
			continue
		}
		c, mu := m.Lower.Constraints[j], poly.Var(m.multiplier[j])
		sign := system.Row{Name: "sign for " + m.LowerName(j), Poly: mu}
		if activity[j] >= Rising {
			rows = append(rows, m.rateRow(j, activity[j]))
		}
		switch {
		case !activity[j].hasForce():
			sign.Relation = system.Zero
		case c.Equality && g.kkt:
			continue
		case !c.Equality && activity[j] == Open:
			rows = append(rows, system.Row{Name: "complementarity of " + m.LowerName(j), Poly: mu.Mul(c.Poly), Relation: system.Zero, Use: m.complementarityUse()})
		}
		rows = append(rows, sign)
		if !g.kkt {
			leading = leading.Sub(mu)
		}
	}
	return append(rows, system.Row{Name: "Fritz John normalisation", Poly: leading}), leading
}

// complementarityUse lets the search, which can split on complementarity, do that instead of raising the order.
func (m *Machine) complementarityUse() scaled.Use {
	if m.article {
		return scaled.Required
	}
	return scaled.Optional
}

// directions returns the cone that the constraints with no multiplier variable allow, unless they are slack.
func (m *Machine) directions(g *group, activity []Activity) *cone {
	allowed := space(len(g.Variables))
	for _, j := range g.Constraints {
		if activity[j] >= Rising {
			m.confine(allowed, j, activity[j])
		}
	}
	for _, wanted := range []Activity{Active, Open} {
		for k, j := range g.Constraints {
			if m.multiplier[j] < 0 && activity[j] == wanted {
				allowed.cut(g.normals[k], m.Lower.Constraints[j].Equality)
			}
		}
	}
	return allowed
}

// secondOrder says that the Lagrangian does not curve down along directions in
// which the follower can move both ways. It spares a cut for every local maximum.
func (g *group) secondOrder(s []poly.Poly, lines []vector, curved []int) []system.Row {
	const mostPaired, mostTerms = 4, 40 // of a curved constraint's gradient, whose square multiplies the row
	var rows []system.Row
	add := func(direction []poly.Poly, use scaled.Use) {
		var terms []poly.Poly
		for i, component := range s {
			for k, v := range g.Variables {
				if !direction[i].IsZero() && !direction[k].IsZero() {
					terms = append(terms, component.Derivative(v).Mul(direction[i]).Mul(direction[k]))
				}
			}
		}
		rows = append(rows, system.Row{Name: "second order", Poly: poly.Sum(terms...), Use: use})
	}
	one := poly.Const(poly.Int(1))
	for i, a := range lines {
		if len(curved) == 0 {
			add(combine(one, a, poly.Poly{}, a), scaled.Required)
		}
		for _, b := range lines[:i] {
			switch {
			case len(lines) > mostPaired:
			case len(curved) == 0:
				add(combine(one, a, one, b), scaled.Optional)
				add(combine(one, a, one.Neg(), b), scaled.Optional)
			case len(curved) == 1 && len(lines) == 2 && len(a.along(g.gradients[curved[0]]).Terms()) <= mostTerms:
				// This is tangent to the one curved constraint, and zero where that is singular.
				normal := g.gradients[curved[0]]
				add(combine(b.along(normal), a, a.along(normal).Neg(), b), scaled.Optional)
			}
		}
	}
	return slices.DeleteFunc(rows, func(row system.Row) bool { return row.Poly.IsZero() })
}

// combine returns p·a + q·b.
func combine(p poly.Poly, a vector, q poly.Poly, b vector) []poly.Poly {
	sum := make([]poly.Poly, len(a))
	for i := range sum {
		sum[i] = p.Scale(a[i]).Add(q.Scale(b[i]))
	}
	return sum
}

// SetMultipliers writes KKT multipliers, one for each lower constraint, into the point's multiplier variables.
func (m *Machine) SetMultipliers(point, multipliers []float64) {
	for _, g := range m.groups {
		total := 1.0
		for _, j := range g.Constraints {
			if v := m.multiplier[j]; v >= 0 {
				point[v] = multipliers[j] / m.weight[j].Float()
				total += math.Abs(point[v])
			}
		}
		for _, v := range g.kept {
			if !g.kkt {
				point[v] = math.Abs(point[v]) / total
			}
		}
	}
}

// LeadingMultipliers returns μ₀, the weight of f, for each group.
func (m *Machine) LeadingMultipliers() []poly.Poly {
	leading := make([]poly.Poly, len(m.groups))
	for i := range m.groups {
		_, leading[i] = m.multiplierRows(&m.groups[i], m.Root())
	}
	return leading
}
