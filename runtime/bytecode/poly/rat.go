package poly

import (
	"cmp"
	"math"
	"math/big"
	"math/bits"
	"strconv"
)

// Rat is an immutable exact rational; the zero value is 0. Most coefficients
// fit in machine words, where math/big would spend its time allocating, so it
// is used only for those that do not.
type Rat struct {
	num       int64
	denLess1  int64
	oversized *big.Rat
}

// Int returns n.
func Int(n int64) Rat {
	if n == math.MinInt64 {
		return Frac(n, 1)
	}
	return Rat{num: n}
}

// Frac returns num/den. It panics if den is zero.
func Frac(num, den int64) Rat {
	if den <= 0 || num == math.MinInt64 {
		return own(big.NewRat(num, den))
	}
	g := gcd64(num, den)
	return Rat{num: num / g, denLess1: den/g - 1}
}

// FromBig returns the value of r.
func FromBig(r *big.Rat) Rat { return own(new(big.Rat).Set(r)) }

// FromFloat returns the exact value of f. It panics unless f is finite.
func FromFloat(f float64) Rat {
	const mantissaBits, wordBits = 53, 62
	if f == 0 {
		return Rat{}
	}
	if size := math.Abs(f); size < 1<<wordBits {
		fraction, exponent := math.Frexp(size)
		mantissa := uint64(fraction * (1 << mantissaBits))
		if shift := mantissaBits - exponent - bits.TrailingZeros64(mantissa); shift <= 0 {
			return Rat{num: int64(f)}
		} else if shift <= wordBits {
			return Rat{num: int64(math.Ldexp(f, shift)), denLess1: 1<<shift - 1}
		}
	}
	return own(new(big.Rat).SetFloat64(f))
}

func own(r *big.Rat) Rat {
	if r.Num().BitLen() < 64 && r.Denom().BitLen() < 64 {
		return Rat{num: r.Num().Int64(), denLess1: r.Denom().Int64() - 1}
	}
	return Rat{oversized: r}
}

// Big returns a as a new big.Rat.
func (a Rat) Big() *big.Rat { return new(big.Rat).Set(a.view()) }

// view returns a as a big.Rat that must not be changed.
func (a Rat) view() *big.Rat {
	if a.oversized != nil {
		return a.oversized
	}
	r := new(big.Rat).SetInt64(a.num)
	r.Denom().SetInt64(a.den()) // already in lowest terms
	return r
}

func (a Rat) den() int64 { return a.denLess1 + 1 }

// Add returns a + b.
func (a Rat) Add(b Rat) Rat {
	if a == (Rat{}) {
		return b
	}
	if a.oversized == nil && b.oversized == nil {
		g := gcd64(a.den(), b.den())
		left, okLeft := mul62(a.num, b.den()/g)
		right, okRight := mul62(b.num, a.den()/g)
		den, okDen := mul62(a.den(), b.den()/g)
		if okLeft && okRight && okDen {
			return Frac(left+right, den)
		}
	}
	return addLong(a, b)
}

// Sub returns a - b.
func (a Rat) Sub(b Rat) Rat { return a.Add(b.Neg()) }

// Mul returns a·b.
func (a Rat) Mul(b Rat) Rat {
	if a.oversized == nil && b.oversized == nil {
		g, h := gcd64(a.num, b.den()), gcd64(b.num, a.den())
		num, okNum := mul62(a.num/g, b.num/h)
		den, okDen := mul62(a.den()/h, b.den()/g)
		if okNum && okDen {
			return Rat{num: num, denLess1: den - 1}
		}
	}
	return mulLong(a, b)
}

// Quo returns a/b. It panics if b is zero.
func (a Rat) Quo(b Rat) Rat { return a.Mul(b.Inv()) }

// Inv returns 1/a. It panics if a is zero.
func (a Rat) Inv() Rat {
	switch {
	case a.oversized != nil || a.num == 0:
		return own(new(big.Rat).Inv(a.view()))
	case a.num < 0:
		return Rat{num: -a.den(), denLess1: -a.num - 1}
	}
	return Rat{num: a.den(), denLess1: a.num - 1}
}

// Neg returns -a.
func (a Rat) Neg() Rat {
	if a.oversized != nil {
		return Rat{oversized: new(big.Rat).Neg(a.oversized)}
	}
	a.num = -a.num
	return a
}

// Abs returns |a|.
func (a Rat) Abs() Rat {
	if a.Sign() < 0 {
		return a.Neg()
	}
	return a
}

// Pow returns a to the power n ≥ 0.
func (a Rat) Pow(n int) Rat {
	result := Int(1)
	for ; n > 0; n >>= 1 {
		if n&1 == 1 {
			result = result.Mul(a)
		}
		if n > 1 {
			a = a.Mul(a)
		}
	}
	return result
}

