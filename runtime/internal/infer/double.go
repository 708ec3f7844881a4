package infer

import (
	"math"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// double is the unevaluated sum of two floats, which has about 106 bits.
type double struct{ hi, lo float64 }

func doubleOf(r poly.Rat) double {
	const exactlyRepresentable = 1 << 53
	hi := r.Float()
	if num, den, fits := r.Fraction(); fits && max(num, -num, den) <= exactlyRepresentable {
		return double{hi, math.FMA(-hi, float64(den), float64(num)) / float64(den)}
	}
	if math.IsInf(hi, 0) {
		return double{hi, 0}
	}
	return double{hi, r.Sub(poly.FromFloat(hi)).Float()}
}

// isSafe reports whether a is zero, or so far from both ends of the exponents that a product of two such keeps all its bits.
func (a double) isSafe() bool {
	size := math.Abs(a.hi)
	return size == 0 || (size > 0x1p-400 && size < 0x1p400)
}

func twoSum(a, b float64) double {
	sum := a + b
	share := sum - a
	return double{sum, (a - (sum - share)) + (b - share)}
}

func (a double) add(b double) double {
	sum := twoSum(a.hi, b.hi)
	return twoSum(sum.hi, sum.lo+(a.lo+b.lo))
}

func (a double) mul(b double) double {
	product := float64(a.hi * b.hi) // the conversion forbids fusing
	return twoSum(product, math.FMA(a.hi, b.hi, -product)+(a.hi*b.lo+a.lo*b.hi))
}

// binomialPowers returns the coefficients of (c + t)ⁿ in rising powers of t. It reuses row.
func binomialPowers(row []double, c float64, n int, safe *bool) []double {
	centre := double{hi: c}
	row = append(row[:0], centre, double{hi: 1})
	*safe = *safe && centre.isSafe()
	for len(row) <= n {
		row = append(row, double{hi: 1})
		for k := len(row) - 2; k > 0; k-- {
			row[k] = row[k].mul(centre).add(row[k-1])
			*safe = *safe && row[k].isSafe()
		}
		row[0] = row[0].mul(centre)
		*safe = *safe && row[0].isSafe()
	}
	return row
}

// outerProduct returns each of a times each of b, with a's index changing fastest. It reuses a.
func outerProduct(a, b []double, safe *bool) []double {
	n := len(a)
	for _, factor := range b[1:] {
		for _, x := range a[:n] {
			a = append(a, x.mul(factor))
		}
	}
	for i := range a {
		if i < n {
			a[i] = a[i].mul(b[0])
		}
		*safe = *safe && a[i].isSafe()
	}
	return a
}
