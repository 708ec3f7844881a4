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
			result = e.times(factor.Operator, result, e.divisor(factor.Expr))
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
	case a.rank == vectorRank && b.rank == vectorRank:
		return e.fail(pos, fmt.Sprintf("cannot multiply %s by %s", a, b),
			"write dot(a, b) for an inner product, [a[i]*b[i] for i in 1..n] for a product of elements, or A*v for a matrix and a vector")
	case a.shape()[len(a.shape())-1] != len(b.items):
		return e.fail(pos, fmt.Sprintf("shape mismatch: %s times %s", a, b), "the right side needs one element or row for each column on the left; transpose(A) turns a matrix")
	case b.rank == vectorRank:
		return e.apply(pos, a, b)
	}
	columns := e.transpose(pos, b)
	if a.rank == vectorRank {
		return e.apply(pos, columns, a)
	}
	return e.build(pos, len(a.items), func(i int) value { return e.apply(pos, columns, a.items[i]) })
}

// apply returns a matrix times a vector.
func (e *expander) apply(pos lang.Pos, matrix, v value) value {
	if !matrix.valid() {
		return matrix
	}
	return e.build(pos, len(matrix.items), func(i int) value { return e.inner(pos, matrix.items[i], v) })
}

// transpose leaves a vector as it is, since that is neither a row nor a column.
func (e *expander) transpose(pos lang.Pos, a value) value {
	if a.rank == scalarRank && a.datum != nil {
		return e.numeric(pos, a)
	} else if a.rank != matrixRank {
		return a
	}
	return e.build(pos, a.shape()[1], func(j int) value {
		return e.build(pos, len(a.items), func(i int) value { return a.items[i].items[j] })
	})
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

// divisor returns the reciprocal of x.
func (e *expander) divisor(x lang.Expr) value {
	v := e.eval(x)
	if v.rank > scalarRank {
		return e.fail(x.Pos(), "a divisor must be a scalar, not "+v.String(), "divide elements with [a[i]/b[i] for i in 1..n]")
	}
	return e.each(x.Pos(), v, func(p poly.Poly) value { return e.reciprocal(x.Pos(), p) })
}

func (e *expander) power(x *lang.Power) value {
	base := e.eval(x.Base)
	c, ok := e.constant(x.Exponent, asExponent)
	switch {
	case !ok || !base.valid():
		return value{}
	case base.rank == matrixRank:
		return e.fail(x.Pos(), "cannot raise "+base.String()+" to a power", "write A*A for the product, or [row^2 for row in A] for each entry")
	case c.Abs().Cmp(poly.Int(largestCount)) > 0:
		return e.refuse(x.Exponent.Pos(), fmt.Sprintf("this exponent is far past the limits of degree %d and %d digits", maxDegree, maxDigits), "")
	}
	return e.each(x.Pos(), base, func(p poly.Poly) value { return e.rationalPower(x.Pos(), p, c) })
}
