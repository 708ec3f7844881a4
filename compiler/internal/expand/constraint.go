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

func (e *expander) labelledConstraint(c *lang.Constraint) {
	out := e.current.out
	first := len(out.Constraints)
	result := e.constraint(c)
	l := e.labels[c.Label]
	if l == nil || l.constraint != c || !result.ok {
		return
	}
	l.expanded, l.first, l.n = true, first, len(out.Constraints)-first
	l.vector = result.vector || l.n != 1
	for i := range l.n {
		out.Constraints[first+i].Label = c.Label
		if l.vector {
			out.Constraints[first+i].Element = i + 1
		}
	}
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
			v := e.eval(s.Expr)
			e.frame.locals[s.Name.Text] = v
			all.ok = e.spend(s.Pos(), v.size()) && e.hold(s.Pos(), &held, v.size()) && v.valid() && all.ok
		case *lang.Constraint:
			member := e.constraint(s)
			all = outcome{all.ok && member.ok, all.vector || member.vector}
		}
	}
	return all
}

func (e *expander) chain(c *lang.Constraint) outcome {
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

func (e *expander) bounds(v *lang.Var) {
	lo, hi := v.Lo, v.Hi
	if v.In != nil {
		interval, ok := v.In.(*lang.List)
		if !ok || len(interval.Items) != 2 {
			e.fail(v.In.Pos(), `"in" takes two bounds in square brackets`, "write in [lo, hi], with a point in any decimal number: [0.5, 2]")
			return
		}
		lo, hi = interval.Items[0], interval.Items[1]
	}
	var variable value
	if declared := e.variableOf(v); declared != nil {
		variable = declared.value
	}
	var links []link
	add := func(x lang.Expr, relation string) {
		if x == nil {
			return
		}
		bound := e.eval(x)
		if variable.rank == scalarRank && bound.rank > scalarRank {
			bound = e.fail(x.Pos(), fmt.Sprintf("shape mismatch: %s is a scalar, and its bound is %s", v.Name.Text, bound), "")
		}
		if e.conform(x.Pos(), variable, bound).valid() {
			links = append(links, link{v.Name.Pos(), variable, bound, relation})
		}
	}
	add(lo, ">=")
	add(hi, "<=")
	if len(links) > 0 {
		e.emit(variable, links, true)
	}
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
	if len(e.model.Upper.Constraints)+len(e.model.Lower.Constraints) == maxConstraints {
		e.refuse(l.pos, fmt.Sprintf("the model has more than the limit of %d constraints", maxConstraints), "")
		return false
	}
	if l.relation == "<=" {
		l.left, l.right = l.right, l.left
	}
	g := e.made(l.pos, l.left.poly.Sub(l.right.poly))
	if !g.valid() || !e.keep(l.pos, g.poly, bounded) {
		return false
	}
	// A family's constraints stand at the statement that called it.
	origin := site{e.frame.unit, l.pos}
	for f := e.frame; f.caller != nil; f = f.caller {
		origin = f.calledAt
	}
	out := e.current.out
	out.Constraints = append(out.Constraints, bytecode.Constraint{Poly: g.poly, Equality: l.relation == "==", Position: e.position(origin)})
	return true
}
