// Package inspect shows what was generated from a model: one view for each part
// of "blv inspect".
//
// A view is a struct of exact data. Its JSON is that struct, and its text, LaTeX
// and HTML are the document that it sets from the same fields, so the formats
// cannot disagree. Everything comes from the program, so a .blvc is enough.
package inspect

import (
	"errors"
	"fmt"

	"github.com/blv-lang/blv/cmd/internal/typeset"
	"github.com/blv-lang/blv/runtime"
	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// View is one thing to show. It also marshals to JSON.
type View interface{ Document() typeset.Document }

// Selection narrows what is shown. A zero means every part, the lowest order, no cuts.
type Selection struct{ Part, Order, Loop int }

// Subject is a program under a method and values of its parameters.
type Subject struct {
	Program    *bytecode.Program
	Options    runtime.Options
	selection  Selection
	parameters []poly.Rat
	all        []part
	parts      []part // those selected
}

// part is a problem of the program, with the names of its variables.
type part struct {
	*bytecode.Problem
	scope
	index  int
	method runtime.Method
}

// NewSubject checks the parameters and the selection against the program.
func NewSubject(program *bytecode.Program, options runtime.Options, selection Selection) (*Subject, error) {
	parameters, err := program.Model.Bind(options.Parameters)
	if err != nil {
		return nil, err
	}
	problems := program.Parts
	if options.Method == runtime.Plain {
		if program.Article == nil {
			return nil, errors.New("this program was compiled without the article's formulation, which --method plain needs")
		}
		problems = []bytecode.Problem{*program.Article}
	}
	s := &Subject{Program: program, Options: options, selection: selection, parameters: parameters}
	for i := range problems {
		s.all = append(s.all, part{&problems[i], newScope(program, &problems[i]), i, options.Method})
	}
	switch n := selection.Part; {
	case n > len(problems):
		return nil, fmt.Errorf("there is no part %d: the model has %s", n, plural(len(problems), "part"))
	case n > 0:
		s.parts = s.all[n-1 : n]
	default:
		s.parts = s.all
	}
	return s, nil
}

// section is what a view shows of one part.
type section interface{ blocks() typeset.Document }

// Sections is a view with a section for each independent part of the model.
type Sections[S section] struct {
	Method runtime.Method `json:"method"`
	Parts  []S            `json:"parts"`

	subject *Subject
	title   string
	preface typeset.Document
}

func newSections[S section](s *Subject, title string, build func(part) S, preface ...typeset.Block) Sections[S] {
	view := Sections[S]{Method: s.Options.Method, subject: s, title: title, preface: preface}
	for _, p := range s.parts {
		view.Parts = append(view.Parts, build(p))
	}
	return view
}

// Document heads the sections only if the model has several parts.
func (v Sections[S]) Document() typeset.Document {
	document := append(typeset.Document{typeset.Heading{Title: v.title}}, v.preface...)
	for i, part := range v.Parts {
		if len(v.subject.all) > 1 {
			document = append(document, v.subject.heading(v.subject.parts[i]))
		}
		document = append(document, part.blocks()...)
	}
	return document
}

func (s *Subject) heading(p part) typeset.Heading {
	return typeset.Heading{Title: fmt.Sprintf("Part %d of %d", p.index+1, len(s.all)), Minor: true}
}

// Variables returns the numbers of the model's variables that have a role.
func (s *Subject) Variables(role bytecode.Role) []int {
	return withRole(s.Program.Model.Variables, role)
}

// withRole returns the numbers of the variables that have a role.
func withRole(variables []bytecode.Variable, role bytecode.Role) []int {
	var numbers []int
	for v, variable := range variables {
		if variable.Role == role {
			numbers = append(numbers, v)
		}
	}
	return numbers
}

// mapped returns f of each item. It is never nil, so that JSON has an empty array.
func mapped[T, U any](items []T, f func(T) U) []U {
	results := make([]U, len(items))
	for i, item := range items {
		results[i] = f(item)
	}
	return results
}

func plural(n int, noun string) string { return fmt.Sprint(n, " ", oneOrMore(n, noun, noun+"s")) }

func oneOrMore(n int, one, more string) string {
	if n == 1 {
		return one
	}
	return more
}

// isVariable tells a variable from a parameter, a slot or a rival's value.
func isVariable(v int) bool { return v < bytecode.FirstParameter }
