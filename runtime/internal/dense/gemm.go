package dense

// Blocking of large products. A panelDepth×panelCols block of B stays in the
// second-level cache while strips of A pass through the first.
const (
	panelDepth = 256
	panelCols  = 96
	panelRows  = 1024 // bounds a part's time, and so the delay of a cancellation
	packRows   = 128  // rows of A that one thread packs at a time
	// inPlaceSpan is the most memory, in elements, that B may span for a
	// product to be faster without packing.
	inPlaceSpan = 128 * 128
)

// Gemm sets c = alpha·a·b + beta·c. With beta = 0, c is not read.
func (t *Team) Gemm(c Matrix, alpha float64, a, b Matrix, beta float64) {
	mustFit(a.Rows == c.Rows && a.Cols == b.Rows)
	a.mustHoldData()
	t.multiply(c, alpha, strided{a.Data, a.Stride, 1}, b, beta, false)
}

// GemmT sets c = alpha·aᵀ·b + beta·c. With beta = 0, c is not read.
func (t *Team) GemmT(c Matrix, alpha float64, a, b Matrix, beta float64) {
	mustFit(a.Cols == c.Rows && a.Rows == b.Rows)
	a.mustHoldData()
	t.multiply(c, alpha, strided{a.Data, 1, a.Stride}, b, beta, false)
}

// Syrk sets the upper triangle of c to alpha·aᵀ·a + beta·c. The strict lower
// triangle is left undefined.
func (t *Team) Syrk(c Matrix, alpha float64, a Matrix, beta float64) {
	mustFit(a.Cols == c.Rows)
	t.multiply(c, alpha, strided{a.Data, 1, a.Stride}, a, beta, true)
}

// strided is a left operand: entry (i, k) is data[i*row+k*step].
type strided struct {
	data      []float64
	row, step int
}

// product is one slice, at most panelDepth deep, of a large multiplication.
type product struct {
	a           strided
	b, c        Matrix
	alpha, beta float64
	upper       bool
	packedA     []float64
	height      int // of a block of C
}

func (t *Team) multiply(c Matrix, alpha float64, a strided, b Matrix, beta float64, upper bool) {
	mustFit(b.Cols == c.Cols)
	if c.Rows == 0 || c.Cols == 0 {
		return
	}
	b.mustHoldData()
	c.mustHoldData()
	if b.Rows == 0 {
		for i := range c.Rows {
			Combine(c.Row(i), beta, b, nil, nil)
		}
		return
	}
	t = t.For(2 * float64(c.Rows) * float64(c.Cols) * float64(b.Rows))
	if t.Size() == 1 && b.Rows*b.Stride <= inPlaceSpan {
		k := &t.tile
		k.depth, k.aRow, k.aStep, k.bStep, k.alpha, k.beta = b.Rows, a.row, a.step, b.Stride, alpha, beta
		k.sweep(c, a.data, a.row, b.Data, 1, skipFrom(upper, 0, c.Rows))
		return
	}
	depth, height := ceilDiv(b.Rows, ceilDiv(b.Rows, panelDepth)), t.blockHeight(c)
	for k := 0; k < b.Rows; k += depth {
		t.product = product{
			a: strided{a.data[k*a.step:], a.row, a.step}, b: b.View(k, 0, min(depth, b.Rows-k), b.Cols), c: c,
			alpha: alpha, beta: beta, upper: upper, height: height, packedA: grow(&t.packedA, (c.Rows+active.tileRows)*depth),
		}
		t.Run(ceilDiv(c.Rows, packRows), (*packing)(&t.product))
		t.Run(ceilDiv(c.Rows, height)*ceilDiv(c.Cols, panelCols), &t.product)
		beta = 1
	}
}

