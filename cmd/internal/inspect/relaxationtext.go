package inspect

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/blv-lang/blv/cmd/internal/typeset"
	"github.com/blv-lang/blv/runtime"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// Text and LaTeX keep a relaxation to a few pages. JSON has what they leave out.
const (
	maxPrintedTerms = 500 // in all the matrices
	maxPrintedBasis = 60
	// productName is what the runtime calls a product of two other generators. There are many, and they tell little.
	productName = "product"
	// momentName is what it calls the generator 1.
	momentName = "moment"
)

var kindNames = map[runtime.Kind]string{
	runtime.LinearProgram: "a linear program", runtime.QuadraticProgram: "a convex quadratic program", runtime.MomentRelaxation: "a moment relaxation",
}

func (r Relaxation) blocks() typeset.Document {
	notes := typeset.Paragraph(r.scope.remark(strings.Join(r.Notes, " ")))
	document := append(typeset.Document{notes}, r.Presolve.blocks()...)
	if r.Kind == runtime.MomentRelaxation {
		return append(document, r.momentBlocks()...)
	}
	return append(document, r.programBlocks()...)
}

// legend says what became of the model's variables, and what the others are.
func (r Relaxation) legend() (document typeset.Document) {
	if len(r.Removed) > 0 {
		document = append(document, sentence("The run fixes, or solves a linear equation for, {}.", r.scope.variables(r.Removed)))
	}
	switch {
	case r.multipliers && r.method == runtime.Plain:
		document = append(document, sentence("The variable {} is the multiplier of {}, up to a scale.", r.scope.general("μ"), r.scope.general("g")))
	case r.multipliers:
		document = append(document, sentence("The variable {} is the multiplier of the model's {}, up to a scale.", r.scope.general("μ"), r.scope.general("g")))
	}
	if slices.ContainsFunc(r.Scaling, func(v Scaling) bool { return strings.HasPrefix(v.Variable, r.scope.letter("ν")+"[") }) {
		document = append(document, sentence("For a curved equality, {} and {} are that multiplier's positive and negative parts.", r.scope.general("μ"), r.scope.general("ν")))
	}
	var added typeset.Equations
	for _, v := range r.Scaling {
		if v.StandsFor != "" {
			added = append(added, typeset.Equation{Left: r.scope.variable(v.Variable), Right: typeset.Cat(typeset.Words("for "), r.scope.remark(v.StandsFor))})
		}
	}
	if added != nil {
		document = append(document, sentence("A variable takes the place of each of these:"), added)
	}
	return document
}

// programBlocks sets a linear or quadratic program row by row.
func (r Relaxation) programBlocks() typeset.Document {
	var rows typeset.Equations
	for i, g := range slices.Concat(r.Ideal, r.Module) {
		if g.Name != momentName {
			rows = append(rows, Constraint{Polynomial: g.Polynomial, Equality: i < len(r.Ideal), remark: r.scope.remark(g.Name)}.equation())
		}
	}
	sense := "minimizes"
	if r.Scale < 0 {
		sense = "maximizes"
	}
	unscaled := map[int]poly.Poly{}
	for v, scaling := range r.Scaling {
		unscaled[v] = poly.Var(v).Scale(poly.FromFloat(scaling.Radius).Inv())
	}
	offset := poly.Const(poly.Simplest(r.Offset, 1e-12*math.Abs(r.Offset)))
	objective := r.Objective.computed(r.Objective.value.Substitute(unscaled).Scale(poly.FromFloat(r.Scale)).Add(offset))
	document := append(r.legend(),
		sentence(fmt.Sprintf("The relaxation is %s, in %s and with %s. It %s", kindNames[r.Kind], plural(len(r.Scaling), "variable"), plural(len(rows), "row"), sense)),
		typeset.Equations{{Right: objective.line()}})
	if rows != nil {
		document = append(document, sentence("subject to"), rows)
	}
	return document
}

