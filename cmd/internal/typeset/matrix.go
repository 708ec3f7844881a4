package typeset

import "fmt"

const (
	// maxMatrixRows is what fits on a printed page.
	maxMatrixRows = 36
	// maxMatrixRuns is the most runs of columns that still read as one matrix.
	maxMatrixRuns = 5
)

// run is some adjacent columns of a matrix, and what stands to their left.
type run struct {
	label Line
	rows  [][]Line
}

// runs cuts a matrix into runs of columns that fit, or returns nil if it is better listed.
func (p page) runs(m Matrix) []run {
	if len(m.Rows) > maxMatrixRows {
		return nil
	}
	widths := p.columnWidths(m.Rows)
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
	columns := Int(first)
	if last > first {
		columns = Cat(columns, Colon, Int(last))
	}
	return Cat(m.Name, Tuple(Colon, columns), Equals)
}

// entries lists a matrix that is too large to display: by rows if it is full of numbers, or else entry by entry.
func (m Matrix) entries() Document {
	size := fmt.Sprintf(" is %d by %d", len(m.Rows), len(m.Rows[0]))
	var listed Equations
	if m.isData() {
		for i, row := range m.Rows {
			listed = append(listed, Define(Cat(m.Name, Tuple(Int(i+1), Colon)), Tuple(row...)))
		}
		return Document{Say(m.Name, Words(size+", with these rows:")), listed}
	}
	for i, row := range m.Rows {
		for j, entry := range row {
			if !entry.is("0") && (j >= i || !m.Symmetric) {
				listed = append(listed, Define(Cat(m.Name, Tuple(Int(i+1), Int(j+1))), entry))
			}
		}
	}
	opening := ", and zero but for these entries:"
	if m.Symmetric {
		opening = " and symmetric, with this upper triangle:"
	}
	return Document{Say(m.Name, Words(size+opening)), listed}
}

func (m Matrix) isData() bool {
	const sparse = 4 // entries to one that is not zero
	nonzero := 0
	for _, row := range m.Rows {
		for _, entry := range row {
			if len(entry) == 0 || len(entry) > 2 || !entry[len(entry)-1].isNumber() {
				return false
			}
			if !entry.is("0") {
				nonzero++
			}
		}
	}
	return sparse*nonzero > len(m.Rows)*len(m.Rows[0])
}
