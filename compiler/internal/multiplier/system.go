package multiplier

import (
	"slices"

	"github.com/blv-lang/blv/compiler/internal/algebra"
	"github.com/blv-lang/blv/compiler/internal/sign"
	"github.com/blv-lang/blv/compiler/internal/work"
	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// mostEntries bounds the size of W.
const mostEntries = 20_000

// system is the equation W·G = diag(d) for one group. Its constraints and
// variables are numbered within the group.
type system struct {
	meter       *work.Meter
	region      *sign.Region // where signs are proved
	roles       algebra.Roles
	constraints []poly.Poly
	gradients   [][]poly.Poly // of each constraint
	objective   []poly.Poly   // the gradient of f
	scope       []int         // the variables and parameters in the constraints
	fields      *fields
	cone        *sign.Cone
	// squares lets a row's denominator come from the program (4.2), and method says whether one did.
	squares bool
	method  string
}

// newSystem returns nil if W would be too large to write down.
func (p *pass) newSystem(meter *work.Meter, g *bytecode.Group, region *sign.Region) *system {
	if len(g.Constraints)*(len(g.Variables)+len(g.Constraints)) > mostEntries {
		return nil
	}
	s := &system{meter: meter, region: region, roles: p.roles, method: byElimination}
	for _, y := range g.Variables {
		s.objective = append(s.objective, p.follower.Gradient[y])
	}
	for _, j := range g.Constraints {
		c := p.follower.Constraints[j].Poly
		slopes := exact.Gradient(c, algebra.IsUnknown)
		gradient := make([]poly.Poly, len(g.Variables))
		for i, y := range g.Variables {
			gradient[i] = slopes[y]
		}
		s.constraints, s.gradients = append(s.constraints, c), append(s.gradients, gradient)
		s.scope = append(s.scope, c.Variables()...)
	}
	slices.Sort(s.scope)
	s.scope = slices.Compact(s.scope)
	s.fields = newFields(s)
	return s
}

func (s *system) signs() *sign.Cone {
	if s.cone == nil {
		s.cone = s.region.Cone(s.meter, s.scope)
	}
	return s.cone
}

func (s *system) dot(a, b []poly.Poly) poly.Poly {
	var terms []poly.Poly
	for i := range b {
		if !a[i].IsZero() && !b[i].IsZero() {
			terms = append(terms, s.meter.Mul(a[i], b[i]))
		}
	}
	return poly.Sum(terms...)
}

// complete returns the row of W for constraint j that starts with field and has
// denominator d. Each further entry is a quotient that clears its own column.
func (s *system) complete(j int, field []poly.Poly, d poly.Poly) []poly.Poly {
	row := slices.Clone(field)
	for l, g := range s.constraints {
		excess := s.dot(field, s.gradients[l]).Neg()
		if l == j {
			excess = excess.Add(d)
		}
		entry, _ := s.meter.Divide(excess, g)
		row = append(row, entry)
	}
	return row
}

// column returns entry l of row·G.
func (s *system) column(row []poly.Poly, l int) poly.Poly {
	return s.dot(row, s.gradients[l]).Add(s.meter.Mul(row[len(s.objective)+l], s.constraints[l]))
}

// verified is the one way to make a multiplier. It multiplies the row into G,
// and reports whether that is zero but for a nonzero d in column j.
func (s *system) verified(j int, row []poly.Poly) (bytecode.Multiplier, bool) {
	m := bytecode.Multiplier{W: row, D: s.column(row, j), Phi: s.dot(row, s.objective), Why: unproved}
	for l := range s.constraints {
		if l != j && !s.column(row, l).IsZero() {
			return m, false
		}
	}
	return m, !m.D.IsZero() && !s.meter.Spent()
}

// withSign proves what it can of m's denominator, and negates the row if that is nonpositive.
func (s *system) withSign(m bytecode.Multiplier) bytecode.Multiplier {
	for _, want := range []bytecode.Sign{bytecode.Positive, bytecode.Nonnegative} {
		for _, candidate := range []bytecode.Multiplier{m, negated(m)} {
			if why, proved := s.region.Proves(s.meter, candidate.D, want); proved {
				candidate.Sign, candidate.Why = want, why
				return candidate
			}
		}
	}
	return m
}

func negated(m bytecode.Multiplier) bytecode.Multiplier {
	m.W, m.D, m.Phi = slices.Clone(m.W), m.D.Neg(), m.Phi.Neg()
	for i := range m.W {
		m.W[i] = m.W[i].Neg()
	}
	return m
}
