package dense

const (
	// passRows is the height of a part of a pass over a matrix. A square of that
	// side and its mirror image stay in the first-level cache.
	passRows = 32
	// flopsPerTouch is the arithmetic that could be done while an element comes from memory.
	flopsPerTouch = 16
)

func (t *Team) pass(m Matrix, task Task) {
	t.passed = m
	t.For(flopsPerTouch*float64(len(m.Data))).Run(ceilDiv(m.Rows, passRows), task)
}

// Clear sets m to zero, and perhaps the gaps between its rows.
func (t *Team) Clear(m Matrix) { t.pass(m, (*clearing)(&t.passed)) }

type clearing Matrix

func (m *clearing) Do(_ *Team, part int) {
	first := part * passRows
	clear(Matrix(*m).View(first, 0, min(passRows, m.Rows-first), m.Cols).Data)
}

// Fold adds the transpose of the square matrix m to its upper triangle. The
// strict lower triangle is left undefined.
func (t *Team) Fold(m Matrix) { t.pass(m, (*folding)(&t.passed)) }

type folding Matrix

func (f *folding) Do(member *Team, part int) {
	m, j := Matrix(*f), part*passRows
	cols := min(passRows, m.Rows-j)
	buffer := grow(&member.packedB, cols*min(passRows, m.Rows))
	for i := 0; i <= j; i += passRows {
		rows := min(passRows, m.Rows-i)
		mirror, upper := Shape(rows, cols, buffer), m.View(i, j, rows, cols)
		Transpose(mirror, m.View(j, i, cols, rows))
		for r := range rows {
			Axpy(upper.Row(r), 1, mirror.Row(r))
		}
	}
}
