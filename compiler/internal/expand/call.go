package expand

import (
	"fmt"

	"github.com/blv-lang/blv/lang"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// builtins maps each built-in function to what its one argument is called, or to several.
var builtins = map[string]string{
	"sum": "v", "prod": "v", "len": "v", "dual": "label", "transpose": "A",
	"table": `"file.csv"`, "matrix": `"file.csv"`, "unique": several,
	"sqrt": "x", "abs": "x", "norm": "v", "min": several, "max": several, "floor": "c", "ceil": "c",
}

const several = "a, b, ..."

func (e *expander) call(x *lang.Call) (result value) {
	target := e.resolveCall(x)
	switch {
	case target.builtin != "":
		return e.builtin(target.builtin, x)
	case target.def == nil:
		e.arguments(x)
	case target.def.def.Result == nil:
		e.fail(x.Pos(), x.Name.Text+" is a family of constraints, and has no value", "call it on a line of its own", target.def.note("%s is defined here", target.def.name))
	default:
		e.invoke(x, target.def, func() { result = e.evalData(target.def.def.Result) })
	}
	return result
}

func (e *expander) arguments(x *lang.Call) (values []value, ok bool) {
	values, ok = make([]value, len(x.Arguments)), true
	for i, argument := range x.Arguments {
		values[i] = e.evalData(argument)
		ok = ok && values[i].valid()
	}
	return values, ok
}

// invoke runs body in a frame that binds the def's parameters, unless there is an error.
func (e *expander) invoke(x *lang.Call, def *entity, body func()) {
	const callWork = 8 // a frame costs about as much as this many nodes
	arguments, ok := e.arguments(x)
	callerFailed := e.frame.caller != nil && e.failures > e.frame.failures
	if !ok || def.faulty || callerFailed || !e.spend(x.Pos(), callWork) {
		return
	}
	if def.calls > maxTerms {
		e.refuse(x.Pos(), "this call of "+def.name+" leads to more calls than the limit of five million terms allows", "call each def once, and multiply or name the result")
		return
	}
	f := &frame{
		unit: def.unit, owner: def, locals: make(map[string]value, len(arguments)),
		caller: e.frame, calledAt: site{e.frame.unit, x.Pos()}, repeats: e.frame.repeats,
	}
	for i, parameter := range def.def.Parameters {
		f.locals[parameter.Text] = arguments[i]
	}
	e.enter(f, x.Pos(), body)
}

func (e *expander) builtin(name string, x *lang.Call) value {
	pos, argument := x.Pos(), x.Arguments[0]
	switch name {
	case "dual":
		return e.dual(x)
	case "len":
		return e.length(argument)
	case "transpose":
		return e.transpose(pos, e.evalData(argument))
	case "table", "matrix":
		return e.dataFile(name, argument)
	case "unique":
		return e.unique(x)
	case "sqrt":
		return e.each(pos, e.eval(argument), func(p poly.Poly) value { return e.rationalPower(pos, p, poly.Frac(1, 2)) })
	case "abs":
		return e.each(pos, e.eval(argument), func(p poly.Poly) value { return e.abs(pos, p) })
	case "norm":
		return e.norm(pos, e.eval(argument))
	case "min", "max":
		return e.extremeOf(x, name == "min")
	case "floor", "ceil":
		return e.each(pos, e.eval(argument), func(p poly.Poly) value { return e.rounded(argument.Pos(), p, name == "ceil") })
	case "sum":
		s := e.newSummation(x.Pos())
		s.failed = !e.fold(name, argument, func(v value) bool { return s.add(argument.Pos(), v, false) })
		return s.total()
	}
	product := integer(1)
	if !e.fold(name, argument, func(v value) bool {
		product = e.times(argument.Pos(), product, v)
		return product.valid()
	}) {
		return value{}
	}
	return product
}

func (e *expander) length(argument lang.Expr) value {
	v := e.evalData(argument)
	switch s, isSheet := v.datum.(*sheet); {
	case !v.valid():
		return v
	case v.rank != scalarRank:
		return integer(len(v.items))
	case isSheet && s.row == wholeSheet:
		return integer(s.table.Len())
	}
	return e.fail(argument.Pos(), "len takes a vector or a matrix, or a table, not "+v.String(), "")
}

// fold gives take each operand of a sum or a prod, without storing those of a loop.
func (e *expander) fold(name string, argument lang.Expr, take func(value) bool) bool {
	if each, ok := argument.(*lang.Each); ok {
		return e.loop(each.Loops, func() bool { return take(e.eval(each.Body)) })
	}
	v := e.eval(argument)
	switch v.rank {
	case matrixRank:
		e.fail(argument.Pos(), fmt.Sprintf("%s takes a vector, not %s", name, v), fmt.Sprintf("write %s(%[1]s(row) for row in A)", name))
		return false
	case vectorRank:
		for _, item := range v.items {
			if !take(item) {
				return false
			}
		}
		return true
	default:
		return take(v)
	}
}
