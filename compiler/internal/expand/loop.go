package expand

import (
	"fmt"
	"slices"

	"github.com/blv-lang/blv/lang"
)

// loop runs body in each round of the loops, and reports whether all succeeded.
func (e *expander) loop(loops []lang.Loop, body func() bool) bool {
	if len(loops) == 0 {
		return body()
	}
	l, pos := loops[0], loops[0].Over.Pos()
	n, item := e.domain(l.Over)
	for _, name := range namesOf(l) {
		defer e.frame.bind(name.Text, value{})()
	}
	if item == nil {
		e.loop(loops[1:], body) // for the errors that do not depend on this loop
		return false
	}
	outer := e.frame.repeats
	defer func() { e.frame.repeats = outer }()
	e.frame.repeats = max(outer, 1) * float64(n)
	if e.frame.repeats > hopelessRounds {
		e.refuseWork(pos)
		return false
	}
	progress := pace{rounds: n}
	for i := range n {
		if !e.round(l, item(i), func() bool { return e.loop(loops[1:], body) }) || !e.keepsPace(pos, &progress) {
			return false
		}
	}
	return true
}

func namesOf(l lang.Loop) []*lang.Name {
	if l.Row != nil {
		return l.Row.Names
	}
	return []*lang.Name{l.Name}
}

// round gives the loop's names their values, and runs body if the loop's condition holds.
func (e *expander) round(l lang.Loop, item value, body func() bool) bool {
	if l.Row == nil {
		e.frame.locals[l.Name.Text] = item
	} else if !e.unpack(l.Row.Names, item) {
		return false
	}
	if l.If != nil {
		if holds, ok := e.condition(l.If); !holds {
			return ok
		}
	}
	return body()
}

func (e *expander) unpack(names []*lang.Name, row value) bool {
	pos := names[0].Pos()
	if s, isRow := row.datum.(*sheet); isRow && row.rank == scalarRank {
		row = e.cells(pos, s)
	}
	if row.valid() && len(row.items) != len(names) {
		row = e.fail(pos, fmt.Sprintf("this loop has %s, and each item is %s", count(len(names), "name", "names"), row), "give one name for each column of the matrix or the table")
	}
	for i, entry := range row.items {
		if slices.ContainsFunc(names[:i], func(earlier *lang.Name) bool { return earlier.Text == names[i].Text && earlier.Text != "_" }) {
			return e.fail(names[i].Pos(), "this loop has the name "+names[i].Text+" twice", "write _ for each column that is not needed").valid()
		}
		e.frame.locals[names[i].Text] = entry
	}
	return row.valid()
}

// domain returns what a loop runs over; item is nil after an error.
func (e *expander) domain(over lang.Expr) (n int, item func(i int) value) {
	if r, isRange := over.(*lang.Range); isRange {
		first, n, ok := e.span(r)
		if ok && n > maxTerms {
			e.refuse(over.Pos(), fmt.Sprintf("a loop of %d rounds is past the limit of five million terms", n), "")
		} else if ok {
			return n, func(i int) value { return integer(first + i) }
		}
		return 0, nil
	}
	v := e.evalData(over)
	if s, isSheet := v.datum.(*sheet); isSheet && v.rank == scalarRank && s.row == wholeSheet {
		return s.table.Len(), s.rowAt
	}
	if v.rank == scalarRank {
		e.fail(over.Pos(), "a loop runs over a range or a vector, not "+v.String(), "write for i in 1..n")
	} else if v.valid() {
		return len(v.items), v.item
	}
	return 0, nil
}
