package poly

import "math/big"

// Arithmetic on rationals that outgrow a word. big.Rat takes the GCD of each
// whole result, which is most of its time. These take GCDs of the parts, as in
// Knuth's section 4.5.1, and none for integers.

var bigOne = big.NewInt(1)

func (a Rat) parts() (num, den *big.Int) {
	switch {
	case a.oversized != nil:
		return a.oversized.Num(), a.oversized.Denom()
	case a.denLess1 == 0:
		return big.NewInt(a.num), bigOne
	}
	return big.NewInt(a.num), big.NewInt(a.den())
}

func addLong(a, b Rat) Rat {
	aNum, aDen := a.parts()
	bNum, bDen := b.parts()
	shared := gcdLong(aDen, bDen)
	aRest := quoLong(aDen, shared)
	num := new(big.Int).Add(mulInt(aNum, quoLong(bDen, shared)), mulInt(bNum, aRest))
	if num.Sign() == 0 {
		return Rat{}
	}
	common := gcdLong(num, shared)
	return lowestTerms(quoLong(num, common), mulInt(aRest, quoLong(bDen, common)))
}

func mulLong(a, b Rat) Rat {
	aNum, aDen := a.parts()
	bNum, bDen := b.parts()
	g, h := gcdLong(aNum, bDen), gcdLong(bNum, aDen)
	return lowestTerms(mulInt(quoLong(aNum, g), quoLong(bNum, h)), mulInt(quoLong(aDen, h), quoLong(bDen, g)))
}

// lowestTerms returns num/den for coprime parts with den > 0, whose memory it shares.
func lowestTerms(num, den *big.Int) Rat {
	if num.BitLen() < 64 && den.BitLen() < 64 {
		return Rat{num: num.Int64(), denLess1: den.Int64() - 1}
	}
	r := new(big.Rat).SetInt64(0) // only an initialised Rat lends its denominator
	r.Denom().SetBits(den.Bits())
	if r.Num().SetBits(num.Bits()); num.Sign() < 0 {
		r.Num().Neg(r.Num())
	}
	return Rat{oversized: r}
}

// The results of these three may be their arguments, so none may be changed.

func gcdLong(a, positive *big.Int) *big.Int {
	switch {
	case a.BitLen() == 1 || positive.BitLen() == 1:
		return bigOne
	case a.CmpAbs(positive) == 0:
		return positive
	}
	// Long numbers are mostly binary fractions, whose twos need no search.
	ours, theirs := a.TrailingZeroBits(), positive.TrailingZeroBits()
	if a.Sign() == 0 || max(ours, theirs) < 16 {
		return new(big.Int).GCD(nil, nil, a, positive)
	}
	gcd := big.NewInt(1)
	if uint(a.BitLen()) > ours+1 && uint(positive.BitLen()) > theirs+1 {
		gcd.GCD(nil, nil, new(big.Int).Rsh(a, ours), new(big.Int).Rsh(positive, theirs))
	}
	return gcd.Lsh(gcd, min(ours, theirs))
}

func quoLong(a, positive *big.Int) *big.Int {
	switch {
	case positive.BitLen() == 1:
		return a
	case a.Cmp(positive) == 0:
		return bigOne
	case uint(positive.BitLen()) == positive.TrailingZeroBits()+1 && a.TrailingZeroBits() >= positive.TrailingZeroBits():
		return new(big.Int).Rsh(a, positive.TrailingZeroBits())
	}
	return new(big.Int).Quo(a, positive)
}

func mulInt(a, b *big.Int) *big.Int {
	switch {
	case b.Cmp(bigOne) == 0:
		return a
	case a.Cmp(bigOne) == 0:
		return b
	}
	return new(big.Int).Mul(a, b)
}
