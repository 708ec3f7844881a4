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
	for paragraph := range strings.SplitSeq(m.Comment, "\n\n") {
		if words := strings.Fields(paragraph); len(words) > 0 {
			document = append(document, typeset.Say(typeset.Words(strings.Join(words, " "))))
		}
	}
	if m.Lower == nil {
		document = append(document, sentence("The problem is to choose {} to", m.domains(bytecode.Leader)), m.Upper.statement(m.scope.symbol("F")))
	} else {
		document = append(document, m.bilevel()...)
	}
	if len(m.Parameters) > 0 {
		document = append(document, sentence("The parameters have these values:"))
	}
	var values typeset.Equations
	var matrices typeset.Document
	for _, p := range m.Parameters {
		name, elements := typeset.Name(p.Name), mapped(p.exact, typeset.Exact)
		switch {
		case len(p.Shape) == 0:
			values = append(values, typeset.Define(name, elements...))
		case len(p.Shape) == 2 && len(elements) > 0:
			matrices = append(matrices, typeset.Matrix{Name: name, Rows: slices.Collect(slices.Chunk(elements, p.Shape[1]))})
		default:
			values = append(values, typeset.Define(name, typeset.Tuple(elements...)))
		}
	}
	return append(append(document, values), matrices...)
}

func (m Model) bilevel() typeset.Document {
	y, replies := vector(m.symbols(bytecode.Follower)), m.scope.symbol("S")
	opening := sentence("The leader has no variable of its own, and picks among the follower's best replies {} to", m.domains(bytecode.Follower))
	if len(m.Upper.Variables) > 0 {
		opening = sentence("The leader chooses {}, and picks among the follower's best replies {}, to", m.domains(bytecode.Leader), m.domains(bytecode.Follower))
		replies = typeset.Cat(replies, typeset.Tuple(m.symbols(bytecode.Leader)...))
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

// declarations returns the scalars and vectors of a role.
func (m Model) declarations(role bytecode.Role) []bytecode.Symbol {
	return slices.DeleteFunc(slices.Clone(m.scope.model.Symbols), func(symbol bytecode.Symbol) bool {
		return symbol.Len == 0 || m.scope.model.Variables[symbol.First].Role != role
	})
}

func (m Model) symbols(role bytecode.Role) []typeset.Line {
	return mapped(m.declarations(role), func(symbol bytecode.Symbol) typeset.Line { return typeset.Name(symbol.Name) })
}

// domains is "x ∈ ℝ^2, t ∈ ℝ".
func (m Model) domains(role bytecode.Role) typeset.Line {
	return typeset.Join(mapped(m.declarations(role), func(symbol bytecode.Symbol) typeset.Line {
		return typeset.Cat(typeset.Name(symbol.Name), typeset.In, typeset.Space(symbol.Len))
	}), typeset.Comma)
}

func (l Level) statement(objective typeset.Line, more ...typeset.Equation) typeset.Equations {
	return statement(l.Sense, typeset.Define(objective, l.Objective.line()), append(mapped(l.Constraints, Constraint.equation), more...))
}
