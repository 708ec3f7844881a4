// Package machine executes a program's routines.
//
// A routine lists the generators of a relaxation. Running it, with the
// parameters bound and a piece's decisions applied, gives the system whose
// ideal and quadratic module package moment then truncates at any order.
package machine

import (
	"fmt"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/interval"
	"github.com/blv-lang/blv/runtime/internal/scaled"
	"github.com/blv-lang/blv/runtime/internal/system"
)

// Activity is what a piece has decided about one lower constraint.
type Activity uint8

// The activities.
const (
	Open   Activity = iota
	Active          // g = 0; for an equality, with a nonnegative multiplier
	Slack           // g > 0, so its multiplier is zero
	Pulled          // an equality with a nonpositive multiplier
	// A ridge constraint with g = 0 is decided by the sign of its rate.
	Rising
	Falling
	Flat // the rate vanishes at this y
	Idle // it vanishes for every y
)

// hasForce reports whether the constraint's multiplier variable may be nonzero.
func (a Activity) hasForce() bool { return a == Open || a == Active || a == Pulled }

func (a Activity) decide(written system.Relation) system.Relation {
	switch a {
	case Open:
		return written
	case Slack:
		return system.Positive
	default:
		return system.Zero
	}
}

// Machine is a problem with its parameters bound. Its variables are the
// problem's, then the multipliers that are kept as variables.
type Machine struct {
	*bytecode.Problem
	Names []string
	// Followers lists the follower's variables in rising order.
	Followers []int

	// article says that the KKT conditions are assumed, and that no piece will be split.
	article bool
	groups  []group
	// multiplier has each lower constraint's variable, or -1 if it is solved for.
	multiplier []int
	// weight scales a kept multiplier so that it is of order one.
	weight []poly.Rat
	ridges map[int]ridge // by lower constraint
}

// Load binds the parameters of a verified problem, which is either the article's formulation or a part.
func Load(problem *bytecode.Problem, parameters []poly.Rat, article bool) *Machine {
	m := &Machine{Problem: bind(problem, parameters), article: article, ridges: map[int]ridge{}}
	m.multiplier = slices.Repeat([]int{-1}, len(m.Lower.Constraints))
	m.weight = slices.Repeat([]poly.Rat{poly.Int(1)}, len(m.Lower.Constraints))
	for v, variable := range m.Variables {
		m.Names = append(m.Names, variable.Name)
		switch variable.Role {
		case bytecode.Follower:
			m.Followers = append(m.Followers, v)
		case bytecode.Dual:
			m.multiplier[variable.Prices] = v
		case bytecode.Leader:
		}
	}
	for _, g := range m.Groups {
		m.groups = append(m.groups, m.newGroup(g))
	}
	return m
}

// Name returns a variable's name.
func (m *Machine) Name(v int) string { return m.Names[v] }

// IsFollower reports whether v is one of the follower's variables.
func (m *Machine) IsFollower(v int) bool {
	return v < len(m.Variables) && m.Variables[v].Role == bytecode.Follower
}

// Box returns the compiler's ranges.
func (m *Machine) Box() interval.Box {
	box := interval.Space(len(m.Names))
	for v, variable := range m.Variables {
		if variable.Lo != nil {
			box[v].Lo = -roundUp(variable.Lo.Neg())
		}
		if variable.Hi != nil {
			box[v].Hi = roundUp(*variable.Hi)
		}
	}
	for _, g := range m.groups {
		for _, v := range g.kept {
			if !g.kkt {
				box[v] = interval.Interval{Lo: 0, Hi: 1}
			}
		}
	}
	return box
}

// Root returns the decisions of the whole problem: none, but for equalities that need none.
func (m *Machine) Root() []Activity {
	activity := make([]Activity, len(m.Lower.Constraints))
	for _, g := range m.groups {
		for _, j := range g.Constraints {
			if m.Lower.Constraints[j].Equality && (m.multiplier[j] < 0 || g.kkt) {
				activity[j] = Active
			}
		}
	}
	return activity
}

