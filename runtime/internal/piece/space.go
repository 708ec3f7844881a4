package piece

import (
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/derive"
	"github.com/blv-lang/blv/runtime/internal/domain"
	"github.com/blv-lang/blv/runtime/internal/infer"
	"github.com/blv-lang/blv/runtime/internal/interval"
	"github.com/blv-lang/blv/runtime/internal/optimality"
	"github.com/blv-lang/blv/runtime/internal/scaled"
	"github.com/blv-lang/blv/runtime/internal/statement"
)

// Space is what all the systems of one search share. It does not change once the search has begun.
type Space struct {
	Theory *infer.Theory
	Pairs  []Pair
	// Multipliers are the variables of the optimality conditions.
	Multipliers []infer.Multiplier
	// Units has those of the domain, and 1 for each multiplier.
	Domain domain.Domain
	Units  []float64

	kinds      []kind
	objective  int // a variable that equals it
	definition *infer.Fact
}

type kind uint8

const (
	ordinary kind = iota
	priced        // a multiplier that is a variable of the statement
	normalised
	// hidden is a multiplier with no range. It is eliminated, and no view has it.
	hidden
	absent // from every row
)

// New returns the system of a theory's constraints.
func New(t *infer.Theory) *System {
	st := t.Statement()
	s := &System{Space: &Space{Theory: t}, Images: infer.Images{}}
	s.objective, s.definition = t.Define(st.Objective)
	s.grow(absent)
	for v, variable := range st.Variables {
		if variable.Owner != statement.Local {
			s.kinds[v] = ordinary
		}
	}
	for _, p := range st.Prices {
		s.kinds[p.Variable] = priced
	}
	s.setLevel(s.definition)
	for j, c := range st.Constraints {
		s.Require(Row{Fact: t.Constraint(j), Name: c.Name})
		s.tighten(t.Constraint(j))
		if j > 0 && c.Equality && c.Poly.Degree() == 2 && !st.Constraints[j-1].Equality {
			for _, side := range derive.Sides(t.Constraint(j-1), t.Constraint(j)) {
				s.Require(Row{Fact: side, Name: c.Name})
			}
		}
	}
	s.Domain = domain.Of(st)
	copy(s.Units, s.Domain.Units)
	return s
}

// grow makes room for the variables that the theory has introduced.
func (s *System) grow(k kind) {
	for len(s.kinds) < s.Theory.Variables() {
		s.kinds, s.Box, s.Units = append(s.kinds, k), append(s.Box, infer.Range{}), append(s.Units, 1)
	}
}

// Survey finds the units from the present box. It changes the space.
func (s *System) Survey() {
	st := s.Theory.Statement()
	s.Domain = domain.Within(st, s.Ranges()[:len(st.Variables)])
	copy(s.Units, s.Domain.Units)
}

// Condition adds the followers' optimality conditions. It changes the space.
func (s *System) Condition(c optimality.Conditions) {
	s.grow(hidden)
	s.Multipliers = c.Multipliers
	for _, leading := range c.Leading {
		for _, v := range leading.Poly().Variables() {
			s.kinds[v] = normalised
		}
	}
	for _, f := range c.Rows {
		s.Require(Row{Fact: f, Name: "stationarity"})
	}
	st := s.Theory.Statement()
	for i, m := range c.Multipliers {
		if m.Sign == nil {
			continue
		}
		name := st.Constraints[m.Constraint].Name
		if s.kinds[m.Variable] != priced {
			s.Require(Row{Fact: m.Sign, Name: "multiplier of " + name})
		}
		pair := Pair{Constraint: m.Constraint, Variable: m.Variable, Slack: s.Theory.Constraint(m.Constraint), Sign: m.Sign, Product: m.Product}
		if st.Constraints[m.Constraint].Equality {
			if i == 0 || c.Multipliers[i-1].Constraint != m.Constraint {
				continue
			}
			pair.Slack = c.Multipliers[i-1].Sign
		}
		s.Pairs, s.Activity, s.slack = append(s.Pairs, pair), append(s.Activity, Open), append(s.slack, nil)
		if s.kinds[m.Variable] != priced {
			s.Require(Row{Fact: m.Product, Name: "complementarity of " + name, Use: scaled.Implied, Until: len(s.Pairs)})
		}
	}
}

// Name returns that of a variable.
func (sp *Space) Name(v int) string {
	st := sp.Theory.Statement()
	if v < len(st.Variables) {
		return st.Variables[v].Name
	}
	i := slices.IndexFunc(sp.Multipliers, func(m infer.Multiplier) bool { return m.Variable == v })
	switch {
	case i < 0:
		return "mu_0" // that of a follower's objective
	case i > 0 && sp.Multipliers[i-1].Constraint == sp.Multipliers[i].Constraint:
		return "nu_" + st.Constraints[sp.Multipliers[i].Constraint].Name
	}
	return "mu_" + st.Constraints[sp.Multipliers[i].Constraint].Name
}

func (sp *Space) isHidden(v int) bool { return sp.kinds[v] == hidden }

// Ranges returns the range of each variable. That of an eliminated one is the range of its image.
func (s *System) Ranges() interval.Box {
	box := make(interval.Box, len(s.Box))
	for v := range box {
		box[v] = s.Box.Interval(v)
	}
	for v := range s.Images {
		if v < len(s.Theory.Statement().Variables) {
			box[v] = box[v].Meet(s.valuesAtOrigin(s.Image(v)))
		}
	}
	return box
}

// Image returns a variable in terms of the free ones.
func (s *System) Image(v int) poly.Poly {
	if f := s.Images[v]; f != nil {
		return poly.Var(v).Sub(f.Poly())
	}
	return poly.Var(v)
}

// Free returns the variables that a view has.
func (s *System) Free() []int {
	var free []int
	for v, k := range s.kinds {
		if s.Images[v] == nil && k != hidden && k != absent {
			free = append(free, v)
		}
	}
	return free
}

// WholeBox returns the box, with ranges proved for the eliminated variables of the statement too.
func (s *System) WholeBox() infer.Box {
	box := slices.Clone(s.Box)
	for v := range s.Theory.Statement().Variables {
		if image := s.Images[v]; image != nil {
			for _, sign := range []poly.Rat{poly.Int(1), poly.Int(-1)} {
				box.Tighten(s.Theory.Combine(poly.Var(v).Scale(sign), s.Box, infer.Scaled(sign, image)))
			}
		}
	}
	return box
}
