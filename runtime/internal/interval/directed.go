package interval

import (
	"math"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// Go cannot set the rounding mode. So each operation rounds to nearest, finds
// its own error exactly, and steps to the next float only if it erred upward.
// An exact result stays exact, which keeps a zero from becoming a sign.

// tiny is the size below which the error of a product or quotient may itself underflow.
const tiny = 0x1p-900

func below(v float64) float64 { return math.Nextafter(v, math.Inf(-1)) }

// finiteEnd turns the overflow of a lower end into the greatest float, and a NaN into no knowledge.
func finiteEnd(v float64) float64 {
	if v > 0 {
		return math.MaxFloat64
	}
	return math.Inf(-1)
}

// addDown returns the greatest float that is at most a + b.
func addDown(a, b float64) float64 {
	sum := a + b
	if sum-sum != 0 {
		return finiteEnd(sum)
	}
	share := sum - a
	if !((a-(sum-share))+(b-share) >= 0) {
		return below(sum)
	}
	return sum
}

// mulDown returns a float that is at most a·b. It takes 0·∞ as 0: an infinite end stands for finite numbers.
func mulDown(a, b float64) float64 {
	if a == 0 || b == 0 {
		return 0
	}
	product := float64(a * b) // the conversion forbids fusing
	switch {
	case product-product != 0:
		return finiteEnd(product)
	case product == 0 && (a > 0) == (b > 0):
		return 0
	case math.Abs(product) < tiny || math.FMA(a, b, -product) < 0:
		return below(product)
	}
	return product
}

// divDown returns a float that is at most a/b, for a finite b > 0.
func divDown(a, b float64) float64 {
	quotient := a / b
	switch {
	case a == 0:
		return 0
	case quotient-quotient != 0:
		return finiteEnd(quotient)
	case math.Abs(a) < tiny || math.FMA(quotient, b, -a) > 0:
		return below(quotient)
	}
	return quotient
}

// Of returns an interval that holds r, and is a point if r is a float.
func Of(r poly.Rat) Interval {
	const exactlyRepresentable = 1 << 53
	if num, den, fits := r.Fraction(); fits && max(num, -num, den) <= exactlyRepresentable {
		return Point(float64(num)).Over(float64(den))
	}
	f := r.Float()
	if math.IsInf(f, 0) {
		return Interval{finiteEnd(f), -finiteEnd(-f)}
	}
	switch poly.FromFloat(f).Cmp(r) {
	case 1:
		return Interval{below(f), f}
	case -1:
		return Interval{f, -below(-f)}
	}
	return Point(f)
}
