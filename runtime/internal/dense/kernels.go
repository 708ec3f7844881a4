package dense

//go:generate go run -C gen . -pkg dense -out ../generated_amd64.s -stubs ../generated_amd64.go

// kernelSet holds the innermost loops for one instruction set. The portable
// versions in portable.go define what each must do.
type kernelSet struct {
	name string
	// A full tile of a product is tileRows×tileCols, in vectors of this width.
	tileRows, tileCols, width int

	fullTile func(*tile)
	// edgeTiles[r-1][v-1] has r rows and v vectors, the last of them masked.
	edgeTiles [][tileVectors]func(*tile)

	dot       func(x, y []float64) float64
	sum       func(dst []float64, a float64, x []float64, b float64, y []float64)
	combine   func(dst []float64, beta float64, src []float64, stride int, rows []int32, weights []float64)
	solveBand func(b []float64, stride, cols int, u []float64, uStride int)
	pairs     func(out, p, q []float64, stride int, cells []Cell)
	spread    func(out, in []float64, links []Link)
	// pack needs cols to be tileRows or tileCols.
	pack      func(dst []float64, dstStride int, src []float64, srcStride, rows, cols int)
	transpose func(dst []float64, dstStride int, src []float64, srcStride, rows, cols int)
}

const (
	// tileVectors is the number of vectors across a full tile.
	tileVectors = 3
	// bandRows is the height of the band that solveBand takes.
	bandRows = 4
	// transposeTile is the least side that the transpose kernels accept.
	transposeTile = 4
)

// tile is the argument of a tile kernel, which sets C = alpha·A·B + beta·C for
// a C that fits in registers. With beta = 0, C is not read.
type tile struct {
	a, b, c           []float64
	rows, cols, depth int
	aRow, aStep       int // A[i,k] is a[i*aRow+k*aStep]
	bStep             int // B[k,j] is b[k*bStep+j]
	cRow              int // C[i,j] is c[i*cRow+j]
	alpha, beta       float64
}

// active is the best set that this processor supports.
var active = supportedKernels()[0]
