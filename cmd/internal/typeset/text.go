package typeset

import (
	"cmp"
	"strings"
	"unicode/utf8"
)

// textPage is measured in characters.
var textPage = page{
	width: 100, columnGap: 2, indent: 2,
	atomWidth: func(a atom) float64 { return float64(utf8.RuneCountInString(a.plain())) },
}

// Text is the document as plain text, with formulas close to the syntax of a model.
func (d Document) Text() string {
	var w textWriter
	d.writeTo(&w)
	return strings.TrimPrefix(w.String(), "\n")
}

// String is the line as plain text, unbroken.
func (l Line) String() string {
	var text strings.Builder
	for _, a := range l {
		text.WriteString(a.plain())
	}
	return strings.TrimSpace(text.String())
}

var asciiRelations = map[string]string{"≥": ">=", "≤": "<=", "∈": "in", "≠": "!="}

func (a atom) plain() string {
	text, n := a.text, a.parts()
	switch a.kind {
	case operator, relation:
		return " " + cmp.Or(asciiRelations[text], text) + " "
	case comma:
		return ", "
	case gap:
		return "   "
	case fraction:
		return numerator(n.above).String() + "/" + divisor(n.below).String()
	case radical:
		return Call("sqrt", n.above).String()
	case large:
		return a.flat().String() + " "
	}
	switch {
	case n.sub != nil && a.kind == symbol:
		text += "_" + n.sub.tight()
	case n.sub != nil:
		text += "[" + n.sub.tight() + "]"
	}
	switch exponent := n.sup.tight(); {
	case exponent == transposition:
		text += "'"
	case len(n.sup) > 1 || strings.Contains(exponent, "/"):
		text += "^(" + exponent + ")"
	case exponent != "":
		text += "^" + exponent
	}
	return text
}

// tight is a script as plain text, with no space around its signs.
func (l Line) tight() string {
	var text strings.Builder
	for _, a := range l {
		if a.kind == operator || a.kind == comma {
			text.WriteString(a.text)
		} else {
			text.WriteString(a.plain())
		}
	}
	return text.String()
}

// textWriter opens each block with an empty line.
type textWriter struct{ strings.Builder }

func (w *textWriter) line(parts ...string) {
	w.WriteString(strings.TrimRight(strings.Join(parts, ""), " ") + "\n")
}

// padding returns the spaces that fill text out to width.
func padding(text string, width float64) string {
	return strings.Repeat(" ", max(0, int(width)-utf8.RuneCountInString(text)))
}

func (w *textWriter) heading(h Heading) {
	title, rule := Printable(h.Title), "="
	if h.Minor {
		rule = "-"
	}
	w.line("\n", title, "\n", strings.Repeat(rule, utf8.RuneCountInString(title)))
}

func (w *textWriter) paragraph(p Paragraph) {
	w.line()
	for _, line := range textPage.wrap(Line(p), textPage.width) {
		w.line(line.String())
	}
}

func (w *textWriter) equations(equations Equations) {
	w.line()
	equations, leftWidth, room := textPage.sides(equations)
	for _, e := range equations {
		left, space := e.Left.String(), " "
		if leftWidth == 0 {
			space = ""
		} else if e.spaced() {
			space = "  "
		}
		for _, line := range textPage.wrap(e.Right, room) {
			w.line("  ", left, padding(left, leftWidth), space, line.String())
			left, space = "", "    "
		}
	}
}

func (w *textWriter) matrix(m Matrix) {
	runs := textPage.runs(m)
	if runs == nil {
		m.entries().writeTo(w)
	}
	for _, r := range runs {
		w.line()
		label, widths := r.label.String(), textPage.columnWidths(r.rows)
		for _, row := range r.rows {
			cells := make([]string, len(row))
			for j, entry := range row {
				cells[j] = padding(entry.String(), widths[j]) + entry.String()
			}
			w.line("  ", label, " [ ", strings.Join(cells, "  "), " ]")
			label = strings.Repeat(" ", utf8.RuneCountInString(label))
		}
	}
}

func (w *textWriter) table(t Table) {
	w.line()
	widths, rows := textPage.fitColumns(t), t.Rows
	if len(t.Header) > 0 {
		rows = append([][]Line{t.Header}, rows...)
	}
	for _, row := range rows {
		for _, cells := range textPage.wrapRow(row, widths) {
			var parts []string
			for j, cell := range cells {
				text := cell.String()
				parts = append(parts, text, padding(text, widths[j]), "  ")
			}
			w.line(parts...)
		}
	}
}

func (w *textWriter) listing(l Listing) {
	w.line()
	for line := range strings.Lines(string(l)) {
		w.line(Printable(line))
	}
}