// Run executes a routine for the piece with these decisions and cuts.
func (m *Machine) Run(routine bytecode.Routine, activity []Activity, cuts []system.Row) system.System {
	var s system.System
	for _, in := range routine.Code {
		switch in.Op {
		case bytecode.OpBasis:
			s.Variables = append(s.Variables, in.Variables...)
		case bytecode.OpMoment: // the localizing block of 1, which every truncation has
		case bytecode.OpLocalize, bytecode.OpIdeal:
			s.Rows = append(s.Rows, m.generator(in, routine.Order, activity))
		case bytecode.OpStationary:
			g := &m.groups[in.Group]
			s.Variables = append(s.Variables, g.kept...)
			s.Rows = append(s.Rows, m.stationary(g, activity)...)
		case bytecode.OpCuts:
			s.Rows = append(s.Rows, cuts...)
		case bytecode.OpMinimize:
			s.Objective = in.Poly
		}
	}
	slices.Sort(s.Variables)
	s.Variables = slices.Compact(s.Variables)
	return s
}

func (m *Machine) generator(in bytecode.Instruction, order int, activity []Activity) system.Row {
	row := system.Row{Poly: in.Poly, Degree: 2 * (order - in.Degree)}
	if in.Op == bytecode.OpIdeal {
		row.Relation, row.Degree = system.Zero, 2*order-in.Degree
	}
	switch in.Origin {
	case bytecode.FromUpper:
		row.Name = constraintName("h", m.Upper, in.Index)
	case bytecode.FromLower:
		row.Name = m.LowerName(in.Index)
		row.Relation = activity[in.Index].decide(row.Relation)
	case bytecode.FromStationarity:
		row.Name = "stationarity in " + m.Names[in.Index]
	case bytecode.FromSign:
		row.Name = "sign for " + m.LowerName(in.Index)
	case bytecode.FromComplementarity:
		row.Name = "complementarity of " + m.LowerName(in.Index)
	}
	if row.OfK = in.Origin >= bytecode.FromStationarity; row.OfK && !m.article {
		row.Use = scaled.Implied
	}
	return row
}

// LowerName returns a lower constraint's label, or else g1, g2, ….
func (m *Machine) LowerName(j int) string { return constraintName("g", m.Lower, j) }

func constraintName(letter string, level bytecode.Level, j int) string {
	switch c := level.Constraints[j]; {
	case c.Label == "":
		return fmt.Sprintf("%s%d", letter, j+1)
	case c.Element > 0:
		return fmt.Sprintf("%s[%d]", c.Label, c.Element)
	default:
		return c.Label
	}
}

// Admissible returns the leader's problem over U: all the constraints of both levels, and no optimality.
func (m *Machine) Admissible() system.System {
	s := system.System{Objective: m.Upper.Objective}
	for v := range m.Variables {
		s.Variables = append(s.Variables, v)
	}
	for _, c := range slices.Concat(m.Upper.Constraints, m.Lower.Constraints) {
		s.Rows = append(s.Rows, RowOf(c))
	}
	return s
}

// Leaf returns the leader's problem over the stationary points with a fully decided activity.
func (m *Machine) Leaf(activity []Activity) system.System {
	s := m.Admissible()
	for j, a := range activity {
		row := &s.Rows[len(m.Upper.Constraints)+j]
		row.Relation = a.decide(row.Relation)
	}
	for i := range m.groups {
		s.Variables = append(s.Variables, m.groups[i].kept...)
		s.Rows = append(s.Rows, m.stationary(&m.groups[i], activity)...)
	}
	return s
}

// RowOf returns a constraint as a row.
func RowOf(c bytecode.Constraint) system.Row {
	if c.Equality {
		return system.Row{Name: c.Label, Poly: c.Poly, Relation: system.Zero}
	}
	return system.Row{Name: c.Label, Poly: c.Poly}
}
