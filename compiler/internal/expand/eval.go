package expand

import (
	"fmt"
	"sort"

	"github.com/blv-lang/blv/lang"
	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// eval returns a value whose entries are all numbers, so no arithmetic ever meets a text.
func (e *expander) eval(x lang.Expr) value { return e.numeric(x.Pos(), e.evalData(x)) }

// evalData also allows texts and tables.
func (e *expander) evalData(x lang.Expr) value {
	if !e.spend(x.Pos(), 1) {
		return value{}
	}
	switch x := x.(type) {
	case *lang.Number:
		return e.number(x)
	case *lang.Text:
		return datumValue(&text{content: x.Value})
	case *lang.Field:
		return e.field(x)
	case *lang.Choice:
		return e.choice(x)
	case *lang.Compare, *lang.Logic, *lang.Not:
		return e.fail(x.Pos(), "a condition is not a number", "write 1 if a > b else 0; a constraint takes no brackets around it")
	case *lang.Name:
		return e.name(x)
	case *lang.Sum:
		return e.sum(x)
	case *lang.Product:
		return e.product(x)
	case *lang.Power:
		return e.power(x)
	case *lang.Index:
		return e.index(x)
	case *lang.Call:
		return e.call(x)
	case *lang.List:
		c := collector{e: e, items: make([]value, 0, len(x.Items))}
		for _, item := range x.Items {
			c.add(item.Pos(), e.evalData(item))
		}
		return c.value()
	case *lang.Each:
		c := collector{e: e}
		if !e.loop(x.Loops, func() bool { return c.add(x.Pos(), e.evalData(x.Body)) }) {
			return value{}
		}
		return c.value()
	}
	panic(fmt.Sprintf("expand: %T is no value", x))
}

func (e *expander) name(x *lang.Name) value {
	if local, found := e.frame.locals[x.Text]; found {
		return local
	}
	if found := e.resolveName(x); found != nil {
		return e.valueOf(found, x.Pos())
	}
	return value{}
}

// resolveName returns the entity whose value x stands for, or nil after an error.
func (e *expander) resolveName(x *lang.Name) *entity {
	found := e.find(x)
	if found == nil {
		e.unknownName(x)
	} else if found.kind == defKind {
		e.uncalled(x, parameterNames(found.def))
		return nil
	}
	return found
}

// evaluateNames evaluates the consts, params and lets of one block, or with nil of none.
func (e *expander) evaluateNames(l *level) {
	for _, declared := range e.entities {
		if declared.expr != nil && declared.level == l {
			e.valueOf(declared, declared.pos)
		}
	}
}

func (e *expander) valueOf(named *entity, usedAt lang.Pos) value {
	switch {
	case named.progress == settled:
	case named.progress == underWay:
		return e.fail(usedAt, named.name+" is defined in terms of itself", "", named.note("%s is declared here", named.name))
	case named.kind == varKind && named.level != nil:
		return e.fail(usedAt, "a size cannot depend on "+named.name+", whose own size is not known yet", "declare const n, and use it for both")
	case named.kind != varKind:
		named.progress = underWay
		e.enter(&frame{unit: named.unit, owner: named}, usedAt, func() { named.value = e.define(named) })
		named.progress = settled
	}
	return named.value
}

func (e *expander) define(named *entity) value {
	v := e.evalData(named.expr)
	if named.kind == paramKind {
		v = e.numeric(named.expr.Pos(), v)
	}
	if !v.valid() || !e.spend(named.pos, v.size()) || !e.hold(named.pos, &e.named, v.size()) {
		return value{}
	}
	if named.kind == letKind {
		return v
	}
	for p := range v.scalars() {
		if p.Degree() == 0 {
			continue
		}
		if first := e.cause(p); e.termOf(first) == nil {
			message := fmt.Sprintf("the value of a %s must be constant, and this depends on %s", named.kind, e.describe(first))
			return e.fail(named.expr.Pos(), message, "write let "+named.name+" = ...")
		} else if named.kind == paramKind {
			return e.fail(named.expr.Pos(), "the default of a param must be a fraction, and this depends on "+e.describe(first), writeDecimals)
		}
	}
	if named.kind == paramKind {
		return e.parameter(named, v)
	}
	return v
}

// parameter returns a new symbol for each entry of the default.
func (e *expander) parameter(named *entity, defaults value) value {
	parameter := bytecode.Parameter{Name: named.name, Shape: defaults.shape(), First: e.parameterEntries, Position: e.position(named.site)}
	symbols := e.each(named.pos, defaults, func(p poly.Poly) value {
		if e.parameterEntries == maxParameters {
			return e.refuse(named.pos, fmt.Sprintf("the params have more entries than the limit of %d", maxParameters), "declare fixed data with const")
		}
		e.checkRange(named.pos, p)
		parameter.Default = append(parameter.Default, p.Constant())
		e.parameterEntries++
		return scalar(poly.Var(bytecode.FirstParameter + e.parameterEntries - 1))
	})
	if symbols.valid() && len(parameter.Default) == 0 {
		return e.fail(named.expr.Pos(), "a param needs at least one entry", "its value is the default, and gives the shape")
	}
	e.model.Parameters = append(e.model.Parameters, parameter)
	return symbols
}

// describe names the variable or the param that has number v, or a term that has neither.
func (e *expander) describe(v int) string {
	if t := e.termOf(v); t != nil {
		return "the irrational number " + t.name
	}
	if v < bytecode.FirstParameter {
		return "the variable " + e.model.Variables[v].Name
	}
	p, _ := e.parameterOf(v)
	return "the param " + p.Name
}

// variableName writes variable or parameter entry v as the source would.
func (e *expander) variableName(v int) string {
	if t := e.termOf(v); t != nil {
		return t.operand()
	}
	if v < bytecode.FirstParameter {
		return e.model.Variables[v].Name
	}
	p, i := e.parameterOf(v)
	switch len(p.Shape) {
	case 0:
		return p.Name
	case 1:
		return fmt.Sprintf("%s[%d]", p.Name, i+1)
	default:
		return fmt.Sprintf("%s[%d, %d]", p.Name, i/p.Shape[1]+1, i%p.Shape[1]+1)
	}
}

func (e *expander) parameterOf(v int) (p bytecode.Parameter, entry int) {
	entry = v - bytecode.FirstParameter
	after := sort.Search(len(e.model.Parameters), func(i int) bool { return e.model.Parameters[i].First > entry })
	p = e.model.Parameters[after-1]
	return p, entry - p.First
}

func (e *expander) position(s site) bytecode.Position {
	p := bytecode.Position{Line: int(s.pos.Line), Column: int(s.pos.Column)}
	if s.unit != e.main {
		p.File = s.unit.file.Name
	}
	return p
}
