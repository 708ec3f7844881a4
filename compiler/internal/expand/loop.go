package expand

import (
	"fmt"

	"github.com/blv-lang/blv/lang"
)

// loop runs body in each round of the loops, and reports whether all succeeded.
func (e *expander) loop(loops []lang.Loop, body func() bool) bool {
	if len(loops) == 0 {
		return body()
	}
	name, pos := loops[0].Name.Text, loops[0].Over.Pos()
	n, item := e.domain(loops[0].Over)
	defer e.frame.bind(name, value{})()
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
		e.frame.locals[name] = item(i)
		if !e.loop(loops[1:], body) || !e.keepsPace(pos, &progress) {
			return false
		}
	}
	return true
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
	v := e.eval(over)
	if v.rank == scalarRank {
		e.fail(over.Pos(), "a loop runs over a range or a vector, not a scalar", "write for i in 1..n")
	} else if v.valid() {
		return len(v.items), v.item
	}
	return 0, nil
}
