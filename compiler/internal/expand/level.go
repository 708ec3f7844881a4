package expand

import (
	"fmt"

	"github.com/blv-lang/blv/lang"
	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// level is the upper or the lower block.
type level struct {
	keyword   string
	role      bytecode.Role
	out       *bytecode.Level
	block     *lang.Block // nil if the model has none
	body      []lang.Statement
	variables []*entity
	objective *lang.Objective
	origins   []lang.Pos // for each constraint, its statement in the block
}

// declareVariables numbers the leader's variables before the follower's, whichever block comes first.
func (e *expander) declareVariables(l *level) {
	for _, s := range l.body {
		if v, ok := s.(*lang.Var); ok {
			if declared := e.variableOf(v); declared != nil {
				declared.value, declared.progress = e.newSymbol(v, l.role), settled
				l.variables = append(l.variables, declared)
			}
		}
	}
}

// variableOf returns the entity that v declares, or nil if its name was taken.
func (e *expander) variableOf(v *lang.Var) *entity {
	if declared := e.main.names[v.Name.Text]; declared != nil && declared.site == (site{e.main, v.Name.Pos()}) {
		return declared
	}
	return nil
}

func (e *expander) newSymbol(v *lang.Var, role bytecode.Role) value {
	symbol := bytecode.Symbol{
		Name: v.Name.Text, First: len(e.model.Variables), Len: 1, Vector: v.Size != nil,
		Position: e.position(site{e.main, v.Name.Pos()}),
	}
	if symbol.Vector {
		var ok bool
		if symbol.Len, ok = e.whole(v.Size, asSize); !ok {
			return value{}
		}
		if symbol.Len < 1 {
			return e.fail(v.Size.Pos(), fmt.Sprintf("a size must be at least 1, not %d", symbol.Len), "var x[n] declares x[1] to x[n]")
		}
	}
	e.model.Symbols = append(e.model.Symbols, symbol)
	return e.newVariables(v.Name.Pos(), symbol.Name, symbol.Len, symbol.Vector, role)
}

func (e *expander) newVariables(pos lang.Pos, name string, n int, vector bool, role bytecode.Role) value {
	if len(e.model.Variables)+n > maxVariables {
		return e.refuse(pos, fmt.Sprintf("with %s the model has more than the limit of %d variables", name, maxVariables), "")
	}
	if !e.spend(pos, n*len(name)) {
		return value{}
	}
	add := func(name string) value {
		e.model.Variables = append(e.model.Variables, bytecode.Variable{Name: name, Role: role})
		e.used = append(e.used, false)
		return scalar(poly.Var(len(e.model.Variables) - 1))
	}
	if !vector {
		return add(name)
	}
	return e.build(pos, n, func(i int) value { return add(fmt.Sprintf("%s[%d]", name, i+1)) })
}

func (e *expander) expandLevel(l *level) {
	e.current = l
	e.evaluateNames(l)
	for _, s := range l.body {
		switch s := s.(type) {
		case *lang.Var:
			e.bounds(s)
		case *lang.Objective:
			e.objective(s)
		case *lang.Constraint:
			e.labelledConstraint(s)
		case *lang.Multiplier:
			if l != &e.lower {
				e.fail(s.Pos(), "a multiplier row belongs in the lower block", "move it there")
			}
		}
		for len(l.origins) < len(l.out.Constraints) {
			l.origins = append(l.origins, s.Pos())
		}
	}
	e.current = nil
}

func (e *expander) objective(s *lang.Objective) {
	l, v := e.current, e.eval(s.Expr)
	if l.objective != nil {
		e.fail(s.Pos(), "a second objective in the "+l.keyword+" block", "each block has one minimize or maximize", e.noteAt(l.objective.Pos(), "the first is here"))
		return
	}
	l.objective = s
	if v.valid() && v.rank != scalarRank {
		e.fail(s.Expr.Pos(), "an objective must be a scalar, not "+v.String(), "use sum(...) or dot(a, b), or take one element")
	} else if v.valid() && e.keep(s.Expr.Pos(), v.poly, noVariable) {
		l.out.Maximize, l.out.Objective = s.Maximize, v.poly
	}
}

const noVariable = -1

// keep counts p as part of the model, and as a use of each of its variables but the one that it bounds.
func (e *expander) keep(pos lang.Pos, p poly.Poly, bounded int) bool {
	for _, t := range p.Terms() {
		for v := range t.Monomial.Factors() {
			if v < bytecode.FirstParameter && v != bounded {
				e.used[v] = true
			}
		}
	}
	size, _ := measure(p)
	return e.hold(pos, &e.inModel, size) && e.checkRange(pos, p)
}

func (e *expander) checkLevels() {
	for _, l := range []*level{&e.upper, &e.lower} {
		if l.block != nil && l.objective == nil {
			e.fail(l.block.Pos(), "the "+l.keyword+" block has no objective", "add minimize or maximize; minimize 0 accepts any feasible point")
		}
	}
	switch {
	case e.upper.block == nil:
		e.fail(lang.Pos{Line: 1, Column: 1}, "the model has no upper block", "write upper { ... } around the leader's variables, objective and constraints")
	case e.failures > 0:
	case e.lower.block != nil && len(e.lower.variables) == 0:
		e.fail(e.lower.block.Pos(), "the lower block declares no variable", "declare the follower's variables there, or remove the block")
	case len(e.model.Variables) == 0:
		e.fail(e.upper.block.Pos(), "the model has no variable", "declare one with var")
	}
}
