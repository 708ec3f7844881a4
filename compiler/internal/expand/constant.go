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
	varRemedy   string
	paramRemedy string
}

const (
	writeDecimals = "write its value as a decimal number"
	makeItConst   = "declare it with const: a param may change after compiling"
)

var (
	asSize     = use{noun: "a size", paramRemedy: makeItConst}
	asIndex    = use{noun: "an index", paramRemedy: makeItConst}
	asRangeEnd = use{noun: "the end of a range", paramRemedy: makeItConst}
	asListed   = use{noun: "an entry of unique", paramRemedy: makeItConst}
	asExponent = use{"an exponent", "exponents are constant fractions, such as 2, -1 or 0.5", makeItConst}
	asCompared = use{"a condition", "a condition is decided when compiling; for a choice that the solver makes, use a binary variable, min or max", makeItConst}
	asRounded  = use{"the argument of floor or ceil", "declare var n integer, and constrain it to lie within 1 of the argument", makeItConst}
)

// largestCount is past every limit, and keeps sums of two counts within an int on any machine.
const largestCount = 1<<30 - 1

func (e *expander) constant(x lang.Expr, as use) (c poly.Rat, ok bool) {
	return e.constantOf(x.Pos(), e.eval(x), as)
}

func (e *expander) constantOf(pos lang.Pos, v value, as use) (c poly.Rat, ok bool) {
	switch {
	case !v.valid():
	case v.rank != scalarRank:
		e.fail(pos, fmt.Sprintf("%s must be a scalar, not %s", as.noun, v), "")
	case v.poly.Degree() == 0:
		return v.poly.Constant(), true
	default:
		first, remedy := e.cause(v.poly), as.varRemedy
		if first >= bytecode.FirstParameter {
			remedy = as.paramRemedy
		} else if first >= firstTerm {
			remedy = writeDecimals
		}
		e.fail(pos, as.noun+" cannot depend on "+e.describe(first), remedy)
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
