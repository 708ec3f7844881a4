package expand

import (
	"fmt"

	"github.com/blv-lang/blv/lang"
	"github.com/blv-lang/blv/runtime/bytecode"
)

// label is a labelled statement, which stands for constraints[first : first+n] of its level.
type label struct {
	constraint *lang.Constraint
	level      *level
	expanded   bool // and without an error
	first, n   int
	vector     bool // even if n is 1
	duals      value
	row        *lang.Multiplier
}

// link is one relation of a chain.
type link struct {
	pos         lang.Pos
	left, right value
	relation    string
}

// outcome says how a statement's expansion went.
type outcome struct{ ok, vector bool }

func (e *expander) labelledConstraint(c *lang.Constraint) outcome {
	first := len(*e.out)
	result := e.constraint(c)
	l := e.labels[c.Label]
	if l == nil || l.constraint != c || !result.ok {
		return result
	}
	l.expanded, l.first, l.n = true, first, len(*e.out)-first
	l.vector = result.vector || l.n != 1
	for i := range l.n {
		(*e.out)[first+i].Label = c.Label
		if l.vector {
			(*e.out)[first+i].Element = i + 1
		}
	}
	return result
}

func (e *expander) constraint(c *lang.Constraint) outcome {
	vector := len(c.Loops) > 0
	ok := e.loop(c.Loops, func() bool {
		var round outcome
		if call, isCall := c.First.(*lang.Call); isCall && len(c.Comparisons) == 0 {
			round = e.family(call)
		} else {
			round = e.chain(c)
		}
		vector = vector || round.vector
		return round.ok
	})
	return outcome{ok, vector}
}

func (e *expander) family(call *lang.Call) (result outcome) {
	target := e.resolveCall(call)
	switch {
	case target == callee{}:
		e.arguments(call)
	case target.def == nil || target.def.def.Result != nil:
		e.fail(call.Pos(), "this is not a constraint: "+call.Name.Text+" gives a value", "compare it with <=, >= or ==")
	default:
		e.invoke(call, target.def, func() { result = e.members(target.def.def.Body) })
	}
	return result
}

func (e *expander) members(body []lang.Statement) outcome {
	all, held := outcome{ok: true}, 0
	for _, s := range body {
		switch s := s.(type) {
		case *lang.Value:
			v := e.evalData(s.Expr)
			e.frame.locals[s.Name.Text] = v
			all.ok = e.spend(s.Pos(), v.size()) && e.hold(s.Pos(), &held, v.size()) && v.valid() && all.ok
		case *lang.Constraint:
			member := e.labelledConstraint(s)
			all = outcome{all.ok && member.ok, all.vector || member.vector}
		}
	}
	return all
}

func (e *expander) chain(c *lang.Constraint) outcome {
	if e.isGAMSRelation(c) {
		return outcome{}
	}
	left := e.eval(c.First)
	shape, direction := left, ""
	links := make([]link, len(c.Comparisons))
	for i, comparison := range c.Comparisons {
		relation, right := comparison.Relation, e.eval(comparison.Right)
		shape = e.conform(relation.Pos(), shape, right)
		if relation.Text != "==" {
			if direction != "" && direction != relation.Text {
				shape = e.fail(relation.Pos(), "this chain changes direction, from "+direction+" to "+relation.Text, "write it as two constraints")
			}
			direction = relation.Text
		}
		links[i], left = link{c.Pos(), left, right, relation.Text}, right
	}
	return outcome{shape.valid() && e.emit(shape, links, false), shape.rank != scalarRank}
}

// emit adds the constraints of a chain, element by element. For a var's bounds, shape is the variable.
func (e *expander) emit(shape value, links []link, areBounds bool) bool {
	if shape.rank == scalarRank {
		bounded := noVariable
		if areBounds {
			bounded = shape.poly.Variables()[0]
		}
		for _, l := range links {
			if !e.emitScalar(l, bounded) {
				return false
			}
		}
		return true
	}
	elements := make([]link, len(links))
	for i, item := range shape.items {
		for k, l := range links {
			elements[k] = link{l.pos, l.left.item(i), l.right.item(i), l.relation}
		}
		if !e.emit(item, elements, areBounds) {
			return false
		}
	}
	return true
}

func (e *expander) emitScalar(l link, bounded int) bool {
	if l.relation == "<=" {
		l.left, l.right = l.right, l.left
	}
	g := e.made(l.pos, l.left.poly.Sub(l.right.poly))
	return g.valid() && e.keep(l.pos, g.poly, bounded) &&
		e.add(l.pos, e.out, bytecode.Constraint{Poly: g.poly, Equality: l.relation == "==", Position: e.position(e.origin(l.pos))})
}

func (e *expander) add(pos lang.Pos, to *[]bytecode.Constraint, c bytecode.Constraint) bool {
	if e.constraints++; e.constraints > maxConstraints {
		e.refuse(pos, fmt.Sprintf("the model has more than the limit of %d constraints", maxConstraints), "")
		return false
	}
	*to = append(*to, c)
	return true
}

// origin returns pos or, inside a def, the outermost call that led there.
func (e *expander) origin(pos lang.Pos) site {
	origin := site{e.frame.unit, pos}
	for f := e.frame; f.caller != nil; f = f.caller {
		origin = f.calledAt
	}
	return origin
}
