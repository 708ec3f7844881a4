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

func (w *htmlWriter) paragraph(p Paragraph) { fmt.Fprintf(w, "<p>%s</p>\n", Line(p).html(inline)) }

func (w *htmlWriter) listing(l Listing) { w.WriteString(element("pre", Document{l}.Text()) + "\n") }

func (w *htmlWriter) equations(equations Equations) {
	w.WriteString("<div class=\"equations\">\n")
	for _, e := range equations {
		class := "related"
		if e.spaced() {
			class = "spaced"
		}
		fmt.Fprintf(w, "<div>%s</div><div class=\"%s\">%s</div>\n", e.Left.html(displayed), class, e.Right.html(displayed))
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
		fmt.Fprintf(w, "<%s>%s</%[1]s>", tag, cell.html(inline))
	}
	w.WriteString("</tr>\n")
}

func element(tag, text string) string {
	return "<" + tag + ">" + html.EscapeString(text) + "</" + tag + ">"
}
