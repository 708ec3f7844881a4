// Package statement is the problem that a proof is about: a model with its
// parameters bound, in which every level minimizes.
//
// It is part of the trusted core. It makes a statement from a model, changes its
// variables, cuts it into independent parts, and poses the one-level problems
// that a point's replies must solve. Whatever the compiler suggests is checked.
package statement

import (
	"fmt"

	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// The owners of variables and constraints, besides the followers, which count from 0.
const (
	Leader = -1
	Local  = -2 // ranged over by a ForAll
)

// Statement is to minimize Objective over the points that meet every
// constraint and every ForAll, and at which each follower's reply is best.
type Statement struct {
	Variables   []Variable
	Objective   poly.Poly
	Constraints []Constraint
	Followers   []Follower
	ForAlls     []ForAll
	// Prices is set if the leader uses multipliers. It has an entry for each of the followers' constraints.
	Prices []Price
	// Nested marks a follower's own problem at a fixed x. Its one follower has
	// Objective as its own, and may be taken to reply best only once a best reply is known to exist.
	Nested bool
	Origin Origin
}

// Variable is one scalar unknown.
type Variable struct {
	Name    string
	Owner   int
	Integer bool
}

// Constraint is Poly ≥ 0, or Poly = 0.
type Constraint struct {
	Name     string
	Poly     poly.Poly
	Equality bool
	Owner    int
}

// Follower minimizes Objective over the variables and under the constraints that it owns.
type Follower struct {
	Objective              poly.Poly
	Variables, Constraints []int // rising
}

// ForAll demands Body at every value of Variables that meets Where.
type ForAll struct {
	Variables   []int
	Where, Body []Constraint
}

// Point has a value for each variable of a statement, and perhaps for further ones.
type Point []poly.Rat

// Value returns p at the point.
func (x Point) Value(p poly.Poly) poly.Rat { return p.Eval(func(v int) poly.Rat { return x[v] }) }

// Floats returns the point, rounded.
func (x Point) Floats() []float64 {
	floats := make([]float64, len(x))
	for v, value := range x {
		floats[v] = value.Float()
	}
	return floats
}

// Binding maps each parameter's variable number to its value.
func Binding(parameters []poly.Rat) map[int]poly.Poly {
	values := make(map[int]poly.Poly, len(parameters))
	for i, value := range parameters {
		values[bytecode.FirstParameter+i] = poly.Const(value)
	}
	return values
}

// Of states a model. Its variables keep their numbers. Its constraints are the
// upper ones, then the lower ones, and then those that define its prices.
func Of(m *bytecode.Model, parameters []poly.Rat) *Statement {
	b := binder(Binding(parameters))
	s := &Statement{Objective: b.minimized(m.Upper.Objective, m.Upper.Maximize)}
	for _, v := range m.Variables {
		s.Variables = append(s.Variables, Variable{v.Name, Leader, v.Integer})
	}
	s.Constraints = append(b.constraints("h", m.Upper.Constraints), b.constraints("g", m.Lower.Constraints)...)
	for k, player := range m.Players() {
		f := Follower{Objective: b.minimized(player.Objective, player.Maximize), Variables: player.Variables}
		for _, v := range player.Variables {
			s.Variables[v].Owner = k
		}
		for _, j := range player.Constraints {
			j += len(m.Upper.Constraints)
			s.Constraints[j].Owner, f.Constraints = k, append(f.Constraints, j)
		}
		s.Followers = append(s.Followers, f)
	}
	for _, all := range m.ForAll {
		for _, v := range all.Variables {
			s.Variables[v].Owner = Local
		}
		s.ForAlls = append(s.ForAlls, ForAll{all.Variables, b.constraints("where", all.Where), b.constraints("body", all.Body)})
	}
	s.markBinaries()
	s.price(m)
	return s
}

type binder map[int]poly.Poly

func (b binder) bind(p poly.Poly) poly.Poly {
	if len(b) == 0 {
		return p
	}
	return p.Substitute(b)
}

func (b binder) minimized(p poly.Poly, maximize bool) poly.Poly {
	if maximize {
		p = p.Neg()
	}
	return b.bind(p)
}

func (b binder) constraints(letter string, written []bytecode.Constraint) []Constraint {
	out := make([]Constraint, len(written))
	for j, c := range written {
		out[j] = Constraint{c.Label, b.bind(c.Poly), c.Equality, Leader}
		if c.Label == "" {
			out[j].Name = fmt.Sprintf("%s%d", letter, j+1)
		} else if c.Element > 0 {
			out[j].Name = fmt.Sprintf("%s[%d]", c.Label, c.Element)
		}
	}
	return out
}

// markBinaries makes an integer of each variable whose owner holds it to v² = v.
func (s *Statement) markBinaries() {
	for _, c := range s.Constraints {
		if v, is := Binary(c); is && s.Variables[v].Owner == c.Owner {
			s.Variables[v].Integer = true
		}
	}
}

// Binary returns v if the constraint is a multiple of v² - v = 0.
func Binary(c Constraint) (v int, is bool) {
	if !c.Equality || len(c.Poly.Terms()) != 2 || c.Poly.Degree() != 2 {
		return 0, false
	}
	v = c.Poly.Variables()[0]
	return v, c.Poly.Equal(poly.Var(v).Pow(2).Sub(poly.Var(v)).Scale(c.Poly.Terms()[0].Coefficient))
}
