package inspect

import (
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// Model is the problem as a paper states it.
type Model struct {
	Comment    string      `json:"comment"`
	Parameters []Parameter `json:"parameters"`
	Upper      Level       `json:"upper"`
	Lower      *Level      `json:"lower"` // nil unless there is just one follower
	Followers  []Level     `json:"followers"`
	ForAll     []ForAll    `json:"for_all"`
	Integers   []string    `json:"integers"`
	Lifted     []string    `json:"lifted"` // each named by the algebraic term that it stands for

	scope   scope
	subject *Subject
	// expanded asks for the polynomials, even if there is a source to show.
	expanded bool
}

// Parameter is a parameter with the value in force, by rows.
type Parameter struct {
	Name  string   `json:"name"`
	Shape []int    `json:"shape"`
	Value []string `json:"value"`

	exact     []poly.Rat
	isDefault bool
}

// Level is the leader's or a follower's problem.
type Level struct {
	Name        string       `json:"name,omitempty"`
	Variables   []string     `json:"variables"`
	Sense       string       `json:"sense"`
	Objective   Polynomial   `json:"objective"`
	Constraints []Constraint `json:"constraints"`

	numbers []int // of the variables
}

// ForAll demands Constraints at every value of Variables that meets Where.
type ForAll struct {
	Variables   []string     `json:"variables"`
	Where       []Constraint `json:"where"`
	Constraints []Constraint `json:"constraints"`

	numbers []int // of the variables
}

// Model returns the view of the model. Its page follows the source, if the program has one.
func (s *Subject) Model() Model {
	model, names := &s.Program.Model, s.scope(nil)
	leaders, lower := s.Variables(bytecode.Leader), names.constraints("g", model.Lower)
	view := Model{
		Comment: model.Comment, Integers: []string{}, Lifted: []string{}, scope: names, subject: s,
		Upper: Level{"", mapped(leaders, names.name), sense(model.Upper.Maximize), names.polynomial(model.Upper.Objective), names.constraints("h", model.Upper), leaders},
	}
	view.Followers = mapped(players(model), func(p bytecode.Player) Level {
		own := mapped(p.Constraints, func(j int) Constraint { return lower[j] })
		return Level{p.Name, mapped(p.Variables, names.name), sense(p.Maximize), names.polynomial(p.Objective), own, p.Variables}
	})
	if len(view.Followers) == 1 {
		view.Lower = &view.Followers[0]
	}
	unnamed := func(c bytecode.Constraint) Constraint { return names.constraint(nil, c) }
	view.ForAll = mapped(model.ForAll, func(f bytecode.ForAll) ForAll {
		return ForAll{mapped(f.Variables, names.name), mapped(f.Where, unnamed), mapped(f.Body, unnamed), f.Variables}
	})
	for _, v := range model.Variables {
		if v.Integer {
			view.Integers = append(view.Integers, v.Name)
		}
		if v.Lifted {
			view.Lifted = append(view.Lifted, v.Name)
		}
	}
	view.Parameters = mapped(model.Parameters, func(p bytecode.Parameter) Parameter {
		value := s.parameters[p.First : p.First+len(p.Default)]
		isDefault := slices.EqualFunc(value, p.Default, func(a, b poly.Rat) bool { return a.Cmp(b) == 0 })
		return Parameter{p.Name, append([]int{}, p.Shape...), mapped(value, poly.Rat.String), value, isDefault}
	})
	return view
}

// Expanded returns the view of the model as the polynomials that the other views number.
func (s *Subject) Expanded() Model {
	view := s.Model()
	view.expanded = true
	return view
}

// players counts in a lower block that has constraints and no variable.
func players(model *bytecode.Model) []bytecode.Player {
	if all := model.Players(); len(all) > 0 || len(model.Lower.Constraints) == 0 {
		return all
	}
	only := bytecode.Player{Maximize: model.Lower.Maximize, Objective: model.Lower.Objective}
	for j := range model.Lower.Constraints {
		only.Constraints = append(only.Constraints, j)
	}
	return []bytecode.Player{only}
}

func sense(maximize bool) string {
	if maximize {
		return "maximize"
	}
	return "minimize"
}
