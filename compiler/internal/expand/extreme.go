package expand

import (
	"fmt"
	"math/big"
	"slices"

	"github.com/blv-lang/blv/lang"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

func (e *expander) abs(pos lang.Pos, p poly.Poly) value {
	if p.Degree() == 0 {
		return scalar(poly.Const(p.Constant().Abs()))
	}
	both := [2]poly.Poly{p, p.Neg()}
	return e.placeholder(pos, term{kind: maxTerm, arguments: both[:], halves: both}, "abs(%s)", p)
}

// extremeOf returns the least or the greatest element of one argument, or of several element by element.
func (e *expander) extremeOf(x *lang.Call, least bool) value {
	arguments, shape := make([]value, len(x.Arguments)), integer(0)
	for i, argument := range x.Arguments {
		arguments[i] = e.eval(argument)
		shape = e.conform(argument.Pos(), shape, arguments[i])
	}
	switch {
	case !shape.valid() || len(arguments) == 1 && shape.rank == scalarRank:
		return shape
	case len(arguments) > 1:
		return e.extremes(x.Pos(), shape, arguments, least)
	case shape.rank == matrixRank:
		return e.fail(x.Pos(), fmt.Sprintf("%s takes a vector, not %s", x.Name.Text, shape), fmt.Sprintf("write %s(%[1]s(row) for row in A)", x.Name.Text))
	case len(shape.items) == 0:
		return e.fail(x.Pos(), x.Name.Text+" of an empty vector has no value", "check the loop's range and condition")
	}
	return e.extreme(x.Pos(), slices.Collect(shape.scalars()), least)
}

func (e *expander) extremes(pos lang.Pos, shape value, arguments []value, least bool) value {
	if shape.rank == scalarRank {
		return e.extreme(pos, slices.Collect(value{items: arguments}.scalars()), least)
	}
	return e.build(pos, len(shape.items), func(i int) value {
		items := make([]value, len(arguments))
		for k, argument := range arguments {
			items[k] = argument.item(i)
		}
		return e.extremes(pos, shape.items[i], items, least)
	})
}

func (e *expander) extreme(pos lang.Pos, operands []poly.Poly, least bool) value {
	t, form := term{kind: maxTerm, arguments: contenders(operands, least)}, "max(%s)"
	if least {
		t.kind, form = minTerm, "min(%s)"
	}
	n := len(t.arguments)
	if !e.spend(pos, termWork*len(operands)) {
		return value{}
	} else if n == 1 {
		return scalar(t.arguments[0])
	}
	first, second := e.extreme(pos, t.arguments[:n/2], least), e.extreme(pos, t.arguments[n/2:], least)
	if !first.valid() || !second.valid() {
		return value{}
	}
	t.halves = [2]poly.Poly{first.poly, second.poly}
	return e.placeholder(pos, t, form, t.arguments...)
}

// contenders keeps, of the operands that differ by a constant, the least or the greatest.
func contenders(operands []poly.Poly, least bool) (kept []poly.Poly) {
	at := map[string]int{}
	for _, p := range operands {
		key := p.Sub(poly.Const(p.Constant())).String()
		if i, known := at[key]; !known {
			at[key], kept = len(kept), append(kept, p)
		} else if (p.Constant().Cmp(kept[i].Constant()) < 0) == least {
			kept[i] = p
		}
	}
	return kept
}

func (e *expander) rounded(pos lang.Pos, p poly.Poly, up bool) value {
	c, ok := e.constantOf(pos, scalar(p), asRounded)
	if !ok {
		return value{}
	}
	exact := c.Big()
	floor := poly.FromBig(new(big.Rat).SetInt(new(big.Int).Div(exact.Num(), exact.Denom())))
	if up && !c.IsInt() {
		floor = floor.Add(poly.Int(1))
	}
	return scalar(poly.Const(floor))
}
