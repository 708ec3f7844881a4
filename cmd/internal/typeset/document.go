// Package typeset writes one document as plain text, LaTeX or HTML with MathML.
//
// A formula is a row of atoms, so that one routine breaks it across lines for
// every format. Only scripts, fractions and roots nest, and an atom too wide for
// the page has a flat form that can be broken too. Text enters only as atoms,
// titles and listings, and each writer escapes all three, so nothing from a
// model can become markup.
package typeset

// Document is a sequence of blocks.
type Document []Block

// Block is a Heading, Paragraph, Equations, Matrix, Table or Listing.
type Block interface {
	writeTo(f format)
	abridged(a *abridger) Document
}

// format is the writer of one output format.
type format interface {
	heading(Heading)
	paragraph(Paragraph)
	equations(Equations)
	matrix(Matrix)
	table(Table)
	listing(Listing)
}

// Heading opens a section or, if Minor, a part of one.
type Heading struct {
	Title string
	Minor bool
}

// Paragraph is running text with formulas in it.
type Paragraph Line

// Equations are displayed one below the other, aligned between their sides.
type Equations []Equation

// Equation is one displayed row. Right is broken across lines where it must be.
type Equation struct{ Left, Right Line }

// Matrix is displayed whole, in runs of columns, or entry by entry: whichever fits.
type Matrix struct {
	Name Line
	Rows [][]Line
	// Symmetric spares a listing the entries below the diagonal.
	Symmetric bool
}

// Table has rows of equal length. Header may be empty, and a nil row is a rule.
type Table struct {
	Header []Line
	Rows   [][]Line
}

// Listing is preformatted text.
type Listing string

func (b Heading) writeTo(f format)   { f.heading(b) }
func (b Paragraph) writeTo(f format) { f.paragraph(b) }
func (b Listing) writeTo(f format)   { f.listing(b) }

func (b Equations) writeTo(f format) {
	if len(b) > 0 {
		f.equations(b)
	}
}

func (b Matrix) writeTo(f format) {
	if len(b.Rows) > 0 {
		f.matrix(b)
	}
}

func (b Table) writeTo(f format) {
	if len(b.Rows) > 0 {
		f.table(b)
	}
}

func (d Document) writeTo(f format) {
	for _, block := range d {
		block.writeTo(f)
	}
}

// Say makes a paragraph of the parts.
func Say(parts ...Line) Paragraph { return Paragraph(Cat(parts...)) }

// Define makes the equation left = right.
func Define(left Line, right ...Line) Equation {
	return Equation{left, Cat(Equals, Cat(right...))}
}

// Cells makes a table's row of plain words.
func Cells(texts ...string) []Line {
	cells := make([]Line, len(texts))
	for i, text := range texts {
		cells[i] = Words(text)
	}
	return cells
}
