package typeset

import (
	"fmt"
	"slices"
	"strings"
)

// latexPage is measured in points, for the article class at 10pt: the narrowest
// single column that the output is likely to be pasted into.
var latexPage = page{width: 345, columnGap: 12, indent: 12, dotWidth: dotPoints, atomWidth: atom.points, splitsAtoms: true}

const (
	// maxTableLines keeps a tabular, which cannot break, well within a page.
	maxTableLines = 30
	// maxUnbrokenLines is the longest display that is kept on one page.
	maxUnbrokenLines = 12
	// maxDisplayLines keeps one align*, which amsmath holds whole, within TeX's memory.
	maxDisplayLines = 200
	// listingColumns is what fits the page in a small typewriter font.
	listingColumns = 78
)

// LaTeX is the document as a fragment that needs only amsmath and booktabs.
func (d Document) LaTeX() string {
	return "% Needs \\usepackage{amsmath,booktabs}.\n" + d.latexBody()
}

// StandaloneLaTeX is a whole file for pdflatex.
func (d Document) StandaloneLaTeX() string {
	return "\\documentclass{article}\n\\usepackage{amsmath,booktabs}\n\\setlength{\\parindent}{0pt}\n" +
		"\\setlength{\\parskip}{\\smallskipamount}\n\\begin{document}\n" + d.latexBody() + "\n\\end{document}\n"
}

func (d Document) latexBody() string {
	var w latexWriter
	d.writeTo(&w)
	w.endParagraph()
	return w.String()
}

// latexWriter keeps a paragraph open for the displays that follow it: one that
// starts a paragraph has an empty line above it, and may lose its lead to a page break.
type latexWriter struct {
	strings.Builder
	inParagraph bool
}

func (w *latexWriter) endParagraph() {
	if w.inParagraph {
		w.WriteString("\\end{sloppypar}\n")
	}
	w.inParagraph = false
}

func (w *latexWriter) heading(h Heading) {
	w.endParagraph()
	command := "section"
	if h.Minor {
		command = "subsection"
	}
	fmt.Fprintf(w, "\n\\%s*{\\raggedright %s}\n", command, Words(h.Title).latexText())
}

func (w *latexWriter) paragraph(p Paragraph) {
	w.endParagraph()
	fmt.Fprintf(w, "\n\\begin{sloppypar}\n%s\n", Line(p).latexText())
	w.inParagraph = true
}

func (w *latexWriter) equations(equations Equations) {
	equations, _, room := latexPage.sides(equations)
	var rows []string
	for _, e := range equations {
		left := e.Left.latexMath()
		if e.spaced() && left != "" {
			left += `\quad`
		}
		for i, line := range latexPage.wrap(e.Right, room) {
			switch {
			case i == 0 && len(line) > 0 && line[0].kind == sign: // after &, a bare minus would be spaced as a difference
				rows = append(rows, left+" & {-}"+line[1:].latexMath())
			case i == 0:
				rows = append(rows, left+" & "+line.latexMath())
			case line[0].kind == times:
				rows = append(rows, ` & \quad \times `+line[1:].latexMath())
			default:
				rows = append(rows, ` & \quad `+line.latexMath())
			}
		}
	}
	for display := range slices.Chunk(rows, maxDisplayLines) {
		environment := "\\begin{align*}\n" + strings.Join(display, " \\\\\n") + "\n\\end{align*}"
		if len(display) > maxUnbrokenLines {
			environment = `{\allowdisplaybreaks` + environment + "}%"
		}
		w.WriteString(environment + "\n")
	}
}

func (w *latexWriter) matrix(m Matrix) {
	runs := latexPage.runs(m)
	if runs == nil {
		m.entries().writeTo(w)
	}
	for _, r := range runs {
		// An array, since bmatrix stops at ten columns.
		fmt.Fprintf(w, "\\[\\renewcommand{\\arraystretch}{1.15}\n%s \\left[\\begin{array}{@{}%s@{}}\n",
			r.label.latexMath(), strings.Repeat("c", len(r.rows[0])))
		for _, row := range r.rows {
			entries := make([]string, len(row))
			for j, entry := range row {
				entries[j] = entry.latexMath()
			}
			w.WriteString(strings.Join(entries, " & ") + " \\\\\n")
		}
		w.WriteString("\\end{array}\\right]\n\\]\n")
	}
}

// table breaks the lines of its cells itself, so that even one cell can go on over a page.
func (w *latexWriter) table(t Table) {
	w.endParagraph()
	widths := latexPage.fitColumns(t)
	header := ""
	if len(t.Header) > 0 {
		header = strings.Join(latexRow(t.Header, widths), "") + midrule
	}
	var lines []string
	for _, row := range t.Rows {
		lines = append(lines, latexRow(row, widths)...)
	}
	for len(lines) > 0 {
		end := min(len(lines), maxTableLines)
		next := end
		for i := maxTableLines / 2; i <= end && end < len(lines); i++ {
			if lines[i] == midrule {
				next = i
			}
		}
		fmt.Fprintf(w, "\\begin{center}\n\\begin{tabular}{@{}%s@{}}\n\\toprule\n%s%s\\bottomrule\n\\end{tabular}\n\\end{center}\n",
			strings.Repeat("l", len(widths)), header, strings.TrimPrefix(strings.Join(lines[:next], ""), midrule))
		lines = lines[next:]
	}
}

const midrule = "\\midrule\n"

func latexRow(row []Line, widths []float64) (lines []string) {
	if row == nil {
		return []string{midrule}
	}
	for _, cells := range latexPage.wrapRow(row, widths) {
		texts := make([]string, len(cells))
		for j, cell := range cells {
			texts[j] = cell.latexCell()
		}
		lines = append(lines, strings.Join(texts, " & ")+" \\tabularnewline\n")
	}
	return lines
}

// listing escapes each character, since a verbatim environment would end at its own name.
func (w *latexWriter) listing(l Listing) {
	w.endParagraph()
	w.WriteString("\n\\begin{flushleft}\\footnotesize\\ttfamily\\frenchspacing\n")
	for line := range strings.Lines(string(l)) {
		rest, lead := []rune(strings.TrimRight(Printable(line), " ")), ""
		for {
			cut := listingBreak(rest, listingColumns-len(lead))
			text := strings.ReplaceAll(escapeLaTeX(lead+string(rest[:cut]), typewriterCharacter), " ", "~")
			w.WriteString(`\mbox{` + text + "}\\par\n")
			if rest, lead = rest[cut:], "        "; len(rest) == 0 {
				break
			}
		}
	}
	w.WriteString("\\end{flushleft}\n")
}

// listingBreak returns how much of a line to set in so many columns: up to a space, if one is near.
func listingBreak(line []rune, columns int) int {
	if len(line) <= columns {
		return len(line)
	}
	for cut := columns; cut > columns/2; cut-- {
		if line[cut] == ' ' {
			return cut
		}
	}
	return columns
}
