package expand

import (
	"fmt"
	"math/big"
	"slices"

	"github.com/blv-lang/blv/lang"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

func (e *expander) reciprocal(pos lang.Pos, p poly.Poly) value {
	switch {
	case p.IsZero():
		return e.fail(pos, "division by zero", "check the data, or leave this case out with a condition")
	case p.Degree() == 0:
		return scalar(poly.Const(p.Constant().Inv()))
	}
	// Multiples of one divisor share a term.
	lead := p.Terms()[0].Coefficient
	key := "/" + p.Scale(lead.Inv()).String()
	if i, known := e.termByKey[key]; known {
		return e.made(pos, poly.Var(firstTerm+i).Scale(e.all[i].arguments[0].Terms()[0].Coefficient.Quo(lead)))
	}
	if len(p.Terms()) == 1 {
		p = p.Scale(lead.Inv())
	}
	r := e.placeholder(pos, term{kind: reciprocalTerm, arguments: []poly.Poly{p}}, "1/"+bracketed(p), p)
	if !r.valid() {
		return r
	}
	e.termByKey[key] = r.poly.Variables()[0] - firstTerm
	return e.made(pos, r.poly.Scale(p.Terms()[0].Coefficient.Quo(lead)))
}

// rationalPower returns p^c, where c is at most largestCount in size.
func (e *expander) rationalPower(pos lang.Pos, p poly.Poly, c poly.Rat) value {
	numerator, denominator, fits := c.Abs().Fraction()
	switch {
	case !fits || denominator > maxDegree*maxDegree || numerator > largestCount:
		return e.failRoot(pos)
	case denominator == 1 && c.Sign() < 0:
		return e.each(pos, e.reciprocal(pos, p), func(r poly.Poly) value { return e.raise(pos, r, int(numerator)) })
	case c.Sign() < 0:
		return e.each(pos, e.root(pos, p, int(numerator), int(denominator)), func(r poly.Poly) value { return e.reciprocal(pos, r) })
	}
	return e.root(pos, p, int(numerator), int(denominator))
}

func (e *expander) failRoot(pos lang.Pos) value {
	return e.fail(pos, fmt.Sprintf("this exponent needs a root of a degree above the limit of %d", maxDegree), "round it to two or three decimals, or write a fraction such as 1/3")
}

// root returns p^(power/root), a fraction in its lowest terms.
func (e *expander) root(pos lang.Pos, p poly.Poly, power, root int) value {
	if root == 1 {
		return e.raise(pos, p, power)
	}
	if p.Degree() == 0 {
		if p.Constant().Sign() < 0 {
			return e.fail(pos, fmt.Sprintf("%.40s is negative, and has no fractional power", p), "roots are defined from 0 up")
		}
		if exact, ok := exactRoot(p.Constant(), root); ok {
			return e.raise(pos, poly.Const(exact), power)
		}
	}
	switch {
	case root > lowRoot && firstFactor(root) < root:
		return e.rootOfRoots(pos, p, power, root)
	case power > root && (power > lowRoot || p.Degree() == 0):
		return e.times(pos, e.raise(pos, p, power/root), e.root(pos, p, power%root, root))
	case root > maxDegree:
		return e.failRoot(pos)
	}
	t, form := term{kind: rootTerm, arguments: []poly.Poly{p}, power: power, root: root}, "sqrt(%s)"
	if power > 1 || root > 2 {
		form = fmt.Sprintf("%s^(%d/%d)", bracketed(p), power, root)
	}
	if power > 2 && len(p.Terms()) > 1 || power*p.Degree() > maxDegree {
		alias := e.placeholder(pos, term{kind: aliasTerm, arguments: t.arguments}, "(%s)", p)
		if !alias.valid() {
			return alias
		}
		t.arguments = []poly.Poly{alias.poly}
	}
	return e.placeholder(pos, t, form, p)
}

// lowRoot is the greatest degree of a root that is taken in one step. Floating point and the relaxations do badly on t¹⁰⁰ = x⁶⁷.
const lowRoot = 6

// rootOfRoots takes a root by the prime factors of its degree, as digits: x^(67/100) = a·c³·c^(2/5), where a = x^(1/2) and c = x^(1/20).
func (e *expander) rootOfRoots(pos lang.Pos, p poly.Poly, power, root int) value {
	product, base, rest := e.raise(pos, p, power/root), scalar(p), power%root
	for degree := root; product.valid() && base.valid(); {
		factor := firstFactor(degree)
		if degree <= lowRoot || factor == degree {
			product = e.times(pos, product, e.root(pos, base.poly, rest, degree))
			break
		}
		if base, degree = e.root(pos, base.poly, 1, factor), degree/factor; base.valid() {
			product, rest = e.times(pos, product, e.raise(pos, base.poly, rest/degree)), rest%degree
		}
	}
	if !base.valid() {
		return base
	}
	if !product.valid() || product.poly.Degree() < 2 {
		return product
	}
	return e.placeholder(pos, term{kind: aliasTerm, arguments: []poly.Poly{product.poly}}, fmt.Sprintf("(%s^(%d/%d))", bracketed(p), power, root), p)
}

func firstFactor(n int) int {
	for factor := 2; factor*factor <= n; factor++ {
		if n%factor == 0 {
			return factor
		}
	}
	return n
}

// exactRoot returns the nth root of c ≥ 0, if that is a fraction.
func exactRoot(c poly.Rat, n int) (poly.Rat, bool) {
	exact := c.Big()
	numerator, whole := wholeRoot(exact.Num(), n)
	if !whole {
		return c, false
	}
	denominator, whole := wholeRoot(exact.Denom(), n)
	return poly.FromBig(new(big.Rat).SetFrac(numerator, denominator)), whole
}

// wholeRoot returns the nth root of a ≥ 0, rounded down by Newton's method from above, and whether it is exact.
func wholeRoot(a *big.Int, n int) (root *big.Int, exact bool) {
	if a.Sign() == 0 {
		return a, true
	}
	degree, below := big.NewInt(int64(n)), big.NewInt(int64(n-1))
	for root = new(big.Int).Lsh(big.NewInt(1), uint((a.BitLen()+n-1)/n)); ; {
		next := new(big.Int).Quo(a, new(big.Int).Exp(root, below, nil))
		if next.Quo(next.Add(next, new(big.Int).Mul(below, root)), degree); next.Cmp(root) >= 0 {
			return root, next.Exp(root, degree, nil).Cmp(a) == 0
		}
		root = next
	}
}

func (e *expander) norm(pos lang.Pos, v value) value {
	switch {
	case !v.valid():
		return v
	case v.rank == matrixRank:
		return e.fail(pos, "norm takes a vector, not "+v.String(), "write sqrt(sum(sumsq(row) for row in A)) for the Frobenius norm")
	case v.rank == scalarRank || len(v.items) == 1:
		return e.abs(pos, v.item(0).poly)
	}
	return e.each(pos, e.inner(pos, v, v), func(squares poly.Poly) value {
		if squares.Degree() == 0 {
			return e.root(pos, squares, 1, 2)
		}
		t := term{kind: normTerm, arguments: []poly.Poly{squares}, power: 1, root: 2}
		return e.placeholder(pos, t, "norm([%s])", slices.Collect(v.scalars())...)
	})
}
