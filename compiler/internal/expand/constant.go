package expand

import (
	"fmt"

	"github.com/blv-lang/blv/lang"
	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// use is a place in an expression that needs a number when compiling.
type use struct {
	noun        string
	withVar     string // what it means for a variable to stand there
	varRemedy   string
	paramRemedy string
}

const (
	rootRemedy  = "for a root of x, declare var r >= 0 and constrain r^2 == x"
	makeItConst = "declare it with const: a param may change after compiling"
)

var (
	asSize     = use{noun: "a size", paramRemedy: makeItConst}
	asIndex    = use{noun: "an index", paramRemedy: makeItConst}
	asRangeEnd = use{noun: "the end of a range", paramRemedy: makeItConst}
	asExponent = use{"an exponent", ": that is not a polynomial", "exponents are whole numbers from 0 up", makeItConst}
	asDivisor  = use{
		"a divisor", ": that is not a polynomial",
		"multiply through by the divisor; or, for a/b, declare var q and constrain q*b == a",
		"declare it with const, or make its reciprocal the param and multiply by that",
	}
)

// largestCount is past every limit, and keeps sums of two counts within an int on any machine.
const largestCount = 1<<30 - 1

func (e *expander) constant(x lang.Expr, as use) (c poly.Rat, ok bool) {
	v := e.eval(x)
	switch {
	case !v.valid():
	case v.rank != scalarRank:
		e.fail(x.Pos(), fmt.Sprintf("%s must be a scalar, not %s", as.noun, v), "")
	case v.poly.Degree() == 0:
		return v.poly.Constant(), true
	default:
		first := v.poly.Variables()[0]
		if message := as.noun + " cannot depend on " + e.describe(first); first < bytecode.FirstParameter {
			e.fail(x.Pos(), message+as.withVar, as.varRemedy)
		} else {
			e.fail(x.Pos(), message, as.paramRemedy)
		}
	}
	return c, false
}

func (e *expander) whole(x lang.Expr, as use) (n int, ok bool) {
	c, ok := e.constant(x, as)
	switch small, fits := c.Int64(); {
	case !ok:
	case !c.IsInt():
		e.fail(x.Pos(), fmt.Sprintf("%s must be a whole number, not %.40s", as.noun, c), "")
	case !fits || small > largestCount || small < -largestCount:
		e.refuse(x.Pos(), fmt.Sprintf("%s this large is past the limits of %d variables and five million terms", as.noun, maxVariables), "")
	default:
		return int(small), true
	}
	return 0, false
}

// span returns the first number of a range and how many it has.
func (e *expander) span(r *lang.Range) (first, n int, ok bool) {
	first, firstOK := e.whole(r.From, asRangeEnd)
	last, lastOK := e.whole(r.To, asRangeEnd)
	return first, max(last-first+1, 0), firstOK && lastOK
}
