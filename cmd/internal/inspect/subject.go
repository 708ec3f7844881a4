// Package inspect shows what was generated from a model: one view for each part
// of "blv inspect".
//
// A view is a struct of exact data. Its JSON is that struct, and its text, LaTeX
// and HTML are the document that it sets from the same fields, so the formats
// cannot disagree. Everything comes from the program, so a .blvc is enough.
package inspect

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/blv-lang/blv/cmd/internal/inspect/written"
	"github.com/blv-lang/blv/cmd/internal/typeset"
	"github.com/blv-lang/blv/runtime"
	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// View is one thing to show. It also marshals to JSON.
type View interface{ Document() typeset.Document }

// Selection narrows what is shown. A zero means every part, the lowest order, no cuts.
type Selection struct {
	Part, Order, Loop int
	// Searched takes the strongest relaxation that a solve runs at the Piece instead.
	Searched bool
	Piece    int
	// Whole keeps all parts, groups, loops and pieces in a view, however many there are.
	Whole bool
}

// The most that a view shows unless it is to be whole.
const (
	maxParts   = 8
	maxGroups  = 24 // of a part
	maxLoops   = 12 // of a part
	maxPieces  = 40
	maxEntries = 8000 // of a group's matrix G
)

// maxWholeEntries bounds G even in a whole view. It is nearly all zeros, and grows as the square of its group.
const maxWholeEntries = 1_000_000

// Subject is a program under a method and values of its parameters. It is safe for concurrent use.
type Subject struct {
	Program    *bytecode.Program
	Options    runtime.Options
	selection  Selection
	parameters []poly.Rat
	problems   []bytecode.Problem
	selected   []int // among problems
	owners     []int // for each of the model's variables, the count of parts with a share in it
	notation   *notation
	// source is read at its first use, and is nil if the program has none that can be read.
	source func() *written.Model
	style  func() typeset.Style
}

// part is a problem of the program, with the names of its variables.
type part struct {
	*bytecode.Problem
	scope
	index  int
	method runtime.Method
	whole  bool
	duals  map[int]int // from a lower constraint to the variable by which the leader uses its multiplier
}

// NewSubject checks the parameters and the selection against the program.
func NewSubject(program *bytecode.Program, options runtime.Options, selection Selection) (*Subject, error) {
	parameters, err := program.Model.Bind(options.Parameters)
	if err != nil {
		return nil, err
	}
	s := &Subject{
		Program: program, Options: options, selection: selection, parameters: parameters, problems: program.Parts,
		owners: make([]int, len(program.Model.Variables)), notation: newNotation(&program.Model),
	}
	if options.Method == runtime.Plain {
		if beyond := program.Model.BeyondArticle(); beyond != "" {
			return nil, fmt.Errorf("the article's method has no place for %s; leave out --method plain", beyond)
		}
		if program.Article == nil {
			return nil, errors.New("this program was compiled without the article's formulation, which --method plain needs")
		}
		s.problems = []bytecode.Problem{*program.Article}
	} else if !s.derived() {
		s.problems = []bytecode.Problem{unchanged(&program.Model)}
	}
	if selection.Part > len(s.problems) {
		return nil, fmt.Errorf("there is no part %d: the model has %s", selection.Part, plural(len(s.problems), "part"))
	}
	if selection.Piece > 0 && selection.Part == 0 && len(s.problems) > 1 {
		return nil, fmt.Errorf("each of the model's %d parts has pieces of its own; choose one with --part", len(s.problems))
	}
	for i, problem := range s.problems {
		if selection.Part == 0 || selection.Part == i+1 {
			s.selected = append(s.selected, i)
		}
		for _, share := range problem.Shares {
			s.owners[share.Variable]++
		}
	}
	s.source = sync.OnceValue(func() *written.Model {
		source, _ := written.Read(context.Background(), program.Sources, s.notation.price) // the polynomials can stand in for it
		return source
	})
	s.style = sync.OnceValue(func() typeset.Style { return numberStyle(s.source(), &program.Model, parameters) })
	return s, nil
}

// derived reports whether the compiler made parts, with their multiplier expressions and extensions.
func (s *Subject) derived() bool { return len(s.Program.Parts) > 0 }

// problem is one of the compiler's parts, or the whole model where there are none.
func (s *Subject) problem(index int) *bytecode.Problem { return &s.problems[index] }

func (s *Subject) part(index int) part { return s.newPart(s.problem(index), index) }

func (s *Subject) newPart(problem *bytecode.Problem, index int) part {
	duals := map[int]int{}
	for _, v := range withRole(problem.Variables, bytecode.Dual) {
		duals[problem.Variables[v].Prices] = v
	}
	return part{problem, s.scope(problem), index, s.Options.Method, s.selection.Whole, duals}
}

// first returns so many items, or all of them for a whole view.
func first[T any](items []T, most int, whole bool) []T {
	if whole {
		return items
	}
	return items[:min(len(items), most)]
}

// omitted says how many things a view leaves out, if any.
func omitted(count int, noun string) typeset.Document {
	if count <= 0 {
		return nil
	}
	return typeset.Document{sentence(fmt.Sprintf("This leaves out %s; {} shows everything.", plural(count, "more "+noun)), wholeFlag())}
}

func wholeFlag() typeset.Line { return typeset.Words("blv inspect --all") }

// Abridged is a document with its long formulas and lists cut short.
func Abridged(document typeset.Document, room typeset.Room) typeset.Document {
	short, shortened := document.Abridged(room)
	if shortened {
		short = append(short, sentence("Long lists and formulas are cut short above; {} shows everything.", wholeFlag()))
	}
	return short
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
	headed  []int // the part of each section, unless one is about the whole model
}

func newSections[S section](s *Subject, title string, build func(part) S, preface ...typeset.Block) Sections[S] {
	parts := mapped(first(s.selected, maxParts, s.selection.Whole), func(index int) S { return build(s.part(index)) })
	return Sections[S]{s.Options.Method, parts, s, title, preface, s.selected}
}

// underived is a view of something that the compiler has not made, with what a run does without it.
func underived[S section](s *Subject, title, instead string) Sections[S] {
	why := sentence("The compiler derives none for a model with several followers or for-all constraints. " + instead)
	return Sections[S]{Method: s.Options.Method, Parts: []S{}, subject: s, title: title, preface: typeset.Document{why}}
}

// Document heads the sections only if the model has several parts.
func (v Sections[S]) Document() typeset.Document {
	s := v.subject
	document := slices.Concat(typeset.Document{typeset.Heading{Title: v.title}}, v.preface)
	if len(v.Parts) > 0 {
		document = append(document, s.notation.legend()...)
	}
	for i, part := range v.Parts {
		if v.headed != nil {
			document = append(document, s.heading(v.headed[i])...)
		}
		document = append(document, part.blocks()...)
	}
	return append(document, omitted(len(v.headed)-len(v.Parts), "part")...)
}

func (s *Subject) heading(part int) typeset.Document {
	if len(s.problems) == 1 {
		return nil
	}
	return typeset.Document{typeset.Heading{Title: fmt.Sprintf("Part %d of %d", part+1, len(s.problems)), Minor: true}}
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
