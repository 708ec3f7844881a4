package proof

import (
	"cmp"
	"math/big"
)

// number is the rational top·2^exp/odd, not always in lowest terms. Most
// denominators are powers of two, where big.Rat would spend its time on gcds.
// Only set, setProduct and absorb change one, and only before it is shared.
type number struct {
	top   big.Int
	exp   int
	odd   *big.Int    // positive; nil stands for 1
	words [4]big.Word // holds a short top, which saves an allocation
}

var zero, one, minusOne = integer(0), integer(1), integer(-1)

func newNumber() *number {
	z := new(number)
	z.top.SetBits(z.words[:0])
	return z
}

func integer(n int64) *number {
	z := newNumber()
	z.top.SetInt64(n)
	return z
}

func fromRat(r *big.Rat) *number {
	z := newNumber()
	z.top.Set(r.Num())
	z.divide(r.Denom())
	return z
}

func (z *number) rat() *big.Rat {
	top, bottom := new(big.Int).Lsh(&z.top, uint(max(z.exp, 0))), big.NewInt(1)
	if z.odd != nil {
		bottom.Set(z.odd)
	}
	return new(big.Rat).SetFrac(top, bottom.Lsh(bottom, uint(max(-z.exp, 0))))
}

func (z *number) sign() int { return z.top.Sign() }

func (z *number) set(a *number) *number {
	z.top.Set(&a.top)
	z.exp, z.odd = a.exp, a.odd
	return z
}

func (z *number) setProduct(a, b *number) *number {
	z.top.Mul(&a.top, &b.top)
	z.exp, z.odd = a.exp+b.exp, oddProduct(a.odd, b.odd)
	return z.limited()
}

func (z *number) limited() *number {
	require(z.top.BitLen() <= maxBits && max(z.exp, -z.exp) <= maxBits && (z.odd == nil || z.odd.BitLen() <= maxBits),
		"a number grows past the limit of 2^20 bits")
	return z
}

func oddProduct(a, b *big.Int) *big.Int {
	if a == nil || b == nil {
		return cmp.Or(a, b)
	}
	return new(big.Int).Mul(a, b)
}

// divide divides z by a positive integer.
func (z *number) divide(d *big.Int) {
	twos := d.TrailingZeroBits()
	if z.exp -= int(twos); d.BitLen() > int(twos)+1 {
		z.odd = oddProduct(z.odd, new(big.Int).Rsh(d, twos))
	}
}

// absorb adds t to z, and spoils t.
func (z *number) absorb(t *number) *number {
	if t.sign() == 0 {
		return z
	}
	if z.sign() == 0 {
		return z.set(t)
	}
	if z.odd != t.odd {
		z.shareDenominator(t)
	}
	if z.exp > t.exp {
		z.top.Lsh(&z.top, uint(z.exp-t.exp))
		z.exp = t.exp
	} else if z.exp < t.exp {
		t.top.Lsh(&t.top, uint(t.exp-z.exp))
	}
	z.top.Add(&z.top, &t.top)
	return z
}

// shareDenominator puts both tops over the least common multiple of the odd parts, and gives that to z.
func (z *number) shareDenominator(t *number) {
	switch {
	case t.odd == nil:
		t.top.Mul(&t.top, z.odd)
	case z.odd == nil:
		z.top.Mul(&z.top, t.odd)
		z.odd = t.odd
	case z.odd.Cmp(t.odd) != 0:
		var common, factor big.Int
		common.GCD(nil, nil, z.odd, t.odd)
		t.top.Mul(&t.top, factor.Quo(z.odd, &common))
		z.top.Mul(&z.top, factor.Quo(t.odd, &common))
		z.odd = oddProduct(z.odd, &factor)
		z.limited()
	}
}

func (z *number) plus(b *number) *number { return newNumber().set(z).absorb(newNumber().set(b)) }

func (z *number) minus(b *number) *number { return b.negated().absorb(newNumber().set(z)) }

func (z *number) times(b *number) *number { return newNumber().setProduct(z, b) }

func (z *number) negated() *number {
	negative := newNumber().set(z)
	negative.top.Neg(&negative.top)
	return negative
}

func (z *number) abs() *number {
	if z.sign() < 0 {
		return z.negated()
	}
	return z
}

// over divides by b ≠ 0.
func (z *number) over(b *number) *number {
	quotient := newNumber().set(z)
	if quotient.exp -= b.exp; b.odd != nil {
		quotient.top.Mul(&quotient.top, b.odd)
	}
	if b.sign() < 0 {
		quotient.top.Neg(&quotient.top)
	}
	quotient.divide(&b.abs().top)
	return quotient.limited()
}

func (z *number) compare(b *number) int {
	switch {
	case z.sign() != b.sign():
		return cmp.Compare(z.sign(), b.sign())
	case z.exp == b.exp && z.odd == b.odd:
		return z.top.Cmp(&b.top)
	}
	return z.minus(b).sign()
}

func greater(a, b *number) *number {
	if a.compare(b) < 0 {
		return b
	}
	return a
}

// reduced returns z in lowest terms.
func (z *number) reduced() *number {
	if z.odd != nil {
		return fromRat(z.rat())
	}
	twos := z.top.TrailingZeroBits()
	if twos == 0 {
		return z
	}
	short := newNumber()
	short.top.Rsh(&z.top, twos)
	short.exp = z.exp + int(twos)
	return short
}

func (z *number) isWhole() bool { return (z.odd == nil && z.exp >= 0) || z.rat().IsInt() }

func (z *number) floor() *number {
	r, whole := z.rat(), newNumber()
	whole.top.Div(r.Num(), r.Denom())
	return whole
}

// outward returns a number with no odd denominator just past z, on the side of the given sign. It keeps more bits than a float has.
func (z *number) outward(side int) *number {
	const kept = 62
	if z.odd == nil {
		return z
	}
	near, shift := newNumber(), max(0, kept+z.odd.BitLen()-z.top.BitLen())
	var rest big.Int
	if near.top.DivMod(new(big.Int).Lsh(&z.top, uint(shift)), z.odd, &rest); side > 0 && rest.Sign() != 0 {
		near.top.Add(&near.top, &one.top)
	}
	near.exp = z.exp - shift
	return near
}

// String gives a short fraction exactly, and any other number to 17 digits.
func (z *number) String() string {
	const longest, precision, digits = 64, 64, 17
	r := z.rat()
	if r.Num().BitLen()+r.Denom().BitLen() <= longest {
		return r.RatString()
	}
	return new(big.Float).SetPrec(precision).SetRat(r).Text('g', digits)
}
