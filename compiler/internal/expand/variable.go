package expand

import (
	"fmt"

	"github.com/blv-lang/blv/lang"
	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// declareVariables numbers the leader's variables before the followers', whichever block comes first.
func (e *expander) declareVariables(l *level) {
	first := len(e.model.Variables)
	for _, s := range l.body {
		v, ok := s.(*lang.Var)
		if !ok || e.variableOf(v) == nil {
			continue
		}
		declared := e.variableOf(v)
		symbol := bytecode.Symbol{Name: v.Name.Text, First: len(e.model.Variables), Vector: v.Size != nil, Position: e.position(declared.site)}
		declared.value, declared.progress = e.declared(v, l.role), settled
		if symbol.Len = len(e.model.Variables) - symbol.First; declared.value.rank == matrixRank {
			symbol.Columns = declared.value.shape()[1]
		}
		e.model.Symbols = append(e.model.Symbols, symbol)
		l.variables, l.integers = append(l.variables, declared), l.integers || v.Integer || v.Binary
	}
	l.player.Variables = e.variablesFrom(first)
}

func (e *expander) variablesFrom(first int) (numbers []int) {
	for v := first; v < len(e.model.Variables); v++ {
		numbers = append(numbers, v)
	}
	return numbers
}

// variableOf returns the entity that v declares, or nil if its name was taken.
func (e *expander) variableOf(v *lang.Var) *entity {
	if declared := e.main.names[v.Name.Text]; declared != nil && declared.site == (site{e.main, v.Name.Pos()}) {
		return declared
	}
	return nil
}

// declared makes the variables of v.
func (e *expander) declared(v *lang.Var, role bytecode.Role) value {
	var shape []int
	for _, size := range []lang.Expr{v.Size, v.Columns} {
		if size == nil {
			break
		}
		n, ok := e.whole(size, asSize)
		if !ok {
			return value{}
		} else if n < 1 {
			return e.fail(size.Pos(), fmt.Sprintf("a size must be at least 1, not %d", n), "var x[n] declares x[1] to x[n]")
		}
		shape = append(shape, n)
	}
	return e.newVariables(v.Name.Pos(), bytecode.Variable{Name: v.Name.Text, Role: role, Integer: v.Integer || v.Binary}, shape...)
}

// newVariables makes a scalar, a vector or a matrix of variables like the given one.
func (e *expander) newVariables(pos lang.Pos, like bytecode.Variable, shape ...int) value {
	n := 1.0
	for _, size := range shape {
		n *= float64(size)
	}
	if float64(len(e.model.Variables))+n > maxVariables {
		return e.refuse(pos, fmt.Sprintf("with %s the model has more than the limit of %d variables", like.Name, maxVariables), "")
	}
	if !e.spend(pos, int(n)*len(like.Name)) {
		return value{}
	}
	add := func(subscript string) value {
		v := like
		v.Name += subscript
		e.model.Variables, e.used = append(e.model.Variables, v), append(e.used, false)
		return scalar(poly.Var(len(e.model.Variables) - 1))
	}
	if len(shape) == 0 {
		return add("")
	}
	return e.build(pos, shape[0], func(i int) value {
		if len(shape) == 1 {
			return add(fmt.Sprintf("[%d]", i+1))
		}
		return e.build(pos, shape[1], func(j int) value { return add(fmt.Sprintf("[%d,%d]", i+1, j+1)) })
	})
}

// bounds adds the constraints that v's declaration puts on its variable.
func (e *expander) bounds(v *lang.Var, variable value) {
	lo, hi := v.Lo, v.Hi
	if v.In != nil {
		interval, ok := v.In.(*lang.List)
		if !ok || len(interval.Items) != 2 {
			e.fail(v.In.Pos(), `"in" takes two bounds in square brackets`, "write in [lo, hi], with a point in any decimal number: [0.5, 2]")
			return
		}
		lo, hi = interval.Items[0], interval.Items[1]
	}
	var links []link
	if v.Binary && variable.valid() {
		links = []link{{v.Name.Pos(), variable, integer(0), ">="}, {v.Name.Pos(), variable, integer(1), "<="}}
	}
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
