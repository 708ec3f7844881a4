package expand

import (
	"fmt"

	"github.com/blv-lang/blv/lang"
)

func (e *expander) index(x *lang.Index) value {
	of, name := e.evalData(x.Of), "this"
	remedy := "a vector takes one index, a matrix two, and a scalar none"
	switch named := x.Of.(type) {
	case *lang.Name:
		name = named.Text
	case *lang.Field:
		name = "the column " + named.Name.Text
	case *lang.List:
		remedy = "put commas between the rows of a matrix: [[1, 2], [3, 4]]"
	}
	if s, isSheet := of.datum.(*sheet); isSheet && of.rank == scalarRank {
		return e.indexSheet(s, name, x.Subscripts)
	}
	if of.valid() && int(of.rank-scalarRank) < len(x.Subscripts) {
		last := x.Subscripts[len(x.Subscripts)-1]
		return e.fail(last.Pos(), fmt.Sprintf("%s is %s, and cannot take this index", name, of), remedy)
	}
	return e.subscript(of, name, x.Subscripts)
}

func (e *expander) subscript(of value, name string, subscripts []lang.Expr) value {
	x, rest := subscripts[0], subscripts[1:]
	r, isRange := x.(*lang.Range)
	if _, isAll := x.(*lang.All); !isRange && !isAll {
		i, ok := e.whole(x, asIndex)
		if !ok || !e.inRange(x.Pos(), of, name, i) {
			return value{}
		}
		if len(rest) == 0 {
			return of.items[i-1]
		}
		return e.subscript(of.items[i-1], "a row of "+name, rest)
	}
	first, n, ok := 1, len(of.items), true
	if isRange {
		first, n, ok = e.span(r)
		ok = ok && (n == 0 || e.inRange(r.From.Pos(), of, name, first) && e.inRange(r.To.Pos(), of, name, first+n-1))
	}
	switch {
	case !ok || !of.valid():
		return value{}
	case n == 0:
		return list(nil)
	case len(rest) == 0:
		return of.slice(first-1, n)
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
