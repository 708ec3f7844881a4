package expand

import (
	"math/big"
	"strconv"
	"strings"

	"github.com/blv-lang/blv/lang"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// adder sums polynomials in nearly linear time, by merging only parts of like
// size. It checks each merge, since denominators can double at every one.
type adder struct {
	e     *expander
	pos   lang.Pos
	parts []part // each less than half the size of the one before
}

type part struct {
	sum  poly.Poly
	size int
}

func (a *adder) add(p poly.Poly) bool {
	size, ok := a.e.admit(a.pos, p)
	if !ok || !a.e.spend(a.pos, termWork*size) {
		return false
	}
	a.parts = append(a.parts, part{p, size})
	for n := len(a.parts); n > 1 && 2*a.parts[n-1].size >= a.parts[n-2].size && !a.e.stopped; n-- {
		a.merge()
	}
	return !a.e.stopped
}

func (a *adder) merge() {
	n := len(a.parts)
	sum := a.parts[n-2].sum.Add(a.parts[n-1].sum)
	size, _ := a.e.admit(a.pos, sum)
	a.e.spend(a.pos, size-len(sum.Terms())) // plain terms were paid for on entry
	a.parts[n-2], a.parts[n-1] = part{sum, size}, part{}
	a.parts = a.parts[:n-1]
}

func (a *adder) total() value {
	for len(a.parts) > 1 && !a.e.stopped {
		a.merge()
	}
	switch {
	case a.e.stopped:
		return value{}
	case len(a.parts) == 0:
		return scalar(poly.Poly{})
	}
	return scalar(a.parts[0].sum)
}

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
