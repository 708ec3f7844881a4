package typeset

import (
	"fmt"
	"html"
	"strings"
)

// htmlPage lays out matrices only, in LaTeX's points: the browser breaks the rest.
var htmlPage = page{width: 500, columnGap: 10, indent: 10, dotWidth: 6, atomWidth: atom.points}

// HTML is the document as the content of a page. It marks its equations,
// matrices and tables with classes of those names, for the page to style.
func (d Document) HTML() string {
	var w htmlWriter
	d.writeTo(&w)
	return w.String()
}

type htmlWriter struct{ strings.Builder }

func (w *htmlWriter) heading(h Heading) {
	tag := "h2"
	if h.Minor {
		tag = "h3"
	}
	w.WriteString(element(tag, Printable(h.Title)) + "\n")
}

func (w *htmlWriter) paragraph(p Paragraph) { fmt.Fprintf(w, "<p>%s</p>\n", Line(p).html()) }

func (w *htmlWriter) listing(l Listing) { w.WriteString(element("pre", Document{l}.Text()) + "\n") }

func (w *htmlWriter) equations(equations Equations) {
	w.WriteString("<div class=\"equations\">\n")
	for _, e := range equations {
		class := "related"
		if e.spaced() {
			class = "spaced"
		}
		fmt.Fprintf(w, "<div>%s</div><div class=\"%s\">%s</div>\n", e.Left.html(), class, e.Right.html())
	}
	w.WriteString("</div>\n")
}

// matrix leaves the brackets to a border, as they stretch only where a mathematical font is installed.
func (w *htmlWriter) matrix(m Matrix) {
	runs := htmlPage.runs(m)
	if runs == nil {
		m.entries().writeTo(w)
	}
	for _, r := range runs {
		fmt.Fprintf(w, "<div class=\"matrix\"><math>%s<mtable>\n", r.label.mathML())
		for _, row := range r.rows {
			w.WriteString("<mtr>")
			for _, entry := range row {
				fmt.Fprintf(w, "<mtd>%s</mtd>", entry.mathML())
			}
			w.WriteString("</mtr>\n")
		}
		w.WriteString("</mtable></math></div>\n")
	}
}

func (w *htmlWriter) table(t Table) {
	w.WriteString("<div class=\"table\"><table>\n")
	if len(t.Header) > 0 {
		w.row("th", t.Header)
	}
	for _, row := range t.Rows {
		if row == nil {
			w.WriteString("<tbody>\n")
		} else {
			w.row("td", row)
		}
	}
	w.WriteString("</table></div>\n")
}

func (w *htmlWriter) row(tag string, row []Line) {
	w.WriteString("<tr>")
	for _, cell := range row {
		fmt.Fprintf(w, "<%s>%s</%[1]s>", tag, cell.html())
	}
	w.WriteString("</tr>\n")
}

func element(tag, text string) string {
	return "<" + tag + ">" + html.EscapeString(text) + "</" + tag + ">"
}

// html makes a math element of each chunk, because browsers break lines between them but not inside.
func (l Line) html() string {
	var out strings.Builder
	for _, chunk := range l.chunks() {
		for start, end := 0, 1; start < len(chunk); start, end = end, end+1 {
			if chunk[start].kind == word {
				out.WriteString(html.EscapeString(chunk[start].text))
				continue
			}
			for end < len(chunk) && chunk[end].kind != word {
				end++
			}
			out.WriteString("<math>" + chunk[start:end].mathML() + "</math>")
		}
	}
	return out.String()
}

func (l Line) mathML() string {
	var out strings.Builder
	for i, a := range l {
		switch {
		case a.kind != times:
			out.WriteString(a.mathML())
		case l.needsDot(i):
			out.WriteString(`<mo lspace="0.15em" rspace="0.15em">·</mo>`)
		case l.needsSpace(i):
			out.WriteString(`<mspace width="0.17em"/>`)
		}
	}
	return out.String()
}

func (a atom) mathML() string {
	var base string
	switch text := strings.ReplaceAll(a.text, "-", "−"); a.kind {
	case word:
		return element("mtext", a.text)
	case gap:
		return `<mspace width="1em"/>`
	case fraction:
		return "<mfrac>" + element("mn", a.text) + element("mn", a.below) + "</mfrac>"
	case operator, relation:
		return `<mo lspace="0.25em" rspace="0.25em">` + html.EscapeString(text) + "</mo>"
	case comma:
		return `<mo lspace="0" rspace="0.3em">,</mo>`
	case sign, opening, closing:
		base = `<mo lspace="0" rspace="0" stretchy="false">` + text + "</mo>"
	case number:
		base = element("mn", text)
		if mantissa, exponent, ok := a.scientific(); ok {
			base = element("mn", mantissa) + "<mo>·</mo><msup><mn>10</mn>" + element("mn", strings.ReplaceAll(exponent, "-", "−")) + "</msup>"
		}
	case function:
		base = element("mi", a.text)
	default:
		base = `<mi class="name" mathvariant="normal">` + html.EscapeString(Letters(a.text)) + "</mi>"
	}
	switch {
	case a.sub != "" && a.sup != "":
		return "<msubsup>" + base + element("mn", a.sub) + element("mn", a.sup) + "</msubsup>"
	case a.sub != "":
		return "<msub>" + base + element("mn", a.sub) + "</msub>"
	case a.sup != "":
		return "<msup>" + base + element("mn", a.sup) + "</msup>"
	}
	return base
}
