package typeset

import (
	"slices"
	"strconv"
)

// page is what layout needs to know of a format, in that format's unit of length.
type page struct {
	width     float64
	columnGap float64
	indent    float64 // of the lines that continue an equation
	dotWidth  float64 // of the dot between two names
	atomWidth func(atom) float64
}

const (
	// maxMatrixRows is what fits on a printed page.
	maxMatrixRows = 36
	// maxMatrixRuns is the most runs of columns that still read as one matrix.
	maxMatrixRuns = 5
)

func (p page) measure(line Line) float64 {
	total := 0.0
	for i, a := range line {
		if total += p.atomWidth(a); a.kind == times && line.needsDot(i) {
			total += p.dotWidth
		}
	}
	return total
}

// chunks cuts a line at the places where a break reads well.
func (l Line) chunks() []Line {
	var chunks []Line
	start := 0
	for i := 1; i <= len(l); i++ {
		if i == len(l) || breaksWell(l[i-1], l[i]) {
			chunks, start = append(chunks, l[start:i]), i
		}
	}
	return chunks
}

func breaksWell(before, after atom) bool {
	switch after.kind {
	case operator, relation, gap:
		return true
	case times:
		return before.kind == closing
	default:
		return before.kind == comma || before.kind == word && before.text[len(before.text)-1] == ' '
	}
}

// wrap breaks a line into at least one line no wider than width, as far as its atoms allow.
func (p page) wrap(line Line, width float64) []Line {
	lines, used := []Line{nil}, 0.0
	place := func(chunk Line) {
		size := p.measure(chunk)
		if used > 0 && used+size > width {
			lines, used = append(lines, nil), 0
		}
		lines[len(lines)-1] = append(lines[len(lines)-1], chunk...)
		used += size
	}
	for _, chunk := range line.chunks() {
		if p.measure(chunk) <= width {
			place(chunk)
			continue
		}
		for i := range chunk {
			place(chunk[i : i+1])
		}
	}
	return lines
}

// sides returns the width of the equations' left sides, and the room left for the right ones.
func (p page) sides(equations Equations) (left, right float64) {
	for _, e := range equations {
		left = max(left, p.measure(e.Left))
	}
	return left, max(p.width-left-2*p.indent, p.width/4)
}

// spaced reports whether the sides of e need a space that no relation brings.
func (e Equation) spaced() bool { return len(e.Right) == 0 || e.Right[0].kind != relation }

// columnWidths returns the width of each column's widest cell.
func (p page) columnWidths(rows [][]Line) []float64 {
	var widths []float64
	for _, row := range rows {
		for j, cell := range row {
			if j == len(widths) {
				widths = append(widths, 0)
			}
			widths[j] = max(widths[j], p.measure(cell))
		}
	}
	return widths
}

// fitColumns returns each column's natural width, and the limit on a column at which the table fits.
func (p page) fitColumns(t Table) (widths []float64, limit float64) {
	widths = p.columnWidths(append([][]Line{t.Header}, t.Rows...))
	room := p.width - p.columnGap*float64(len(widths)-1)
	for i, width := range slices.Sorted(slices.Values(widths)) {
		if share := room / float64(len(widths)-i); width > share {
			return widths, share
		}
		room -= width
	}
	return widths, p.width
}

// run is some adjacent columns of a matrix, and what stands to their left.
type run struct {
	label Line
	rows  [][]Line
}

// runs cuts a matrix into runs of columns that fit, or returns nil if it is better listed.
func (p page) runs(m Matrix) []run {
	widths := p.columnWidths(m.Rows)
	if len(m.Rows) > maxMatrixRows {
		return nil
	}
	if label := Cat(m.Name, Equals); p.columnsThatFit(widths, label) == len(widths) {
		return []run{{label, m.Rows}}
	}
	var runs []run
	for from := 0; from < len(widths); {
		count := p.columnsThatFit(widths[from:], m.slice(len(widths)-1, len(widths)))
		if count == 0 || len(runs) == maxMatrixRuns {
			return nil
		}
		r := run{label: m.slice(from+1, from+count)}
		for _, row := range m.Rows {
			r.rows = append(r.rows, row[from:from+count])
		}
		runs, from = append(runs, r), from+count
	}
	return runs
}

func (p page) columnsThatFit(widths []float64, label Line) int {
	room := p.width - p.measure(label) - 2*p.indent
	for j, width := range widths {
		if room -= width + p.columnGap; room < 0 {
			return j
		}
	}
	return len(widths)
}

// slice is the label "M(:, first:last) =".
func (m Matrix) slice(first, last int) Line {
	colon := Line{{kind: closing, text: ":"}}
	columns := Int(first)
	if last > first {
		columns = Cat(columns, colon, Int(last))
	}
	return Cat(m.Name, Tuple(colon, columns), Equals)
}

// entries lists a matrix that is too large to display.
func (m Matrix) entries() Document {
	var listed Equations
	for i, row := range m.Rows {
		for j, entry := range row {
			if !slices.Equal(entry, Zero) && (j >= i || !m.Symmetric) {
				listed = append(listed, Define(Cat(m.Name, Tuple(Int(i+1), Int(j+1))), entry))
			}
		}
	}
	size := strconv.Itoa(len(m.Rows)) + " by " + strconv.Itoa(len(m.Rows[0]))
	opening := ", and zero but for these entries:"
	if m.Symmetric {
		opening = " and symmetric, with this upper triangle:"
	}
	return Document{Say(m.Name, Words(" is "+size+opening)), listed}
}
