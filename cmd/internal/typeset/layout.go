package typeset

import (
	"math"
	"slices"
)

// page is what layout needs to know of a format, in that format's unit of length.
type page struct {
	width     float64
	columnGap float64
	indent    float64 // of the lines that continue an equation
	dotWidth  float64 // of the dot between two names
	atomWidth func(atom) float64
	// splitsAtoms says that not even a long name or number may run off the page.
	splitsAtoms bool
}

func (p page) measure(line Line) float64 {
	total := 0.0
	for i, a := range line {
		if total += p.atomWidth(a); a.kind == times && line.needsDot(i) {
			total += p.dotWidth
		}
	}
	return total
}

// sides returns the equations with the width of their left sides, and the room left
// for the right ones. A left side that would take half the page joins its right side.
func (p page) sides(equations Equations) (set Equations, left, right float64) {
	set = slices.Clone(equations)
	for i, e := range set {
		switch width := p.measure(e.Left); {
		case width <= p.width/2:
			left = max(left, width)
		case e.spaced():
			set[i] = Equation{Right: Cat(e.Left, Gap, e.Right)}
		default:
			set[i] = Equation{Right: Cat(e.Left, e.Right)}
		}
	}
	return set, left, p.width - left - 2*p.indent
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

// fitColumns returns a width for each column, at which the table fits. The widest
// columns give way first, and as long as there is room none has to break a number.
func (p page) fitColumns(t Table) []float64 {
	rows := append([][]Line{t.Header}, t.Rows...)
	natural := p.columnWidths(rows)
	room := p.width - p.columnGap*float64(len(natural)-1)
	if total(natural) <= room {
		return natural
	}
	least := make([]float64, len(natural))
	for _, row := range rows {
		for j, cell := range row {
			for _, chunk := range cell.chunks() {
				least[j] = max(least[j], min(p.measure(chunk), room/4))
			}
		}
	}
	if total(least) > room {
		clear(least)
	}
	widths := make([]float64, len(natural))
	for limit := math.Floor(room); limit >= 0; limit-- {
		for j := range widths {
			widths[j] = max(least[j], min(natural[j], limit))
		}
		if total(widths) <= room {
			break
		}
	}
	return widths
}

func total(widths []float64) (sum float64) {
	for _, width := range widths {
		sum += width
	}
	return sum
}

// wrapRow returns the lines of a table's row, at least one, each with a cell for every column.
func (p page) wrapRow(row []Line, widths []float64) [][]Line {
	lines := [][]Line{make([]Line, len(row))}
	for j, cell := range row {
		for i, line := range p.wrap(cell, widths[j]) {
			if i == len(lines) {
				lines = append(lines, make([]Line, len(row)))
			}
			lines[i][j] = line
		}
	}
	return lines
}
