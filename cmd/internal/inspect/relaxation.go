package inspect

import (
	"context"
	"fmt"
	"slices"

	"github.com/blv-lang/blv/cmd/internal/typeset"
	"github.com/blv-lang/blv/runtime"
	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

const (
	// A block is shown entry by entry if it has at most so many rows, and so many terms in all.
	maxShownRows, maxShownTerms = 15, 250
	// maxShownBasis is the longest basis that text and LaTeX list. JSON lists all.
	maxShownBasis = 60
)

// Relaxation is a runtime.Relaxation with names.
type Relaxation struct {
	Order     int         `json:"order"`
	Loop      int         `json:"loop"`
	Moments   int         `json:"moments"`
	Objective Polynomial  `json:"objective"`
	Offset    float64     `json:"offset"`
	Scale     float64     `json:"scale"`
	Ideal     []Generator `json:"ideal"`
	Module    []Generator `json:"module"`
	Scaling   []Scaling   `json:"scaling"`

	scope scope
}

// Generator is a member of the ideal or the quadratic module.
type Generator struct {
	Name       string     `json:"name"`
	Polynomial Polynomial `json:"polynomial"`
	Size       int        `json:"size"` // of the block, or the count of the ideal's rows
	Basis      []string   `json:"basis"`
	Matrix     [][]string `json:"matrix,omitempty"` // a small block, entry by entry

	basis   []typeset.Line
	entries [][]typeset.Line
}

// Scaling says that the SDP's variable is (Variable - Centre)/Radius.
type Scaling struct {
	Variable string  `json:"variable"`
	Centre   float64 `json:"centre"`
	Radius   float64 `json:"radius"`
	Ranged   bool    `json:"ranged"`
}

// relax builds the selected relaxation of each selected part.
func (s *Subject) relax(ctx context.Context) ([]*runtime.Relaxation, error) {
	var relaxations []*runtime.Relaxation
	for _, p := range s.parts {
		r, err := runtime.Relax(ctx, s.Program, s.Options, runtime.Selection{Part: p.index, Order: s.selection.Order, Loop: s.selection.Loop})
		if err != nil && len(s.parts) > 1 {
			err = fmt.Errorf("part %d of %d: %w (--part takes one part alone)", p.index+1, len(s.all), err)
		}
		if err != nil {
			return nil, err
		}
		relaxations = append(relaxations, r)
	}
	return relaxations, nil
}

// Relaxation returns the view of the generators, bases and blocks.
func (s *Subject) Relaxation(ctx context.Context) (Sections[Relaxation], error) {
	relaxations, err := s.relax(ctx)
	if err != nil {
		return Sections[Relaxation]{}, err
	}
	return newSections(s, "The moment relaxation", func(p part) Relaxation {
		return newRelaxation(p.model, relaxations[p.index-s.parts[0].index], s.selection.Loop)
	}), nil
}

func newRelaxation(model *bytecode.Model, r *runtime.Relaxation, loop int) Relaxation {
	names := scope{model, func(v int) string { return r.Variables[v].Name }}
	generator := func(g runtime.Generator) Generator {
		p := names.computed(g.Poly)
		basis := mapped(g.Basis, p.algebra().Monomial)
		return Generator{Name: g.Name, Polynomial: p, Size: len(basis), Basis: mapped(basis, typeset.Line.String), basis: basis}
	}
	return Relaxation{
		Order: r.Order, Loop: loop, Moments: len(r.Moments), Objective: names.computed(r.Objective), Offset: r.Offset, Scale: r.Scale,
		Ideal: mapped(r.Ideal, generator),
		Module: mapped(r.Module, func(g runtime.Generator) Generator {
			view := generator(g)
			view.entries = localizing(view.Polynomial, g.Basis)
			view.Matrix = mapped(view.entries, func(row []typeset.Line) []string { return mapped(row, typeset.Line.String) })
			return view
		}),
		Scaling: mapped(r.Variables, func(v runtime.ScaledVariable) Scaling { return Scaling{v.Name, v.Centre, v.Radius, v.Ranged} }),
		scope:   names,
	}
}

// localizing returns the matrix ⟨g·a·b⟩ for a and b in the basis, or nil if it is large.
func localizing(g Polynomial, basis []poly.Monomial) [][]typeset.Line {
	if n := len(basis); n > maxShownRows || n*n*len(g.value.Terms()) > maxShownTerms {
		return nil
	}
	return mapped(basis, func(a poly.Monomial) []typeset.Line {
		return mapped(basis, func(b poly.Monomial) typeset.Line {
			return g.moments(g.value.MulTerm(poly.Term{Coefficient: poly.Int(1), Monomial: a.Mul(b)}))
		})
	})
}

// moments sets a polynomial in p's variables, with each monomial as its moment.
func (p Polynomial) moments(of poly.Poly) typeset.Line {
	algebra := p.algebra()
	return algebra.Sum(of, func(m poly.Monomial) typeset.Line { return typeset.Angled(algebra.Monomial(m)) })
}

func (r Relaxation) blocks() typeset.Document {
	rows, largest := 0, 0
	for _, g := range r.Ideal {
		rows += g.Size
	}
	for _, g := range r.Module {
		largest = max(largest, g.Size)
	}
	m := typeset.Symbol("m", "")
	document := typeset.Document{sentence(
		fmt.Sprintf("The relaxation of {} at order %d has %s, %s from the ideal, and %s, the largest of size %d. "+
			"Its unknowns are the moments {} of monomials {}.",
			r.Order, plural(r.Moments, "unknown"), plural(rows, "equation"), plural(len(r.Module), "semidefinite block"), largest),
		problemName("P", r.Loop), typeset.Angled(m), m)}
	document = append(document, r.generators("e", r.Ideal, "equations",
		"The ideal has these generators. Each times each monomial of its basis has the moment zero.")...)
	document = append(document, r.generators("p", r.Module, "block size",
		"The quadratic module has these generators. Each has a positive semidefinite block: the moments of it times two monomials of its basis.")...)
	document = append(document, r.bases()...)
	document = append(document, r.matrices()...)
	return append(document, r.scaling()...)
}

// distinctBases returns each basis once, in order of appearance.
func (r Relaxation) distinctBases() []Generator {
	var distinct []Generator
	for _, g := range slices.Concat(r.Ideal, r.Module) {
		if !slices.ContainsFunc(distinct, g.sameBasis) {
			distinct = append(distinct, g)
		}
	}
	return distinct
}

func (g Generator) sameBasis(other Generator) bool { return slices.Equal(g.Basis, other.Basis) }

func (r Relaxation) generators(letter string, generators []Generator, size, opening string) typeset.Document {
	if len(generators) == 0 {
		return nil
	}
	var equations typeset.Equations
	table, bases := typeset.Table{Header: typeset.Cells("generator", "origin", "degree", "basis", size)}, r.distinctBases()
	for i, g := range generators {
		name := r.scope.numbered(letter, i)
		equations = append(equations, typeset.Define(name, g.Polynomial.line()))
		table.Rows = append(table.Rows, []typeset.Line{
			name, typeset.Words(g.Name), typeset.Int(g.Polynomial.value.Degree()),
			r.scope.numbered("B", slices.IndexFunc(bases, g.sameBasis)), typeset.Int(g.Size),
		})
	}
	return typeset.Document{sentence(opening), equations, table}
}

func (r Relaxation) bases() typeset.Document {
	var equations typeset.Equations
	for i, g := range r.distinctBases() {
		list := typeset.Tuple(g.basis...)
		if g.Size > maxShownBasis {
			list = typeset.Tuple(append(slices.Clone(g.basis[:maxShownBasis/4]), typeset.Symbol("…", ""), g.basis[g.Size-1])...).Noted(plural(g.Size, "monomial"))
		}
		equations = append(equations, typeset.Define(r.scope.numbered("B", i), list))
	}
	return typeset.Document{sentence("The bases are"), equations}
}

func (r Relaxation) matrices() typeset.Document {
	var document typeset.Document
	for i, g := range r.Module {
		if len(g.entries) > 0 {
			document = append(document, typeset.Matrix{Name: r.scope.numbered("M", i), Rows: g.entries, Symmetric: true})
		}
	}
	if document == nil {
		return nil
	}
	return append(typeset.Document{sentence("The small blocks are these, where {} belongs to {}.", r.scope.general("M"), r.scope.general("p"))}, document...)
}

func (r Relaxation) scaling() typeset.Document {
	const digits = 8
	table := typeset.Table{Header: typeset.Cells("variable", "centre", "radius", "range")}
	for _, v := range r.Scaling {
		known := typeset.Words("not proved")
		if v.Ranged {
			known = typeset.Interval(typeset.Float(v.Centre-v.Radius, digits), typeset.Float(v.Centre+v.Radius, digits))
		}
		table.Rows = append(table.Rows, []typeset.Line{typeset.Name(v.Variable), typeset.Float(v.Centre, digits), typeset.Float(v.Radius, digits), known})
	}
	return typeset.Document{
		sentence("Scaling: all of the above is in the model's units. The SDP that is solved or exported takes each variable less its centre, over its radius."),
		table,
		sentence("In those variables it minimizes"),
		typeset.Equations{{Right: r.Objective.moments(r.Objective.value)}},
		sentence("and the bound on the model's objective is {} plus {} times that minimum.", typeset.Float(r.Offset, digits), typeset.Float(r.Scale, digits)),
	}
}
