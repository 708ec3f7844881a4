package expand

import (
	"fmt"

	"github.com/blv-lang/blv/lang"
)

func (e *expander) index(x *lang.Index) value {
	of, name := e.eval(x.Of), "this"
	if named, ok := x.Of.(*lang.Name); ok {
		name = named.Text
	}
	if of.valid() && int(of.rank-scalarRank) < len(x.Subscripts) {
		last := x.Subscripts[len(x.Subscripts)-1]
		return e.fail(last.Pos(), fmt.Sprintf("%s is %s, and cannot take this index", name, of), "a vector takes one index, a matrix two, and a scalar none")
	}
	return e.subscript(of, name, x.Subscripts)
}

func (e *expander) subscript(of value, name string, subscripts []lang.Expr) value {
	x, rest := subscripts[0], subscripts[1:]
	r, isSlice := x.(*lang.Range)
	if !isSlice {
		i, ok := e.whole(x, asIndex)
		if !ok || !e.inRange(x.Pos(), of, name, i) {
			return value{}
		}
		if len(rest) == 0 {
			return of.items[i-1]
		}
		return e.subscript(of.items[i-1], "a row of "+name, rest)
	}
	first, n, ok := e.span(r)
	switch {
	case ok && n == 0 && of.valid():
		return list(nil)
	case !ok || !e.inRange(r.From.Pos(), of, name, first) || !e.inRange(r.To.Pos(), of, name, first+n-1):
		return value{}
	case len(rest) == 0:
		return list(of.items[first-1:][:n])
	}
	return e.build(x.Pos(), n, func(i int) value { return e.subscript(of.items[first-1+i], "a row of "+name, rest) })
}

func (e *expander) inRange(pos lang.Pos, of value, name string, i int) bool {
	if of.valid() && (i < 1 || i > len(of.items)) {
		e.fail(pos, fmt.Sprintf("index %d is out of range: %s is %s", i, name, of), fmt.Sprintf("indices start at 1, and here end at %d", len(of.items)))
		return false
	}
	return of.valid()
}
