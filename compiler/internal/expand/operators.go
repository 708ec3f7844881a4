package expand

import (
	"fmt"

	"github.com/blv-lang/blv/lang"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// summation adds values element by element, as they come.
type summation struct {
	e       *expander
	shape   value   // the first summand that is no scalar
	entries []adder // one for each entry of shape
	scalars adder
	failed  bool
}

func (e *expander) newSummation(pos lang.Pos) summation {
	return summation{e: e, shape: scalar(poly.Poly{}), scalars: adder{e: e, pos: pos}}
}

func (s *summation) add(pos lang.Pos, v value, subtract bool) bool {
	if s.failed = s.failed || !s.e.conform(pos, s.shape, v).valid(); s.failed {
		return false
	}
	signed := func(p poly.Poly) poly.Poly {
		if subtract {
			return p.Neg()
		}
		return p
	}
	if v.rank == scalarRank {
		return s.scalars.add(signed(v.poly))
	}
	s.shape = v
	i, held := 0, 0
	return v.visit(func(p poly.Poly) bool {
		if i == len(s.entries) {
			s.entries = append(s.entries, adder{e: s.e, pos: s.scalars.pos})
		}
		entry := &s.entries[i]
		i++
		return entry.add(signed(p)) && s.e.hold(pos, &held, entry.size())
	})
}

func (s *summation) total() value {
	common := s.scalars.total()
	if s.failed || !common.valid() {
		return value{}
	}
	if s.shape.rank == scalarRank {
		return common
	}
	rest := s.entries
	return s.e.each(s.scalars.pos, s.shape, func(poly.Poly) value {
		entry := &rest[0]
		if rest = rest[1:]; !common.poly.IsZero() {
			entry.add(common.poly)
		}
		return entry.total()
	})
}

func (e *expander) sum(x *lang.Sum) value {
	s := e.newSummation(x.Pos())
	for _, term := range x.Terms {
		s.add(term.Operator, e.eval(term.Expr), term.Inverse)
	}
	return s.total()
}

func (e *expander) product(x *lang.Product) value {
	result := e.eval(x.Factors[0].Expr)
	for _, factor := range x.Factors[1:] {
		if factor.Inverse {
			result = e.times(factor.Operator, result, e.reciprocal(factor.Expr))
		} else {
			result = e.times(factor.Operator, result, e.eval(factor.Expr))
		}
	}
	return result
}

func (e *expander) times(pos lang.Pos, a, b value) value {
	switch {
	case !a.valid() || !b.valid():
		return value{}
	case a.rank == scalarRank:
		return e.each(pos, b, func(p poly.Poly) value { return e.multiply(pos, a.poly, p) })
	case b.rank == scalarRank:
		return e.times(pos, b, a)
	case a.rank != matrixRank || b.rank != vectorRank:
		return e.fail(pos, fmt.Sprintf("cannot multiply %s by %s", a, b),
			"write dot(a, b) for an inner product, [a[i]*b[i] for i in 1..n] for a product of elements, or A*v for a matrix and a vector")
	case !a.items[0].sameShape(b):
		return e.fail(pos, fmt.Sprintf("shape mismatch: %s times %s", a, b), "the vector needs one element for each column")
	}
	return e.build(pos, len(a.items), func(i int) value { return e.inner(pos, a.items[i], b) })
}

func (e *expander) inner(pos lang.Pos, a, b value) value {
	sum := adder{e: e, pos: pos}
	for i, item := range a.items {
		if term := e.multiply(pos, item.poly, b.items[i].poly); !term.valid() || !sum.add(term.poly) {
			return value{}
		}
	}
	return sum.total()
}

func (e *expander) reciprocal(divisor lang.Expr) value {
	c, ok := e.constant(divisor, asDivisor)
	if !ok {
		return value{}
	}
	if c.Sign() == 0 {
		return e.fail(divisor.Pos(), "division by zero", "a divisor is a nonzero constant")
	}
	return scalar(poly.Const(c.Inv()))
}

func (e *expander) power(x *lang.Power) value {
	base := e.eval(x.Base)
	c, ok := e.constant(x.Exponent, asExponent)
	if !ok || !base.valid() {
		return value{}
	}
	n, fits := c.Int64()
	switch {
	case base.rank == matrixRank:
		return e.fail(x.Pos(), "cannot raise "+base.String()+" to a power", "write A*(A*v)")
	case !c.IsInt():
		return e.fail(x.Exponent.Pos(), "a fractional power is not a polynomial", "exponents are whole numbers from 0 up; "+rootRemedy)
	case c.Sign() < 0:
		return e.fail(x.Exponent.Pos(), "a negative power is not a polynomial", "exponents are whole numbers from 0 up; for a constant, write 1/10^3 or 1e-3")
	case !fits || n > largestCount:
		return e.refuse(x.Exponent.Pos(), fmt.Sprintf("this exponent is far past the limits of degree %d and %d digits", maxDegree, maxDigits), "")
	}
	return e.each(x.Pos(), base, func(p poly.Poly) value { return e.raise(x.Pos(), p, int(n)) })
}