// Sign returns -1, 0 or 1.
func (a Rat) Sign() int {
	switch {
	case a.oversized != nil:
		return a.oversized.Sign()
	case a.num < 0:
		return -1
	}
	return int(min(a.num, 1))
}

// Cmp returns the sign of a - b.
func (a Rat) Cmp(b Rat) int {
	if a.oversized != nil || b.oversized != nil {
		return a.view().Cmp(b.view())
	}
	if a.Sign() != b.Sign() {
		return cmp.Compare(a.Sign(), b.Sign())
	}
	leftHigh, leftLow := bits.Mul64(abs64(a.num), abs64(b.den()))
	rightHigh, rightLow := bits.Mul64(abs64(b.num), abs64(a.den()))
	return a.Sign() * cmp.Or(cmp.Compare(leftHigh, rightHigh), cmp.Compare(leftLow, rightLow))
}

// Equal reports whether a = b.
func (a Rat) Equal(b Rat) bool {
	if a.oversized != nil && b.oversized != nil {
		return a.oversized.Num().Cmp(b.oversized.Num()) == 0 && a.oversized.Denom().Cmp(b.oversized.Denom()) == 0
	}
	return a == b
}

// Floor returns the greatest integer that is at most a.
func (a Rat) Floor() Rat {
	if a.oversized != nil {
		return own(new(big.Rat).SetInt(new(big.Int).Div(a.oversized.Num(), a.oversized.Denom())))
	}
	whole := a.num / a.den()
	if a.num%a.den() < 0 {
		whole--
	}
	return Int(whole)
}

// IsInt reports whether a is an integer.
func (a Rat) IsInt() bool {
	if a.oversized != nil {
		return a.oversized.IsInt()
	}
	return a.denLess1 == 0
}

// Int64 returns a, and whether it is an integer that fits.
func (a Rat) Int64() (int64, bool) { return a.num, a.oversized == nil && a.denLess1 == 0 }

// Fraction returns a in lowest terms, and whether both parts fit.
func (a Rat) Fraction() (num, den int64, fits bool) { return a.num, a.den(), a.oversized == nil }

// BitLen returns the length of the longer of a's numerator and denominator.
func (a Rat) BitLen() int {
	if a.oversized != nil {
		return max(a.oversized.Num().BitLen(), a.oversized.Denom().BitLen())
	}
	return bits.Len64(max(abs64(a.num), abs64(a.den())))
}

// Float returns the float64 nearest to a.
func (a Rat) Float() float64 {
	const exactlyRepresentable = 1 << 53
	if a.oversized == nil && abs64(a.num) <= exactlyRepresentable && a.den() <= exactlyRepresentable {
		return float64(a.num) / float64(a.den())
	}
	f, _ := a.view().Float64()
	return f
}

// String returns "3" or "-3/4".
func (a Rat) String() string {
	switch {
	case a.oversized != nil:
		return a.oversized.RatString()
	case a.denLess1 == 0:
		return strconv.FormatInt(a.num, 10)
	}
	return strconv.FormatInt(a.num, 10) + "/" + strconv.FormatInt(a.den(), 10)
}

// Simplest returns the first convergent of f's continued fraction that lies
// within tolerance of f, or f exactly if no short one does. f must be finite.
func Simplest(f, tolerance float64) Rat {
	const longest = 1 << 50
	num, den, lastNum, lastDen := 1.0, 0.0, 0.0, 1.0
	for rest := math.Abs(f); ; {
		whole := math.Floor(rest)
		num, den, lastNum, lastDen = whole*num+lastNum, whole*den+lastDen, num, den
		if !(num < longest && den < longest) {
			return FromFloat(f)
		}
		if math.Abs(num/den-math.Abs(f)) <= tolerance {
			return Frac(int64(math.Copysign(num, f)), int64(den))
		}
		rest = 1 / (rest - whole)
	}
}

func abs64(a int64) uint64 {
	if a < 0 {
		return uint64(-a)
	}
	return uint64(a)
}

// mul62 returns a·b and whether it is small enough for two such to be added.
func mul62(a, b int64) (int64, bool) {
	high, low := bits.Mul64(abs64(a), abs64(b))
	return a * b, high == 0 && low < 1<<62
}

// gcd64 needs b > 0.
func gcd64(a, b int64) int64 {
	x, y := abs64(a), abs64(b)
	if x == 0 || y == 1 {
		return b
	}
	shift := bits.TrailingZeros64(x | y)
	x >>= bits.TrailingZeros64(x)
	for y != 0 && x != 1 {
		y >>= bits.TrailingZeros64(y)
		x, y = min(x, y), max(x, y)-min(x, y)
	}
	return int64(x << shift)
}
