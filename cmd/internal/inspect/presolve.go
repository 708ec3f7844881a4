package inspect

import (
	"math"
	"slices"

	"github.com/blv-lang/blv/cmd/internal/typeset"
	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// Presolve is how a part's variables differ from the model's.
type Presolve struct {
	// Definitions give the variables that the compiler introduced, in the model's.
	Definitions []Substitution `json:"definitions"`
	// Substitutions give the model's variables that the compiler replaced, in the part's.
	Substitutions []Substitution `json:"substitutions"`
}

// Substitution is a variable's value in terms of others.
type Substitution struct {
	Variable string     `json:"variable"`
	Value    Polynomial `json:"value"`
	// Shared says that other parts add to the value.
	Shared bool `json:"shared"`
}

func (s *Subject) presolve(p part) Presolve {
	view, model := Presolve{[]Substitution{}, []Substitution{}}, s.scope(nil)
	model.style = p.style
	for v, definition := range p.Definitions {
		if value := model.polynomial(definition); !value.is(p.name(v)) {
			view.Definitions = append(view.Definitions, Substitution{Variable: p.name(v), Value: value})
		}
	}
	for _, share := range p.Shares {
		if name, value := model.name(share.Variable), p.polynomial(share.Value); !value.is(name) {
			view.Substitutions = append(view.Substitutions, Substitution{name, value, s.owners[share.Variable] > 1})
		}
	}
	return view
}

// is reports whether p is just the named variable.
func (p Polynomial) is(name string) bool {
	own := p.value.Variables()
	return len(own) == 1 && p.value.Equal(poly.Var(own[0])) && p.name(own[0]) == name
}

func (p Presolve) blocks() typeset.Document {
	var document typeset.Document
	if len(p.Definitions) > 0 {
		document = append(document, sentence("The compiler works with"), typeset.Equations(mapped(p.Definitions, Substitution.equation)))
	}
	if len(p.Substitutions) > 0 {
		document = append(document, sentence("These variables of the model were substituted out, and the constraints numbered anew:"),
			typeset.Equations(mapped(p.Substitutions, Substitution.equation)))
	}
	return document
}

func (s Substitution) equation() typeset.Equation {
	value := s.Value.line()
	if s.Shared {
		value = value.Noted(typeset.Words("plus the shares of other parts"))
	}
	return typeset.Define(s.Value.variable(s.Variable), value)
}

// Range is what the compiler proved of a variable on U. An end is nil if it is not known.
type Range struct {
	Variable string  `json:"variable"`
	Lo       *string `json:"lo"`
	Hi       *string `json:"hi"`

	line typeset.Line
}

func (s scope) newRange(v bytecode.Variable) Range {
	r := Range{Variable: v.Name, line: s.variable(v.Name)}
	if v.Lo != nil {
		r.Lo, r.line = new(v.Lo.String()), typeset.Cat(s.number(*v.Lo), typeset.AtMost, r.line)
	}
	if v.Hi != nil {
		r.Hi, r.line = new(v.Hi.String()), typeset.Cat(r.line, typeset.AtMost, s.number(*v.Hi))
	}
	return r
}

func rangeBlocks(ranges []Range) typeset.Document {
	known := slices.DeleteFunc(slices.Clone(ranges), func(r Range) bool { return r.Lo == nil && r.Hi == nil })
	if len(known) == 0 {
		return nil
	}
	return typeset.Document{
		sentence("Scaling: all of the above is in the model's units. A run tightens these proved ranges, and maps each finite one to {}.", unitInterval()),
		typeset.Equations(mapped(known, func(r Range) typeset.Equation { return typeset.Equation{Right: r.line} })),
	}
}

func unitInterval() typeset.Line { return typeset.Square.Around(typeset.Int(-1), typeset.Int(1)) }

// Range returns what is proved of one of the model's variables, with infinite ends where nothing is.
func (s *Subject) Range(variable int) (lo, hi float64) {
	lo, hi = math.Inf(-1), math.Inf(1)
	for _, p := range s.problems {
		for v, definition := range p.Definitions {
			if !definition.Equal(poly.Var(variable)) {
				continue
			}
			if end := p.Variables[v].Lo; end != nil {
				lo = end.Float()
			}
			if end := p.Variables[v].Hi; end != nil {
				hi = end.Float()
			}
		}
	}
	return lo, hi
}
