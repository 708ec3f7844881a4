package ranges

import (
	"math"

	"github.com/blv-lang/blv/compiler/internal/algebra"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// end is a rational or an infinity.
type end struct {
	value    poly.Rat
	infinite int // -1, 0 or 1
}

func finite(r poly.Rat) end { return end{value: r} }

func (a end) sign() int {
	if a.infinite != 0 {
		return a.infinite
	}
	return a.value.Sign()
}

func (a end) neg() end { return end{a.value.Neg(), -a.infinite} }

func (a end) less(b end) bool {
	if a.infinite != 0 || b.infinite != 0 {
		return a.infinite < b.infinite
	}
	return a.value.Cmp(b.value) < 0
}

// add needs that a and b are not opposite infinities.
func (a end) add(b end) end {
	if a.infinite != 0 || b.infinite != 0 {
		return end{infinite: max(-1, min(1, a.infinite+b.infinite))}
	}
	return finite(a.value.Add(b.value))
}

// mul takes zero times infinity as zero, since an infinite end is never attained.
func (a end) mul(b end) end {
	if a.infinite != 0 || b.infinite != 0 {
		return end{infinite: a.sign() * b.sign()}
	}
	return finite(a.value.Mul(b.value))
}

func (a end) pow(n int) end {
	switch {
	case a.infinite == 0:
		return finite(a.value.Pow(n))
	case n%2 == 0:
		return end{infinite: 1}
	}
	return a
}

// inv needs a nonzero a.
func (a end) inv() end {
	if a.infinite != 0 {
		return end{}
	}
	return finite(a.value.Inv())
}

const (
	// exactBits is the length up to which a bound is kept as it is.
	exactBits = 40
	// keptDigits is how many significant digits a longer bound is rounded to.
	keptDigits = 6
	// widestExponent is the decimal exponent beyond which a bound is of no use in floating point.
	widestExponent = 100
)

// up returns a short number that is at least a.
func (a end) up() end {
	if a.infinite != 0 || a.value.BitLen() <= exactBits {
		return a
	}
	return above(a.value.Float(), func(r poly.Rat) bool { return r.Cmp(a.value) >= 0 })
}

func (a end) down() end { return a.neg().up().neg() }

// above returns the first short decimal from about estimate upwards that enough accepts.
func above(estimate float64, enough func(poly.Rat) bool) end {
	exponent := max(-widestExponent, math.Floor(math.Log10(math.Abs(estimate))))
	if exponent <= widestExponent {
		places := keptDigits - 1 - int(exponent)
		unit := poly.Int(10).Pow(max(places, -places))
		if places > 0 {
			unit = unit.Inv()
		}
		first := int64(math.Floor(estimate / unit.Float()))
		for n := first; n <= first+2; n++ {
			if r := poly.Int(n).Mul(unit); enough(r) {
				return finite(r)
			}
		}
	}
	return end{infinite: 1}
}

// rootUp returns a short number that is at least the real n-th root of a.
func (a end) rootUp(n int) end {
	if a.infinite != 0 || n == 1 || a.sign() == 0 {
		return a
	}
	return a.root(n, func(r poly.Rat) bool { return r.Pow(n).Cmp(a.value) >= 0 }, 1)
}

// rootDown returns a short number that is at most the real n-th root of a.
func (a end) rootDown(n int) end {
	if a.infinite != 0 || n == 1 || a.sign() == 0 {
		return a
	}
	return a.root(n, func(r poly.Rat) bool { return r.Neg().Pow(n).Cmp(a.value) <= 0 }, -1).neg()
}

// root bounds direction times the n-th root of a from above, exactly if the root is a short rational.
func (a end) root(n int, enough func(poly.Rat) bool, direction int) end {
	sign := a.sign() * direction
	if r, exact := algebra.Root(a.value.Abs(), n); exact {
		return finite(r.Mul(poly.Int(int64(sign))))
	}
	return above(float64(sign)*math.Pow(a.value.Abs().Float(), 1/float64(n)), enough)
}

// interval is the numbers from lo to hi. lo is never +∞, nor hi -∞.
type interval struct{ lo, hi end }

var everything = interval{end{infinite: -1}, end{infinite: 1}}

func point(r poly.Rat) interval { return interval{finite(r), finite(r)} }

func (a interval) neg() interval { return interval{a.hi.neg(), a.lo.neg()} }

func (a interval) outward() interval { return interval{a.lo.down(), a.hi.up()} }

func (a interval) add(b interval) interval {
	return interval{a.lo.add(b.lo), a.hi.add(b.hi)}.outward()
}

func (a interval) scale(c poly.Rat) interval {
	if c.Sign() < 0 {
		a, c = a.neg(), c.Neg()
	}
	return interval{a.lo.mul(finite(c)), a.hi.mul(finite(c))}.outward()
}

func (a interval) mul(b interval) interval {
	first := a.lo.mul(b.lo)
	product := interval{first, first}
	for _, corner := range [...]end{a.lo.mul(b.hi), a.hi.mul(b.lo), a.hi.mul(b.hi)} {
		product = interval{lesser(product.lo, corner), greater(product.hi, corner)}
	}
	return product.outward()
}

func (a interval) pow(n int) interval {
	if n == 1 {
		return a
	}
	if n%2 == 0 {
		a = interval{greater(end{}, greater(a.lo, a.hi.neg())), greater(a.hi, a.lo.neg())}
	}
	return interval{a.lo.pow(n), a.hi.pow(n)}.outward()
}

// quo encloses the numbers that, times some member of b, lie in a.
func (a interval) quo(b interval) interval {
	switch {
	case b.hi.sign() <= 0 && b.lo.sign() < 0:
		return a.neg().quo(b.neg())
	case b.lo.sign() > 0:
		return a.mul(interval{b.hi.inv(), b.lo.inv()})
	case b.lo.sign() == 0 && b.hi.sign() > 0 && (a.lo.sign() > 0 || a.hi.sign() < 0):
		return a.mul(interval{b.hi.inv(), end{infinite: 1}})
	}
	return everything
}

// root encloses the members of within whose n-th power lies in a.
func (a interval) root(n int, within interval) interval {
	if n%2 == 1 {
		return interval{a.lo.rootDown(n), a.hi.rootUp(n)}
	}
	inner, outer := greater(greater(a.lo, end{}).rootDown(n), end{}), greater(a.hi, end{}).rootUp(n)
	switch {
	case inner.neg().less(within.lo):
		return interval{inner, outer}
	case within.hi.less(inner):
		return interval{outer.neg(), inner.neg()}
	}
	return interval{outer.neg(), outer}
}

func lesser(a, b end) end {
	if b.less(a) {
		return b
	}
	return a
}

func greater(a, b end) end {
	if a.less(b) {
		return b
	}
	return a
}
