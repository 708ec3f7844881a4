package dense

// Substitution takes a band of rows at a time. Each unknown waits on the one
// before, so what counts is to keep divisions, and round trips through vector
// registers, out of that chain.

// bandOffsets numbers the rows of a band for the combine kernel.
var bandOffsets = []int32{0, 1, 2, 3}

// SolveLower overwrites x with U⁻ᵀ·x, where U is the upper triangle of u.
func (t *Team) SolveLower(u Matrix, x []float64) {
	u.mustHoldData()
	if t.skips(u) {
		return
	}
	n, i := u.Rows, 0
	for ; i+bandRows <= n; i += bandRows {
		r0, r1, r2, r3 := u.corner(i)
		b := x[i:][:bandRows]
		b[0] *= 1 / r0[0]
		b[1] = (b[1] - r0[1]*b[0]) * (1 / r1[1])
		b[2] = (b[2] - r0[2]*b[0] - r1[2]*b[1]) * (1 / r2[2])
		b[3] = (b[3] - r0[3]*b[0] - r1[3]*b[1] - r2[3]*b[2]) * (1 / r3[3])
		t.weights = [bandRows]float64{-b[0], -b[1], -b[2], -b[3]}
		active.combine(x[i+bandRows:n], 1, u.Data[i*u.Stride+i+bandRows:], u.Stride, bandOffsets, t.weights[:])
	}
	for ; i < n; i++ {
		row := u.Row(i)
		x[i] /= row[i]
		for j := i + 1; j < n; j++ {
			x[j] -= x[i] * row[j]
		}
	}
}

// SolveUpper overwrites x with U⁻¹·x, where U is the upper triangle of u.
func (t *Team) SolveUpper(u Matrix, x []float64) {
	if t.skips(u) {
		return
	}
	n := u.Rows
	banded := n - n%bandRows
	for i := n - 1; i >= banded; i-- {
		row := u.Row(i)
		for j := i + 1; j < n; j++ {
			x[i] -= row[j] * x[j]
		}
		x[i] /= row[i]
	}
	for i := banded - bandRows; i >= 0; i -= bandRows {
		b, known := x[i:][:bandRows], x[i+bandRows:n]
		for k := range b {
			b[k] -= Dot(known, u.Data[(i+k)*u.Stride+i+bandRows:])
		}
		r0, r1, r2, r3 := u.corner(i)
		b[3] *= 1 / r3[3]
		b[2] = (b[2] - r2[3]*b[3]) * (1 / r2[2])
		b[1] = (b[1] - r1[3]*b[3] - r1[2]*b[2]) * (1 / r1[1])
		b[0] = (b[0] - r0[3]*b[3] - r0[2]*b[2] - r0[1]*b[1]) * (1 / r0[0])
	}
}

// skips reports whether a solve is long, and no longer wanted.
func (t *Team) skips(u Matrix) bool { return u.Rows > panelRows && t.Cancelled() }

// corner returns the rows of the band's square that starts at (i, i).
func (m *Matrix) corner(i int) (r0, r1, r2, r3 *[bandRows]float64) {
	type row = *[bandRows]float64
	data := m.Data[i*m.Stride+i:]
	return row(data), row(data[m.Stride:]), row(data[2*m.Stride:]), row(data[3*m.Stride:])
}
