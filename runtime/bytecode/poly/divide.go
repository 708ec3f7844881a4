package poly

import (
	"math/big"
	"slices"
)

// Divide returns the quotient and remainder of p by a nonzero q. The remainder
// is zero exactly when q divides p.
func (p Poly) Divide(q Poly) (quotient, remainder Poly) {
	lead, tail := q.terms[0], Poly{q.terms[1:]}.Neg()
	for !p.IsZero() {
		top := p.terms[0]
		p = Poly{p.terms[1:]}
		m, divides := top.Monomial.Quo(lead.Monomial)
		if !divides {
			remainder.terms = append(remainder.terms, top)
			continue
		}
		step := Term{top.Coefficient.Quo(lead.Coefficient), m}
		quotient.terms = append(quotient.terms, step)
		p = p.Add(tail.MulTerm(step))
	}
	return quotient, remainder
}

// Primitive writes p as content·primitive, where the primitive part has
// coprime integer coefficients and a positive leading one. Zero gives zeros.
func (p Poly) Primitive() (content Rat, primitive Poly) {
	if p.IsZero() {
		return Rat{}, Poly{}
	}
	for _, t := range p.terms {
		content = ratGCD(content, t.Coefficient)
	}
	if p.terms[0].Coefficient.Sign() < 0 {
		content = content.Neg()
	}
	return content, p.Scale(content.Inv())
}

// ratGCD returns the greatest rational of which a and a nonzero b are whole multiples.
func ratGCD(a, b Rat) Rat {
	if a.oversized == nil && b.oversized == nil {
		if den, ok := mul62(a.den(), b.den()/gcd64(a.den(), b.den())); ok {
			return Frac(gcd64(a.num, b.Abs().num), den)
		}
	}
	aNum, aDen := a.parts()
	bNum, bDen := b.Abs().parts()
	return lowestTerms(gcdLong(aNum, bNum), mulInt(aDen, quoLong(bDen, gcdLong(aDen, bDen))))
}

// GCD returns a primitive common divisor of p and q. It is the greatest unless
// finding that would take integers too long to be quick.
func GCD(p, q Poly) Poly {
	if !p.IsZero() && !q.IsZero() && areSurelyCoprime(p, q) {
		return Const(Int(1))
	}
	_, p = p.Primitive()
	_, q = q.Primitive()
	if g, ok := heuristicGCD(p, q); ok {
		_, g = g.Primitive()
		return g
	}
	return Const(Int(1))
}

// heuristicGCD is the method of Char, Geddes and Gonnet for integer
// polynomials: put a large integer for one variable, take the GCD of the rest,
// read its digits as coefficients, and check by division.
func heuristicGCD(p, q Poly) (Poly, bool) {
	const attempts, longestBits = 3, 1 << 14
	if p.IsZero() || q.IsZero() {
		return p.Add(q), true
	}
	pContent, p := p.Primitive()
	qContent, q := q.Primitive()
	content := ratGCD(pContent, qContent)
	pVariables, qVariables := p.Variables(), q.Variables()
	shared := slices.IndexFunc(pVariables, func(v int) bool { return slices.Contains(qVariables, v) })
	if shared < 0 {
		return Const(content), true
	}
	v := pVariables[shared]
	isV := func(w int) bool { return w == v }
	baseBits := min(p.heightBits(), q.heightBits()) + 6
	for range attempts {
		if baseBits*max(p.DegreeIn(isV), q.DegreeIn(isV)) > longestBits {
			break
		}
		base := Int(2).Pow(baseBits).Add(Int(29))
		at := map[int]Poly{v: Const(base)}
		image, ok := heuristicGCD(p.Substitute(at), q.Substitute(at))
		if !ok {
			break
		}
		_, g := readDigits(image, base.view().Num(), v).Primitive()
		if g.divides(p) && g.divides(q) {
			return g.Scale(content), true
		}
		baseBits += baseBits/2 + 1
	}
	return Poly{}, false
}

func (p Poly) divides(multiple Poly) bool {
	_, remainder := multiple.Divide(p)
	return remainder.IsZero()
}

func (p Poly) heightBits() int {
	height := 0
	for _, t := range p.terms {
		height = max(height, t.Coefficient.BitLen())
	}
	return height
}

// readDigits returns the polynomial with the smallest coefficients that gives image at v = base.
func readDigits(image Poly, base *big.Int, v int) Poly {
	half := new(big.Int).Rsh(base, 1)
	var terms []Term
	for _, t := range image.terms {
		rest := new(big.Int).Set(t.Coefficient.view().Num())
		for e := 0; rest.Sign() != 0; e++ {
			digit := new(big.Int)
			rest.DivMod(rest.Add(rest, half), base, digit)
			terms = append(terms, Term{own(new(big.Rat).SetInt(digit.Sub(digit, half))), t.Monomial.Mul(Power(v, e))})
		}
	}
	return FromTerms(terms)
}