func (r Relaxation) momentBlocks() typeset.Document {
	rows, largest := 0, 0
	for _, g := range r.Ideal {
		rows += g.Size
	}
	for _, g := range r.Module {
		largest = max(largest, g.Size)
	}
	m := typeset.Symbol("m", "")
	subject := problemName("P", r.Loop)
	if r.searched {
		subject = typeset.Words(fmt.Sprint("piece ", r.Piece))
	}
	document := append(typeset.Document{sentence(
		fmt.Sprintf("The relaxation of {} at order %d has %s, %s from the ideal, and %s, the largest of size %d. "+
			"Its unknowns are the moments {} of monomials {}.",
			r.Order, plural(r.Moments, "unknown"), plural(rows, "equation"), plural(len(r.Module), "semidefinite block"), largest),
		subject, typeset.Angles.Around(m), m)}, r.legend()...)
	document = append(document, r.generators("e", r.Ideal, "equations",
		"The ideal has these generators. Each times each monomial of its basis has the moment zero.")...)
	document = append(document, r.generators("p", r.Module, "block size",
		"The quadratic module has these generators. Each has a positive semidefinite block: the moments of it times two monomials of its basis.")...)
	document = append(document, r.bases()...)
	document = append(document, r.matrices()...)
	document = append(document, r.scaling()...)
	if r.searched {
		document = append(document, sentence("Each moment of those variables is also held to the greatest size that its monomial has on their ranges."))
	}
	return document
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
	first := 0 // of the generators that share the table's last row
	for i, g := range generators {
		name := r.scope.numbered(letter, i)
		if g.Name != productName {
			equations = append(equations, typeset.Define(name, g.Polynomial.line()))
		}
		if i > 0 && g.alike(generators[first]) {
			table.Rows[len(table.Rows)-1][0] = phrase("{} to {}", r.scope.numbered(letter, first), name)
			continue
		}
		first, table.Rows = i, append(table.Rows, []typeset.Line{
			name, r.scope.remark(g.Name), typeset.Int(g.Polynomial.value.Degree()),
			r.scope.numbered("B", slices.IndexFunc(bases, g.sameBasis)), typeset.Int(g.Size),
		})
	}
	document := typeset.Document{sentence(opening), equations, table}
	if len(equations) < len(generators) {
		document = append(document, sentence("A product is that of two linear constraints, the ends of ranges among them. The JSON output lists each."))
	}
	return document
}

func (g Generator) alike(other Generator) bool {
	return g.Name == other.Name && g.Polynomial.value.Degree() == other.Polynomial.value.Degree() && g.sameBasis(other)
}

func (r Relaxation) bases() typeset.Document {
	var equations typeset.Equations
	for i, g := range r.distinctBases() {
		list := typeset.Tuple(g.basis...)
		if g.Size > maxPrintedBasis {
			list = typeset.Tuple(append(slices.Clone(g.basis[:maxPrintedBasis/4]), typeset.Symbol("…", ""), g.basis[g.Size-1])...).Noted(typeset.Words(plural(g.Size, "monomial")))
		}
		equations = append(equations, typeset.Define(r.scope.numbered("B", i), list))
	}
	return typeset.Document{sentence("The bases are"), equations}
}

// matrices sets the first small blocks. One of size 1 is only its generator over again.
func (r Relaxation) matrices() typeset.Document {
	var document typeset.Document
	room := maxPrintedTerms
	for i, g := range r.Module {
		if terms := g.Size * g.Size * len(g.Polynomial.value.Terms()); len(g.entries) > 1 && terms <= room {
			document, room = append(document, typeset.Matrix{Name: r.scope.numbered("M", i), Rows: g.entries, Symmetric: true}), room-terms
		}
	}
	if document == nil {
		return nil
	}
	opening := sentence("With {} for the block of {}, the first small ones are", r.scope.general("M"), r.scope.general("p"))
	return append(typeset.Document{opening}, document...)
}

func (r Relaxation) scaling() typeset.Document {
	const digits = 8
	table := typeset.Table{Header: typeset.Cells("variable", "centre", "radius", "range")}
	for _, v := range r.Scaling {
		known := typeset.Words("not proved")
		if v.Ranged {
			known = typeset.Square.Around(typeset.Float(v.at(-1), digits), typeset.Float(v.at(1), digits))
		}
		table.Rows = append(table.Rows, []typeset.Line{r.scope.variable(v.Variable), typeset.Float(v.at(0), digits), typeset.Float(v.Radius, digits), known})
	}
	return typeset.Document{
		sentence("Scaling: all of the above is in the model's units. The SDP that is solved or exported takes each variable less its centre, over its radius."),
		table,
		sentence("In those variables it minimizes"),
		typeset.Equations{{Right: moments(r.Objective.algebra(), r.Objective.value)}},
		sentence("and the bound on the model's objective is the offset {} plus that minimum times the scale {}.", typeset.Float(r.Offset, digits), typeset.Float(r.Scale, digits)),
	}
}
