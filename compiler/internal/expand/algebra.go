package expand

import (
	"math/big"
	"strconv"
	"strings"

	"github.com/blv-lang/blv/lang"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// made pays for a new polynomial.
func (e *expander) made(pos lang.Pos, p poly.Poly) value {
	if size, ok := e.admit(pos, p); !ok || !e.spend(pos, termWork*size) {
		return value{}
	}
	return scalar(p)
}

func (e *expander) multiply(pos lang.Pos, p, q poly.Poly) value {
	if len(p.Terms()) < len(q.Terms()) {
		p, q = q, p
	}
	switch {
	case q.IsZero():
		return e.made(pos, q)
	case p.Degree()+q.Degree() > maxDegree:
		return e.failDegree(pos)
	case !e.affordsProduct(pos, p, q):
		return value{}
	case len(q.Terms()) == 1:
		return e.made(pos, p.MulTerm(q.Terms()[0]))
	}
	sum := adder{e: e, pos: pos}
	for _, t := range q.Terms() {
		if !sum.add(p.MulTerm(t)) {
			break
		}
	}
	return sum.total()
}

func (e *expander) raise(pos lang.Pos, p poly.Poly, n int) value {
	if p.Degree() == 0 {
		c := p.Constant()
		if float64(c.BitLen()-1)*float64(n) > maxBits {
			return e.refuseDigits(pos)
		}
		return e.made(pos, poly.Const(c.Pow(n)))
	}
	switch {
	case n == 0:
		return integer(1)
	case n > maxDegree/p.Degree():
		return e.failDegree(pos)
	case !e.affordsPower(pos, p, n):
		return value{}
	}
	power := scalar(p)
	for k := 1; k < n && power.valid(); k++ {
		power = e.multiply(pos, power.poly, p)
	}
	return power
}

func (e *expander) number(n *lang.Number) value {
	if small, ok := smallDecimal(n.Text); ok {
		return scalar(poly.Const(small))
	}
	digits, exponent, scientific := strings.Cut(strings.ToLower(n.Text), "e")
	shift, err := strconv.Atoi(exponent)
	if len(digits) > maxDigits+len(".") || scientific && (err != nil || shift > maxDigits || shift < -maxDigits) {
		return e.refuseDigits(n.Pos())
	}
	exact, ok := new(big.Rat).SetString(n.Text)
	if !ok {
		return e.fail(n.Pos(), "malformed number", "")
	}
	e.spend(n.Pos(), len(n.Text))
	return e.made(n.Pos(), poly.Const(poly.FromBig(exact)))
}

// smallDecimal reads the usual literal, which fits in machine words, without math/big.
func smallDecimal(text string) (r poly.Rat, ok bool) {
	const fitsInt64 = 18
	if len(text) > fitsInt64 {
		return r, false
	}
	numerator, denominator, afterPoint := int64(0), int64(1), false
	for _, c := range []byte(text) {
		switch {
		case c == '.':
			afterPoint = true
		case c < '0' || c > '9':
			return r, false
		case afterPoint:
			numerator, denominator = 10*numerator+int64(c-'0'), 10*denominator
		default:
			numerator = 10*numerator + int64(c-'0')
		}
	}
	return poly.Frac(numerator, denominator), true
}
