package sdp

import "math"

// An accurateSum adds products as if in twice the precision (Ogita, Rump and Oishi).
type accurateSum struct {
	high, low float64
	terms     float64 // the size of the products
	lost      float64 // the size of all that low has been, which bounds its own rounding
}

func (s *accurateSum) add(a, b float64) {
	product := float64(a * b) // the conversion forbids fusing
	sum := s.high + product
	part := sum - s.high
	rest := (s.high - (sum - part)) + (product - part) + math.FMA(a, b, -product)
	s.low += rest
	s.high = sum
	s.terms += math.Abs(product)
	s.lost += math.Abs(rest) + math.Abs(s.low)
}

func (s *accurateSum) value() float64 { return s.high + s.low }

// doubt bounds the error of value, underflow aside.
func (s *accurateSum) doubt() float64 {
	if s.lost == 0 {
		return 0
	}
	return 2 * roundoff * (math.Abs(s.value()) + s.lost)
}

func sumOfProducts(x, y []float64) *accurateSum {
	var sum accurateSum
	for i := range x {
		sum.add(x[i], y[i])
	}
	return &sum
}

func accurateDot(x, y []float64) float64 { return sumOfProducts(x, y).value() }

// An equation of the dual is F_i·Z − c_i = 0.
type equation struct {
	residual float64
	terms    float64 // with each entry of Z at the most that its diagonal allows
	doubt    float64 // bounds the residual's error, for a truly semidefinite matrix near Z
}

// equations returns F_0·Z as the residual of the first, and then the dual's
// equations with the costs times weight, which is 1 or 0.
func (p *Problem) equations(z [][]float64, weight float64) []equation {
	sums, equations := make([]accurateSum, len(p.Cost)+1), make([]equation, len(p.Cost)+1)
	for i, c := range p.Cost {
		sums[i+1].add(-weight, c)
		equations[i+1].terms = weight * math.Abs(c)
	}
	for k := range p.Blocks {
		b := &p.Blocks[k]
		roots, nearness := make([]float64, b.Size), b.dualNearness()
		for j := range roots {
			roots[j] = math.Sqrt(z[k][b.index(j, j)])
		}
		for _, e := range b.Entries {
			sums[e.Matrix].add(e.weight(), z[k][b.index(e.Row, e.Col)])
			term := math.Abs(e.weight()) * roots[e.Row] * roots[e.Col]
			equations[e.Matrix].terms += term
			equations[e.Matrix].doubt += nearness * term
		}
	}
	for i := range sums {
		equations[i].residual = sums[i].value()
		equations[i].doubt += sums[i].doubt()
	}
	return equations
}

// A slack is the value of a block.
type slack struct {
	matrix []float64
	terms  []float64 // the size of those on the diagonal
	doubt  []float64 // bounds the sum of the errors in each row
}

// at returns Σ y_i·F_i − weight·F_0.
func (b *Block) at(y []float64, weight float64) slack {
	sums := make([]accurateSum, b.stored())
	for _, e := range b.Entries {
		factor := -weight
		if e.Matrix > 0 {
			factor = y[e.Matrix-1]
		}
		sums[b.index(min(e.Row, e.Col), max(e.Row, e.Col))].add(factor, e.Value)
	}
	s := slack{make([]float64, len(sums)), make([]float64, b.Size), make([]float64, b.Size)}
	b.eachPosition(func(row, col int) {
		sum := &sums[b.index(row, col)]
		s.matrix[b.index(row, col)], s.matrix[b.index(col, row)] = sum.value(), sum.value()
		if s.doubt[row] += sum.doubt(); row == col {
			s.terms[row] = sum.terms
		} else {
			s.doubt[col] += sum.doubt()
		}
	})
	return s
}

// eachPosition visits the positions that the block can fill in its upper triangle.
func (b *Block) eachPosition(visit func(row, col int)) {
	for row := range b.Size {
		visit(row, row)
		for col := row + 1; col < b.Size && !b.Diagonal; col++ {
			visit(row, col)
		}
	}
}
