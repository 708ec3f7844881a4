package expand

import (
	"strconv"
	"strings"

	"github.com/blv-lang/blv/lang"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// choice evaluates only the branch that is taken.
func (e *expander) choice(x *lang.Choice) value {
	holds, ok := e.condition(x.If)
	switch {
	case !ok:
		return value{}
	case holds:
		return e.evalData(x.Then)
	}
	return e.evalData(x.Else)
}

// condition stops at the first part that decides it. After an error it does not hold.
func (e *expander) condition(x lang.Expr) (holds, ok bool) {
	switch x := x.(type) {
	case *lang.Not:
		holds, ok = e.condition(x.Operand)
		return ok && !holds, ok
	case *lang.Logic:
		for _, operand := range x.Operands {
			if holds, ok = e.condition(operand); !ok || holds != x.And {
				break
			}
		}
		return holds, ok
	case *lang.Compare:
		left := side{x.First.Pos(), e.evalData(x.First)}
		for _, link := range x.Comparisons {
			right := side{link.Right.Pos(), e.evalData(link.Right)}
			if holds, ok = e.compare(left, link.Relation, right); !holds {
				break
			}
			left = right
		}
		return holds, ok
	}
	if e.evalData(x).valid() {
		e.fail(x.Pos(), "this is not a condition: it has no relation", "compare it with ==, !=, <, <=, > or >=, as in open[i] == 1")
	}
	return false, false
}

// side is an operand of a comparison.
type side struct {
	pos lang.Pos
	value
}

func (s side) text() *text {
	t, _ := s.datum.(*text)
	if s.rank != scalarRank {
		return nil
	}
	return t
}

func (e *expander) compare(a side, relation lang.Relation, b side) (holds, ok bool) {
	order, ok := e.order(a, b, relation.Text == "==" || relation.Text == "!=")
	switch relation.Text {
	case "==":
		holds = order == 0
	case "!=":
		holds = order != 0
	case "<":
		holds = order < 0
	case "<=":
		holds = order <= 0
	case ">":
		holds = order > 0
	case ">=":
		holds = order >= 0
	}
	return holds && ok, ok
}

// order compares two numbers or two texts. A text and a number can only be told apart.
func (e *expander) order(a, b side, onlyEquality bool) (order int, ok bool) {
	s, t := a.text(), b.text()
	switch {
	case s != nil && t != nil:
		return strings.Compare(s.content, t.content), true
	case s != nil && onlyEquality:
		return 1, e.differ(a, b)
	case t != nil && onlyEquality:
		return 1, e.differ(b, a)
	}
	c, okA := e.compared(a)
	d, okB := e.compared(b)
	return c.Cmp(d), okA && okB
}

func (e *expander) compared(s side) (poly.Rat, bool) {
	if s.rank == scalarRank {
		s.value = e.numeric(s.pos, s.value)
	}
	return e.constantOf(s.pos, s.value, asCompared)
}

// differ reports whether it is safe to say that a text is not a number. An empty cell may be a missing one.
func (e *expander) differ(word, number side) bool {
	t := word.text()
	if _, ok := e.compared(number); !ok {
		return false
	}
	if t.cell != nil && t.content == "" {
		return e.numeric(word.pos, word.value).valid()
	}
	if _, err := strconv.ParseFloat(t.content, 64); err == nil && t.cell == nil && strings.ContainsAny(t.content, "0123456789") {
		return e.fail(word.pos, t.String()+" is compared with a number, and can never equal it", "remove the quotes: a cell that holds a number is a number").valid()
	}
	return true
}
