package dense

import "math"

// Dot returns x·y over the length of x.
func Dot(x, y []float64) float64 { return active.dot(x, y[:len(x)]) }

// Norm returns the Euclidean length of x.
func Norm(x []float64) float64 { return math.Sqrt(Dot(x, x)) }

// MaxAbs returns the size of the largest element of x, ignoring NaN.
func MaxAbs(x []float64) float64 {
	largest := 0.0
	for _, v := range x {
		if v = math.Abs(v); v > largest {
			largest = v
		}
	}
	return largest
}

// Axpy adds a·x to y.
func Axpy(y []float64, a float64, x []float64) { active.sum(y, 1, y, a, x[:len(y)]) }

// Scale sets dst to a·x. They may be the same slice.
func Scale(dst []float64, a float64, x []float64) { active.sum(dst, 0, x, a, x[:len(dst)]) }

// Sum sets dst to a·x + b·y. Any two may be the same slice.
func Sum(dst []float64, a float64, x []float64, b float64, y []float64) {
	active.sum(dst, a, x[:len(dst)], b, y[:len(dst)])
}

// Combine sets dst to beta·dst + Σ weights[k]·(row rows[k] of src), over the
// length of dst: one row of a sparse matrix times a dense one. The row numbers
// must ascend. With beta = 0, dst is not read.
func Combine(dst []float64, beta float64, src Matrix, rows []int32, weights []float64) {
	if n := len(rows); n > 0 {
		mustFit(rows[0] >= 0 && int(rows[n-1])*src.Stride+len(dst) <= len(src.Data))
	}
	active.combine(dst, beta, src.Data, src.Stride, rows, weights[:len(rows)])
}

// Lanes is the number of independent sums that Pairs and Spread carry side by
// side. Element i of a lane vector is the slice [i*Lanes : (i+1)*Lanes].
const Lanes = 8

// Cell is a weighted position in a symmetric matrix, and the group to which it
// belongs.
type Cell struct {
	Row, Col, Group int32
	Weight          float64
}

// Pairs adds Weight·(p[Row]·q[Col] + p[Col]·q[Row]) to element Group of the
// lane vector out, for each cell. The rows of p and q are lane vectors, and the
// dot products are taken lane by lane. The cells' indices are not checked.
func Pairs(out []float64, p, q Matrix, cells []Cell) {
	mustFit(p.Cols > 0 && p.Cols%Lanes == 0 && p.Stride == p.Cols && q.Stride == p.Cols)
	active.pairs(out, p.Data, q.Data, p.Cols, cells)
}

// Link is one entry of a sparse map between vectors.
type Link struct {
	To, From int32
	Weight   float64
}

// Spread adds Weight·in[From] to out[To] for each link, where in and out are
// lane vectors. The links' indices are not checked.
func Spread(out, in []float64, links []Link) { active.spread(out, in, links) }
