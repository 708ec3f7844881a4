// Package dense holds the floating-point kernels of the semidefinite solver.
//
// Matrices are row-major and Cholesky factors are upper triangular (A = UᵀU).
// With that choice every product reads its right operand along rows, so one
// family of register tiles serves GEMM, SYRK, TRSM and Cholesky: in place for
// small operands, and on packed panels for large ones.
//
// The innermost loops come in three sets, AVX-512, AVX2 and portable Go, of
// which the best that the processor supports is chosen at start-up. The two
// assembly sets are written by the generator in ./gen.
//
// Nothing here allocates once a Team's buffers have grown, and no result
// depends on how work falls to threads. Mismatched shapes are programmer
// errors and panic.
package dense

// Matrix is a row-major view of Data.
type Matrix struct {
	Rows, Cols, Stride int
	Data               []float64
}

// New returns a zero matrix.
func New(rows, cols int) Matrix {
	return Shape(rows, cols, Allocate(rows*cols))
}

// Shape views the start of data as a matrix with no gaps between rows.
func Shape(rows, cols int, data []float64) Matrix {
	return Matrix{rows, cols, cols, data[:rows*cols]}
}

// Row returns row i, which shares the matrix's memory.
func (m Matrix) Row(i int) []float64 {
	return m.Data[i*m.Stride:][:m.Cols]
}

// View returns the rows×cols submatrix whose first entry is (i, j).
func (m Matrix) View(i, j, rows, cols int) Matrix {
	if rows == 0 || cols == 0 {
		return Matrix{Rows: rows, Cols: cols}
	}
	return Matrix{rows, cols, m.Stride, m.Data[i*m.Stride+j:][:(rows-1)*m.Stride+cols]}
}

// Transpose sets dst to srcᵀ. They must not overlap.
func Transpose(dst, src Matrix) {
	mustFit(dst.Rows == src.Cols && dst.Cols == src.Rows)
	if src.Rows < transposeTile || src.Cols < transposeTile {
		transposeGo(dst.Data, dst.Stride, src.Data, src.Stride, src.Rows, src.Cols)
		return
	}
	dst.mustHoldData()
	src.mustHoldData()
	active.transpose(dst.Data, dst.Stride, src.Data, src.Stride, src.Rows, src.Cols)
}

// Mirror copies the upper triangle of the square matrix m to the lower.
func Mirror(m Matrix) {
	const panel = 8
	for i := 0; i < m.Rows; i += panel {
		end := min(i+panel, m.Rows)
		for r := i; r < end; r++ {
			for c := r + 1; c < end; c++ {
				m.Data[c*m.Stride+r] = m.Data[r*m.Stride+c]
			}
		}
		if rest := m.Rows - end; rest > 0 {
			Transpose(m.View(end, i, rest, panel), m.View(i, end, panel, rest))
		}
	}
}

// mustHoldData stands in for the bounds checks that assembly does not make.
func (m Matrix) mustHoldData() {
	mustFit(m.Rows == 0 || (m.Rows-1)*m.Stride+m.Cols <= len(m.Data))
}

func mustFit(ok bool) {
	if !ok {
		panic("dense: shapes do not match")
	}
}

// grow returns the first n elements of a buffer, enlarging it if need be.
func grow(buffer *[]float64, n int) []float64 {
	if len(*buffer) < n {
		*buffer = Allocate(n)
	}
	return (*buffer)[:n]
}

func ceilDiv(a, b int) int { return (a + b - 1) / b }