// blockHeight cuts C into enough blocks to keep every thread busy. Each block
// packs its own panel of B, so they are no shorter than need be.
func (t *Team) blockHeight(c Matrix) int {
	const blocksPerHelper = 6
	down := max(ceilDiv(c.Rows, panelRows), min(ceilDiv(c.Rows, packRows), ceilDiv(blocksPerHelper*(t.Size()-1), ceilDiv(c.Cols, panelCols))))
	return ceilDiv(c.Rows, down*active.tileRows) * active.tileRows
}

// skipFrom returns the row of a block that meets the diagonal in the block's
// first column; for a full product, a row beyond the block.
func skipFrom(upper bool, diagonal, rows int) int {
	if upper {
		return diagonal
	}
	return rows
}

// packing copies A to strips of tileRows rows, each stored column by column.
type packing product

func (p *packing) Do(_ *Team, part int) {
	height, depth := active.tileRows, p.b.Rows
	first, end := part*packRows, min((part+1)*packRows, p.c.Rows)
	if p.a.row == 1 {
		packColumns(p.packedA[first*depth:], Matrix{depth, end - first, p.a.step, p.a.data[first:]}, height)
		return
	}
	for i := first; i < end; i += height {
		rows := min(height, end-i)
		Transpose(Matrix{depth, rows, height, p.packedA[i*depth:]}, Matrix{rows, depth, p.a.row, p.a.data[i*p.a.row:]})
	}
}

// packColumns copies m to strips of the given width, each stored row by row.
func packColumns(dst []float64, m Matrix, width int) {
	const together = 16 // rows read side by side: few enough to stay in cache
	for k := 0; k < m.Rows; k += together {
		for j := 0; j < m.Cols; j += width {
			pack := active.pack
			if m.Cols-j < width {
				pack = packGo
			}
			pack(dst[j*m.Rows+k*width:], width, m.Data[k*m.Stride+j:], m.Stride, min(together, m.Rows-k), min(width, m.Cols-j))
		}
	}
}

// Do computes one block of C.
func (p *product) Do(member *Team, part int) {
	down := ceilDiv(p.c.Rows, p.height)
	i, j := part%down*p.height, part/down*panelCols
	rows, cols, depth := min(p.height, p.c.Rows-i), min(panelCols, p.c.Cols-j), p.b.Rows
	if p.upper && i >= j+cols {
		return
	}
	packedB := grow(&member.packedB, depth*panelCols)
	packColumns(packedB, p.b.View(0, j, depth, cols), active.tileCols)
	k := &member.tile
	k.depth, k.aRow, k.aStep, k.bStep, k.alpha, k.beta = depth, 1, active.tileRows, active.tileCols, p.alpha, p.beta
	k.sweep(p.c.View(i, j, rows, cols), p.packedA[i*depth:], depth, packedB, depth, skipFrom(p.upper, j-i, rows))
}

// sweep covers c with tiles. The operands of the tile at (i, j) start at
// a[i*aPitch] and b[j*bPitch]. Tiles wholly below the diagonal through
// (diagonal, 0) are skipped.
func (k *tile) sweep(c Matrix, a []float64, aPitch int, b []float64, bPitch, diagonal int) {
	set := active
	k.cRow = c.Stride
	first := 0
	for i := 0; i < c.Rows; i += set.tileRows {
		k.a, k.rows = a[i*aPitch:], min(set.tileRows, c.Rows-i)
		for first+set.tileCols <= i-diagonal {
			first += set.tileCols
		}
		for j := first; j < c.Cols; j += set.tileCols {
			k.b, k.c, k.cols = b[j*bPitch:], c.Data[i*c.Stride+j:], min(set.tileCols, c.Cols-j)
			switch edges := &set.edgeTiles[k.rows-1]; {
			case k.rows == set.tileRows && k.cols == set.tileCols:
				set.fullTile(k)
			case k.cols > 2*set.width:
				edges[2](k)
			case k.cols > set.width:
				edges[1](k)
			default:
				edges[0](k)
			}
		}
	}
}
