package inspect

import (
	"slices"
	"strings"

	"github.com/blv-lang/blv/cmd/internal/typeset"
	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// Model is the problem as a paper states it.
type Model struct {
	Comment    string      `json:"comment"`
	Parameters []Parameter `json:"parameters"`
	Upper      Level       `json:"upper"`
	Lower      *Level      `json:"lower"` // nil in a single-level model

	scope scope
	duals []string
}

// Parameter is a parameter with the value in force, by rows.
type Parameter struct {
	Name  string   `json:"name"`
	Shape []int    `json:"shape"`
	Value []string `json:"value"`

	exact []poly.Rat
}

// Level is the leader's or the follower's problem.
type Level struct {
	Variables   []string     `json:"variables"`
	Sense       string       `json:"sense"`
	Objective   Polynomial   `json:"objective"`
	Constraints []Constraint `json:"constraints"`
}

// Model returns the view of the model.
func (s *Subject) Model() Model {
	model, names := &s.Program.Model, newScope(s.Program, nil)
	level := func(l bytecode.Level, role bytecode.Role, letter string) Level {
		sense := "minimize"
		if l.Maximize {
			sense = "maximize"
		}
		return Level{mapped(s.Variables(role), names.name), sense, names.polynomial(l.Objective), names.constraints(letter, l)}
	}
	view := Model{
		Comment: model.Comment, Upper: level(model.Upper, bytecode.Leader, "h"),
		scope: names, duals: mapped(s.Variables(bytecode.Dual), names.name),
	}
	if lower := level(model.Lower, bytecode.Follower, "g"); len(lower.Variables)+len(lower.Constraints) > 0 {
		view.Lower = &lower
	}
	view.Parameters = mapped(model.Parameters, func(p bytecode.Parameter) Parameter {
		value := s.parameters[p.First : p.First+len(p.Default)]
		return Parameter{p.Name, append([]int{}, p.Shape...), mapped(value, poly.Rat.String), value}
	})
	return view
}

// Document sets the view.
func (m Model) Document() typeset.Document {
	document := typeset.Document{typeset.Heading{Title: "The model"}}
	if comment := strings.TrimSpace(m.Comment); comment != "" {
		document = append(document, typeset.Say(typeset.Words(comment)))
	}
	if m.Lower == nil {
		document = append(document, sentence("The problem in {} is", m.chosen(bytecode.Leader)), m.Upper.statement(m.scope.symbol("F")))
	} else {
		document = append(document, m.bilevel()...)
	}
	if len(m.Parameters) > 0 {
		document = append(document, sentence("The parameters have these values:"))
	}
	for _, p := range m.Parameters {
		document = append(document, p.block())
	}
	return document
}

func (m Model) bilevel() typeset.Document {
	x, y, replies := m.chosen(bytecode.Leader), m.chosen(bytecode.Follower), m.scope.symbol("S")
	opening := sentence("The leader has no variable of its own, and picks among the replies {} to", y)
	if len(m.Upper.Variables) > 0 {
		opening, replies = sentence("The leader chooses {} to", x), typeset.Cat(replies, typeset.Tuple(m.symbols(bytecode.Leader)...))
	}
	upper := m.Upper.statement(m.scope.symbol("F"), typeset.Equation{Left: y, Right: typeset.Cat(typeset.In, replies)})
	document := typeset.Document{
		opening, upper,
		sentence("where {} is the set of global solutions in {} of the follower's problem", replies, y),
		m.Lower.statement(m.scope.symbol("f")),
	}
	if len(m.duals) > 0 {
		document = append(document, sentence("The leader's problem uses the follower's multipliers {}.", nameList(m.duals)))
	}
	return document
}

// symbols returns the declared names of a role.
func (m Model) symbols(role bytecode.Role) []typeset.Line {
	var names []typeset.Line
	for _, symbol := range m.scope.model.Symbols {
		if symbol.Len > 0 && m.scope.model.Variables[symbol.First].Role == role {
			names = append(names, typeset.Name(symbol.Name))
		}
	}
	return names
}

func (m Model) chosen(role bytecode.Role) typeset.Line { return vector(m.symbols(role)) }

func (l Level) statement(objective typeset.Line, more ...typeset.Equation) typeset.Equations {
	return statement(l.Sense, typeset.Define(objective, l.Objective.line()), append(mapped(l.Constraints, Constraint.equation), more...))
}

func (p Parameter) block() typeset.Block {
	name, values := typeset.Name(p.Name), mapped(p.exact, typeset.Exact)
	switch {
	case len(p.Shape) == 2 && len(values) > 0:
		return typeset.Matrix{Name: name, Rows: slices.Collect(slices.Chunk(values, p.Shape[1]))}
	case len(p.Shape) == 0:
		return typeset.Equations{typeset.Define(name, values...)}
	}
	return typeset.Equations{typeset.Define(name, typeset.Tuple(values...))}
}
