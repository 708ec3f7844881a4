package dense

import "math"

const (
	// leafRows is the size at which recursion gives way to work row by row.
	leafRows = 24
	// splitUnit keeps the halves of a recursion aligned with every set's tiles.
	splitUnit = 24
)

var leafIndex = func() (index [leafRows]int32) {
	for i := range index {
		index[i] = int32(i)
	}
	return index
}()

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
// unknown to zero.
func (t *Team) CholeskySkipping(a Matrix, floor []float64) { t.cholesky(a, floor[:a.Rows]) }

// skippedPivot dwarfs any true pivot, yet its square is finite.
const skippedPivot = 1e128

func (t *Team) cholesky(a Matrix, floor []float64) bool {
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

func (t *Team) choleskyLeaf(a Matrix, floor []float64) bool {
	for i := range a.Rows {
		row := a.Row(i)[i:]
		pivot := row[0]
		for k := range i {
			u := a.Data[k*a.Stride+i]
			t.weights[k] = u
			pivot -= u * u
		}
		if floor != nil && (pivot <= floor[i] || math.IsNaN(pivot)) {
			pivot = skippedPivot
		} else if pivot <= 0 || math.IsNaN(pivot) {
			return false
		}
		root := math.Sqrt(pivot)
		inverse := 1 / root
		for k := range i {
			t.weights[k] *= -inverse
		}
		active.combine(row[1:], inverse, a.Data[i+1:], a.Stride, leafIndex[:i], t.weights[:i])
		row[0] = root
	}
	return true
}

// Trsm overwrites b with U⁻ᵀ·b, where U is the upper triangle of u.
func (t *Team) Trsm(u, b Matrix) {
	mustFit(u.Rows == b.Rows)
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
	for i := range u.Rows {
		inverse := 1 / u.Data[i*u.Stride+i]
		for k := range i {
			t.weights[k] = -inverse * u.Data[k*u.Stride+i]
		}
		active.combine(b.Row(i), inverse, b.Data, b.Stride, leafIndex[:i], t.weights[:i])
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

// SolveLower overwrites x with U⁻ᵀ·x, where U is the upper triangle of u.
func SolveLower(u Matrix, x []float64) {
	for i := range u.Rows {
		row := u.Row(i)
		x[i] /= row[i]
		Axpy(x[i+1:u.Rows], -x[i], row[i+1:])
	}
}

// SolveUpper overwrites x with U⁻¹·x, where U is the upper triangle of u.
func SolveUpper(u Matrix, x []float64) {
	for i := u.Rows - 1; i >= 0; i-- {
		row := u.Row(i)
		x[i] = (x[i] - Dot(row[i+1:], x[i+1:])) / row[i]
	}
}
