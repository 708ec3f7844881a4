package dense

// The portable tile is 4×3: twelve sums that a compiler can keep in registers.
const portableRows = 4

func portableKernels() *kernelSet {
	edge := [tileVectors]func(*tile){edgeTileGo, edgeTileGo, edgeTileGo}
	return &kernelSet{
		name: "portable", tileRows: portableRows, tileCols: tileVectors, width: 1,
		fullTile: fullTileGo, edgeTiles: [][tileVectors]func(*tile){edge, edge, edge, edge},
		dot: dotGo, sum: sumGo, combine: combineGo, solveBand: solveBandGo,
		pairs: pairsGo, spread: spreadGo, pack: packGo, transpose: transposeGo,
	}
}

func fullTileGo(t *tile) {
	var c00, c01, c02, c10, c11, c12, c20, c21, c22, c30, c31, c32 float64
	a, b, row := t.a, t.b, t.aRow
	for k, i, j := t.depth, 0, 0; k > 0; k, i, j = k-1, i+t.aStep, j+t.bStep {
		b2, b1, b0 := b[j+2], b[j+1], b[j]
		x := a[i]
		c00, c01, c02 = c00+x*b0, c01+x*b1, c02+x*b2
		x = a[i+row]
		c10, c11, c12 = c10+x*b0, c11+x*b1, c12+x*b2
		x = a[i+2*row]
		c20, c21, c22 = c20+x*b0, c21+x*b1, c22+x*b2
		x = a[i+3*row]
		c30, c31, c32 = c30+x*b0, c31+x*b1, c32+x*b2
	}
	sums := [portableRows][tileVectors]float64{{c00, c01, c02}, {c10, c11, c12}, {c20, c21, c22}, {c30, c31, c32}}
	for i := range sums {
		for j, sum := range sums[i] {
			t.store(i, j, sum)
		}
	}
}

func edgeTileGo(t *tile) {
	for i := range t.rows {
		for j := range t.cols {
			sum := 0.0
			for k := range t.depth {
				sum += t.a[i*t.aRow+k*t.aStep] * t.b[k*t.bStep+j]
			}
			t.store(i, j, sum)
		}
	}
}

func (t *tile) store(i, j int, sum float64) {
	c := &t.c[i*t.cRow+j]
	if t.beta == 0 {
		*c = t.alpha * sum
	} else {
		*c = t.alpha*sum + t.beta**c
	}
}

func dotGo(x, y []float64) float64 {
	var even, odd float64
	i := 1
	for ; i < len(x); i += 2 {
		even += x[i-1] * y[i-1]
		odd += x[i] * y[i]
	}
	if i == len(x) {
		even += x[i-1] * y[i-1]
	}
	return even + odd
}

func sumGo(dst []float64, a float64, x []float64, b float64, y []float64) {
	for i := range dst {
		dst[i] = a*x[i] + b*y[i]
	}
}

func combineGo(dst []float64, beta float64, src []float64, stride int, rows []int32, weights []float64) {
	if beta == 0 {
		clear(dst)
	}
	if beta != 0 && beta != 1 {
		sumGo(dst, 0, dst, beta, dst)
	}
	for k, row := range rows {
		w := weights[k]
		for j, v := range src[int(row)*stride:][:len(dst)] {
			dst[j] += w * v
		}
	}
}

// solveBandGo overwrites the bandRows rows of b with U⁻ᵀ·b.
func solveBandGo(b []float64, stride, cols int, u []float64, uStride int) {
	for i := range bandRows {
		row := b[i*stride:][:cols]
		for k := range i {
			sumGo(row, 1, row, -u[k*uStride+i], b[k*stride:])
		}
		sumGo(row, 0, row, 1/u[i*uStride+i], row)
	}
}

func pairsGo(out, p, q []float64, stride int, cells []Cell) {
	for _, c := range cells {
		row, col := int(c.Row)*stride, int(c.Col)*stride
		pRow, pCol, qRow, qCol := p[row:][:stride], p[col:][:stride], q[row:][:stride], q[col:][:stride]
		var sums [Lanes]float64
		for k := range pRow {
			sums[k%Lanes] += pRow[k]*qCol[k] + pCol[k]*qRow[k]
		}
		for l, sum := range sums {
			out[int(c.Group)*Lanes+l] += c.Weight * sum
		}
	}
}

func spreadGo(out, in []float64, links []Link) {
	for _, link := range links {
		to := out[int(link.To)*Lanes:][:Lanes]
		for l, v := range in[int(link.From)*Lanes:][:Lanes] {
			to[l] += link.Weight * v
		}
	}
}

func packGo(dst []float64, dstStride int, src []float64, srcStride, rows, cols int) {
	for i := range rows {
		copy(dst[i*dstStride:][:cols], src[i*srcStride:])
	}
}

func transposeGo(dst []float64, dstStride int, src []float64, srcStride, rows, cols int) {
	for i := range rows {
		for j := range cols {
			dst[j*dstStride+i] = src[i*srcStride+j]
		}
	}
}
