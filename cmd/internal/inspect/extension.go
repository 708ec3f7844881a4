package inspect

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/blv-lang/blv/cmd/internal/typeset"
	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// Extension is the template of q for one part.
type Extension struct {
	Presolve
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

	exact bytecode.Slot
}

// Extension returns the view of the extension's kind and formula.
func (s *Subject) Extension() Sections[Extension] {
	const title = "The polynomial extension"
	if !s.derived() {
		return underived[Extension](s, title, "The trace shows the cuts that a run makes.")
	}
	n := s.notation
	q, f, x, y := n.symbol("q"), n.symbol("f"), typeset.Symbol("x", ""), typeset.Symbol("y", "")
	cut := typeset.Cat(f, typeset.Tuple(x, typeset.Cat(q, typeset.Tuple(x, y))), typeset.AtLeast, f, typeset.Tuple(x, y))
	preface := sentence("When a better reply {} refutes a candidate, it is extended to a polynomial map {} of the leader's variables {} "+
		"and the follower's {}, which equals {} at the candidate and is feasible for the follower. The cut is {}.", n.symbol("z"), q, x, y, n.symbol("z"), cut)
	return newSections(s, title, s.extension, preface)
}

func (s *Subject) extension(p part) Extension {
	template, followers := p.Extension, withRole(p.Variables, bytecode.Follower)
	copies, slots := p.slots()
	own := p.name
	p.name = func(v int) string { // the rival reply is the article's z
		if i, ok := slices.BinarySearch(followers, v-bytecode.FirstRival); ok {
			return p.letter("z") + element(i, len(followers))
		}
		if name, ok := slots[v]; ok {
			return name
		}
		return own(v)
	}
	direct := func(q poly.Poly) Polynomial { return p.polynomial(q.Substitute(copies)) }
	view := Extension{
		Presolve: s.presolve(p), Kinds: []Kind{}, Variables: mapped(followers, p.name),
		Q: mapped(template.Q, direct), Slots: []Slot{}, Guards: mapped(template.Guards, direct),
		Unproved: mapped(template.Unproved, func(j int) Constraint { return p.constraint(p.numbered("g", j), p.Lower.Constraints[j]) }),
		scope:    p.scope,
	}
	for i, kind := range template.Kinds[:min(len(template.Kinds), len(p.Groups))] {
		view.Kinds = append(view.Kinds, Kind{mapped(p.Groups[i].Variables, p.name), kind})
	}
	for i, slot := range template.Slots {
		if name, ok := slots[bytecode.FirstSlot+i]; ok {
			view.Slots = append(view.Slots, Slot{
				name, direct(slot.Numerator), direct(slot.Denominator), slot.Root, slot.Default.String(),
				p.newRange(bytecode.Variable{Name: name, Lo: slot.Lo, Hi: slot.Hi}), slot,
			})
		}
	}
	return view
}

// element is the index of a vector's ith element, or nothing in a vector of one.
func element(i, length int) string {
	if length == 1 {
		return ""
	}
	return fmt.Sprintf("[%d]", i+1)
}

// slots sorts the template's slots, by variable number, into those that only copy
// an element of z, with that element, and the rest, with names that the author has not taken.
func (p part) slots() (copies map[int]poly.Poly, names map[int]string) {
	copies, names = map[int]poly.Poly{}, map[int]string{}
	counts := map[string]int{}
	for i, slot := range p.Extension.Slots {
		own := slot.Numerator.Variables()
		if len(own) == 1 && own[0] >= bytecode.FirstRival && slot.Numerator.Equal(poly.Var(own[0])) &&
			isOne(slot.Denominator) && slot.Root == 1 && slot.Lo == nil && slot.Hi == nil {
			copies[bytecode.FirstSlot+i] = slot.Numerator
			continue
		}
		stem, _, _ := strings.Cut(slot.Name, "[")
		if stem = typeset.Letters(stem); stem == "z" {
			stem = "t"
		}
		counts[stem]++
		names[bytecode.FirstSlot+i] = fmt.Sprintf("%s[%d]", p.letter(stem), counts[stem])
	}
	return copies, names
}

func isOne(p poly.Poly) bool { return p.Equal(poly.Const(poly.Int(1))) }

func (e Extension) blocks() typeset.Document {
	if len(e.Q) == 0 {
		return typeset.Document{sentence("The follower has no choice to make, so no cut is needed.")}
	}
	kinds := typeset.Table{Header: typeset.Cells("variables", "closed form")}
	for _, k := range e.Kinds {
		kinds.Rows = append(kinds.Rows, []typeset.Line{e.scope.variables(k.Variables), typeset.Words(k.Kind)})
	}
	var entries typeset.Equations
	for i, q := range e.Q {
		entries = append(entries, typeset.Define(typeset.Name(e.scope.letter("q")+element(i, len(e.Q))), q.line()))
	}
	document := append(e.Presolve.blocks(), kinds, sentence("In place of {}, the extension puts", e.scope.variables(e.Variables)), entries)
	if len(e.Slots) > 0 {
		document = append(document, sentence("with these numbers, taken at the candidate and its better reply:"), typeset.Equations(mapped(e.Slots, Slot.equation)))
	}
	if slices.ContainsFunc(e.Slots, Slot.divides) {
		document = append(document, sentence("A quotient whose divisor is zero counts as 0, unless another value is given."))
	}
	if len(e.Guards) > 0 {
		document = append(document, sentence("The extension holds provided that"), typeset.Equations(mapped(e.Guards, func(g Polynomial) typeset.Equation {
			return Constraint{Polynomial: g}.equation()
		})))
	}
	if len(e.Unproved) > 0 {
		document = append(document, sentence("The extension is not proved to satisfy the constraints below everywhere, so a run seeks another extension, "+
			"or applies the cut only where they hold."), typeset.Equations(mapped(e.Unproved, Constraint.equation)))
	}
	return document
}

func (s Slot) equation() typeset.Equation {
	value := s.Numerator.line()
	if !isOne(s.Denominator.value) {
		value = typeset.Fraction(value, s.Denominator.line())
	}
	if s.Root > 1 {
		value = typeset.Tuple(value).Raised("1/" + strconv.Itoa(s.Root))
	}
	var notes []typeset.Line
	switch lo, hi := s.exact.Lo, s.exact.Hi; {
	case lo != nil && hi != nil:
		notes = append(notes, phrase("clamped to {}", typeset.Square.Around(s.Numerator.number(*lo), s.Numerator.number(*hi))))
	case lo != nil:
		value = typeset.Call("max", s.Numerator.number(*lo), value)
	case hi != nil:
		value = typeset.Call("min", s.Numerator.number(*hi), value)
	}
	if s.divides() && s.exact.Default.Sign() != 0 {
		notes = append(notes, phrase("{} if the divisor is zero", s.Numerator.number(s.exact.Default)))
	}
	return typeset.Define(typeset.Name(s.Name), value.Noted(typeset.Join(notes, typeset.Words("; "))))
}

// divides reports whether the slot's divisor can be zero.
func (s Slot) divides() bool { return s.Denominator.value.Degree() > 0 }
