package expand

import "github.com/blv-lang/blv/lang"

// checkDefs finds the errors that a def has whatever its arguments, used or
// not. It also counts the calls that each leads to: there is no
// recursion, so defs that double at each level are known before they run.
func (e *expander) checkDefs() {
	for _, declared := range e.entities {
		if declared.kind == defKind && declared.progress == unseen {
			e.checkDef(declared, declared.pos)
		}
	}
}

func (e *expander) checkDef(def *entity, usedAt lang.Pos) {
	def.progress, def.calls = underWay, 1
	before := e.failures
	e.enter(&frame{unit: def.unit, owner: def}, usedAt, func() {
		declared := map[string]lang.Pos{}
		declare := func(name *lang.Name) {
			if first, twice := declared[name.Text]; twice {
				e.declaredTwice(name, site{def.unit, first})
			}
			declared[name.Text] = name.Pos()
			e.frame.bind(name.Text, value{})
		}
		for _, parameter := range def.def.Parameters {
			declare(parameter)
		}
		e.checkNames(def.def.Result)
		for _, s := range def.def.Body {
			e.checkMember(s, declare)
		}
	})
	def.progress, def.faulty = settled, def.faulty || e.failures > before
}

// checkMember checks one statement of a family.
func (e *expander) checkMember(s lang.Statement, declare func(*lang.Name)) {
	if let, ok := s.(*lang.Value); ok && kind(let.Keyword) == letKind {
		e.checkNames(let.Expr)
		declare(let.Name)
		return
	}
	c, ok := s.(*lang.Constraint)
	switch {
	case !ok:
		e.fail(s.Pos(), "a def in braces holds only constraints and lets", "move this out of the def")
	case c.Label != "":
		e.fail(s.Pos(), "a constraint in a def cannot have a label", "label the call: "+c.Label+": "+e.frame.owner.name+"(...)")
	default:
		e.checkLoops(c.Loops, func() {
			e.checkNames(c.First)
			for _, comparison := range c.Comparisons {
				e.checkNames(comparison.Right)
			}
		})
	}
}

func (e *expander) checkLoops(loops []lang.Loop, body func()) {
	for _, loop := range loops {
		e.checkNames(loop.Over)
		for _, name := range namesOf(loop) {
			defer e.frame.bind(name.Text, value{})()
		}
		e.checkNames(loop.If)
	}
	body()
}

func (e *expander) checkNames(exprs ...lang.Expr) {
	for _, x := range exprs {
		if e.stopped {
			return
		}
		switch x := x.(type) {
		case *lang.Name:
			if _, local := e.frame.locals[x.Text]; !local {
				e.resolveName(x)
			}
		case *lang.Call:
			e.checkCall(x)
		case *lang.Each:
			e.checkLoops(x.Loops, func() { e.checkNames(x.Body) })
		default:
			e.checkNames(parts(x)...)
		}
	}
}

func (e *expander) checkCall(call *lang.Call) {
	target, caller := e.resolveCall(call), e.frame.owner
	if target.builtin != "dual" {
		e.checkNames(call.Arguments...)
	}
	def := target.def
	if def == nil {
		return
	}
	switch def.progress {
	case unseen:
		e.checkDef(def, call.Pos())
	case underWay:
		e.fail(call.Pos(), "recursive def: "+def.name+" leads back to itself", "repeat with sum, prod or for", def.note("%s is defined here", def.name))
	case settled:
	}
	caller.calls = min(caller.calls+def.calls, maxTerms+1)
	caller.faulty = caller.faulty || def.faulty
}

// parts returns the expressions directly inside one that binds no name.
func parts(x lang.Expr) []lang.Expr {
	var operands []lang.Operand
	switch x := x.(type) {
	case *lang.Sum:
		operands = x.Terms
	case *lang.Product:
		operands = x.Factors
	case *lang.Power:
		return []lang.Expr{x.Base, x.Exponent}
	case *lang.Range:
		return []lang.Expr{x.From, x.To}
	case *lang.Index:
		return append([]lang.Expr{x.Of}, x.Subscripts...)
	case *lang.List:
		return x.Items
	case *lang.Field:
		return []lang.Expr{x.Of}
	case *lang.Choice:
		return []lang.Expr{x.Then, x.If, x.Else}
	case *lang.Not:
		return []lang.Expr{x.Operand}
	case *lang.Logic:
		return x.Operands
	case *lang.Compare:
		exprs := []lang.Expr{x.First}
		for _, c := range x.Comparisons {
			exprs = append(exprs, c.Right)
		}
		return exprs
	}
	exprs := make([]lang.Expr, len(operands))
	for i, operand := range operands {
		exprs[i] = operand.Expr
	}
	return exprs
}
