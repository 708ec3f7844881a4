package inspect

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/blv-lang/blv/cmd/internal/typeset"
	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// Extension is the template of q for one part.
type Extension struct {
	Kinds     []Kind       `json:"kinds"`
	Variables []string     `json:"variables"`
	Q         []Polynomial `json:"q"` // an entry for each of Variables
	Slots     []Slot       `json:"slots"`
	Guards    []Polynomial `json:"guards"`
	Unproved  []Constraint `json:"unproved"`

	scope scope
}

// Kind is the closed form that a group's constraints were recognised as.
type Kind struct {
	Variables []string `json:"variables"`
	Kind      string   `json:"kind"`
}

// Slot is a bytecode.Slot with names.
type Slot struct {
	Name        string     `json:"name"`
	Numerator   Polynomial `json:"numerator"`
	Denominator Polynomial `json:"denominator"`
	Root        int        `json:"root"`
	Default     string     `json:"default"`
	Clamp       Range      `json:"clamp"`

	fallback poly.Rat
}

// Extension returns the view of the extension's kind and formula.
func (s *Subject) Extension() Sections[Extension] {
	n := newScope(s.Program, nil)
	q, f, x, y := n.symbol("q"), n.symbol("f"), typeset.Symbol("x", ""), typeset.Symbol("y", "")
	cut := typeset.Cat(f, typeset.Tuple(x, typeset.Cat(q, typeset.Tuple(x, y))), typeset.AtLeast, f, typeset.Tuple(x, y))
	preface := sentence("When a better reply {} refutes a candidate, it is extended to a polynomial map {} of the leader's variables {} "+
		"and the follower's {}, which equals {} at the candidate and is feasible for the follower. The cut is {}.", n.symbol("z"), q, x, y, n.symbol("z"), cut)
	return newSections(s, "The polynomial extension", part.extension, preface)
}

func (p part) extension() Extension {
	template, followers := p.Extension, withRole(p.Variables, bytecode.Follower)
	own := p.name
	p.name = func(v int) string { // the rival reply is the article's z
		if i := slices.Index(followers, v-bytecode.FirstRival); i >= 0 {
			return fmt.Sprintf("%s[%d]", p.letter("z"), i+1)
		}
		return own(v)
	}
	view := Extension{
		Kinds: []Kind{}, Variables: mapped(followers, p.name),
		Q: mapped(template.Q, p.polynomial), Slots: []Slot{}, Guards: mapped(template.Guards, p.polynomial),
		Unproved: mapped(template.Unproved, func(j int) Constraint { return p.constraint(p.numbered("g", j), p.Lower.Constraints[j]) }),
		scope:    p.scope,
	}
	for i, kind := range template.Kinds[:min(len(template.Kinds), len(p.Groups))] {
		view.Kinds = append(view.Kinds, Kind{mapped(p.Groups[i].Variables, p.name), kind})
	}
	for i, slot := range template.Slots {
		name := p.name(bytecode.FirstSlot + i)
		view.Slots = append(view.Slots, Slot{
			name, p.polynomial(slot.Numerator), p.polynomial(slot.Denominator), slot.Root, slot.Default.String(),
			newRange(bytecode.Variable{Name: name, Lo: slot.Lo, Hi: slot.Hi}), slot.Default,
		})
	}
	return view
}

func (e Extension) blocks() typeset.Document {
	if len(e.Q) == 0 {
		return typeset.Document{sentence("The follower has no choice to make, so no cut is needed.")}
	}
	kinds := typeset.Table{Header: typeset.Cells("variables", "closed form")}
	for _, k := range e.Kinds {
		kinds.Rows = append(kinds.Rows, []typeset.Line{nameList(k.Variables), typeset.Words(k.Kind)})
	}
	var entries typeset.Equations
	for i, q := range e.Q {
		entries = append(entries, typeset.Define(e.scope.numbered("q", i), q.line()))
	}
	document := typeset.Document{kinds, sentence("In place of {}, the extension puts", nameList(e.Variables)), entries}
	if len(e.Slots) > 0 {
		document = append(document, sentence("with these numbers, taken at the candidate and its better reply:"), typeset.Equations(mapped(e.Slots, Slot.equation)))
	}
	if len(e.Guards) > 0 {
		document = append(document, sentence("It holds provided that"), typeset.Equations(mapped(e.Guards, func(g Polynomial) typeset.Equation {
			return Constraint{Polynomial: g}.equation()
		})))
	}
	if len(e.Unproved) > 0 {
		document = append(document, sentence("It is not proved to satisfy the constraints below everywhere, so a run seeks another extension, "+
			"or applies the cut only where they hold."), typeset.Equations(mapped(e.Unproved, Constraint.equation)))
	}
	return document
}

func (s Slot) equation() typeset.Equation {
	value := s.Numerator.line()
	if !s.Denominator.value.Equal(poly.Const(poly.Int(1))) {
		value = typeset.Cat(value.Grouped(), typeset.Over, s.Denominator.line().Grouped())
	}
	if s.Root > 1 {
		value = typeset.Tuple(value).Raised("1/" + strconv.Itoa(s.Root))
	}
	if s.Denominator.value.Degree() > 0 {
		value = typeset.Cat(value, typeset.Comma, typeset.Gap, typeset.Line(sentence("or {} if the divisor is zero", typeset.Exact(s.fallback))))
	}
	if s.Clamp.Lo != nil || s.Clamp.Hi != nil {
		value = typeset.Cat(value, typeset.Comma, typeset.Gap, typeset.Line(sentence("held to {}", s.Clamp.line)))
	}
	return typeset.Define(typeset.Name(s.Name), value)
}
