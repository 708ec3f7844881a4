package dense

import "math"

const (
	// leafRows is the size at which recursion gives way to work in bands.
	leafRows = 64
	// splitUnit keeps the halves of a recursion aligned with every set's tiles.
	splitUnit = 24
)

// split returns the size of the leading part of a recursion on n > leafRows.
func split(n int) int {
	return min(max(n/2/splitUnit, 1), panelDepth/splitUnit) * splitUnit
}

// Cholesky overwrites the upper triangle of a with U, where a = UᵀU, and
// reports whether a is positive definite. Only the upper triangle is read; the
// strict lower one is left undefined.
func (t *Team) Cholesky(a Matrix) bool { return t.cholesky(a, nil) }

// CholeskySkipping factors a semidefinite matrix as Cholesky does. A pivot that
// is not above its entry in floor is made huge, so that solves with U set that
// unknown to zero. It reports whether every pivot was kept.
func (t *Team) CholeskySkipping(a Matrix, floor []float64) bool {
	t.cholesky(a, floor[:a.Rows])
	for i := range a.Rows {
		if a.Row(i)[i] == math.Sqrt(skippedPivot) {
			return false
		}
	}
	return true
}

// skippedPivot dwarfs any true pivot, yet its square is finite.
const skippedPivot = 1e128

func (t *Team) cholesky(a Matrix, floor []float64) bool {
	mustFit(a.Rows == a.Cols)
	a.mustHoldData()
	for a.Rows > leafRows {
		k := split(a.Rows)
		rest := a.Rows - k
		corner, panel := a.View(0, 0, k, k), a.View(0, k, k, rest)
		if !t.cholesky(corner, floor) {
			return false
		}
		t.Trsm(corner, panel)
		a = a.View(k, k, rest, rest)
		t.Syrk(a, -1, panel, 1)
		if floor != nil {
			floor = floor[k:]
		}
	}
	return t.choleskyLeaf(a, floor)
}

// choleskyLeaf finishes a band of rows at a time, from the rows above it.
func (t *Team) choleskyLeaf(a Matrix, floor []float64) bool {
	for i := 0; i < a.Rows; i += bandRows {
		rows, corner := min(bandRows, a.Rows-i), a.Data[i*a.Stride+i:]
		t.tile.subtractAbove(Matrix{rows, a.Rows - i, a.Stride, corner}, i, a.Data[i:], a.Stride, a.Data[i:])
		var floors []float64
		if floor != nil {
			floors = floor[i:]
		}
		if !factorCorner(corner, a.Stride, rows, floors) {
			return false
		}
		if rest := a.Rows - i - rows; rest > 0 {
			active.solveBand(corner[bandRows:], a.Stride, rest, corner, a.Stride)
		}
	}
	return true
}

// subtractAbove takes uᵀ·above from a band, where both have depth rows, and
// above has the band's stride.
func (k *tile) subtractAbove(band Matrix, depth int, u []float64, uStride int, above []float64) {
	if depth > 0 {
		k.depth, k.aRow, k.aStep, k.bStep, k.alpha, k.beta = depth, 1, uStride, band.Stride, -1, 1
		k.sweep(band, u, 1, above, 1, band.Rows)
	}
}

// factorCorner factors a matrix of at most bandRows rows. The next pivot waits
// only for a division, while the square root runs beside it.
func factorCorner(a []float64, stride, n int, floor []float64) bool {
	for i := range n {
		row := a[i*stride:][:n]
		pivot := row[i]
		if floor != nil && !(pivot > floor[i]) {
			pivot = skippedPivot
		}
		if !(pivot > 0) {
			return false
		}
		inverse := 1 / pivot
		for r := i + 1; r < n; r++ {
			below, multiple := a[r*stride:][:n], row[r]*inverse
			for c := r; c < n; c++ {
				below[c] -= multiple * row[c]
			}
		}
		root := math.Sqrt(pivot)
		row[i] = root
		for c := i + 1; c < n; c++ {
			row[c] *= root * inverse
		}
	}
	return true
}

// Trsm overwrites b with U⁻ᵀ·b, where U is the upper triangle of u.
func (t *Team) Trsm(u, b Matrix) {
	mustFit(u.Rows == b.Rows && u.Cols == b.Rows)
	u.mustHoldData()
	b.mustHoldData()
	t.solve = blockSolve{u: u, b: b}
	t.For(float64(u.Rows)*float64(u.Rows)*float64(b.Cols)).Run(ceilDiv(b.Cols, panelCols), &t.solve)
}

// blockSolve is a triangular solve, in parts of panelCols columns.
type blockSolve struct {
	u, b  Matrix
	lower bool // b is lower triangular, and so is the result
}

func (s *blockSolve) Do(member *Team, part int) {
	j := (ceilDiv(s.b.Cols, panelCols) - 1 - part) * panelCols
	i := 0
	if s.lower {
		i = j
	}
	n := s.b.Rows - i
	member.forward(s.u.View(i, i, n, n), s.b.View(i, j, n, min(panelCols, s.b.Cols-j)))
}

func (t *Team) forward(u, b Matrix) {
	for u.Rows > leafRows {
		k := split(u.Rows)
		rest := u.Rows - k
		top := b.View(0, 0, k, b.Cols)
		t.forward(u.View(0, 0, k, k), top)
		b = b.View(k, 0, rest, b.Cols)
		t.GemmT(b, -1, u.View(0, k, k, rest), top, 1)
		u = u.View(k, k, rest, rest)
	}
	for i := 0; i < u.Rows; i += bandRows {
		band := Matrix{min(bandRows, u.Rows-i), b.Cols, b.Stride, b.Data[i*b.Stride:]}
		t.tile.subtractAbove(band, i, u.Data[i:], u.Stride, b.Data)
		if corner := u.Data[i*u.Stride+i:]; band.Rows == bandRows {
			active.solveBand(band.Data, band.Stride, band.Cols, corner, u.Stride)
		} else {
			solveRows(band, corner, u.Stride)
		}
	}
}

// solveRows overwrites b with U⁻ᵀ·b, a row at a time.
func solveRows(b Matrix, u []float64, uStride int) {
	for i := range b.Rows {
		row := b.Row(i)
		for k := range i {
			Axpy(row, -u[k*uStride+i], b.Row(k))
		}
		Scale(row, 1/u[i*uStride+i], row)
	}
}

// Invert sets inverse to (UᵀU)⁻¹ and lower to U⁻ᵀ, both in full.
func (t *Team) Invert(inverse, lower, u Matrix) {
	n := u.Rows
	for i := range n {
		row := lower.Row(i)
		clear(row)
		row[i] = 1
	}
	t.solve = blockSolve{u: u, b: lower, lower: true}
	t.For(float64(n)*float64(n)*float64(n)/3).Run(ceilDiv(n, panelCols), &t.solve)
	// The rows of lower grow in length: the last panel sets all of the
	// inverse, and each earlier one adds to a corner.
	beta := 0.0
	for end := n; end > 0; end -= panelCols {
		first := max(end-panelCols, 0)
		t.Syrk(inverse.View(0, 0, end, end), 1, lower.View(first, 0, end-first, end), beta)
		beta = 1
	}
	Mirror(inverse)
}
