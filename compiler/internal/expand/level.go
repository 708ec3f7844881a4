package expand

import (
	"fmt"
	"slices"

	"github.com/blv-lang/blv/lang"
	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// level is the upper block or a lower one.
type level struct {
	keyword   string
	role      bytecode.Role
	out       *bytecode.Level
	block     *lang.Block // nil if the model has none
	body      []lang.Statement
	variables []*entity
	objective *lang.Objective
	player    bytecode.Player // what it chooses, wants and must meet; the leader has one too
	integers  bool            // whether it declares any
	lifts     bool            // whether an algebraic function gave it constraints
}

func (e *expander) levels() []*level { return append([]*level{&e.upper}, e.followers...) }

func (e *expander) lowerLevel(block *lang.Block) *level {
	l := &level{keyword: "lower", role: bytecode.Follower, out: &e.model.Lower}
	if block.Name != nil {
		l.player.Name = block.Name.Text
	}
	for _, other := range e.followers {
		note := e.noteAt(other.block.Pos(), "the other is here")
		if l.player.Name == "" || other.player.Name == "" {
			e.fail(block.Pos(), "with several lower blocks, each needs a name",
				"for followers who each choose for themselves, write lower first { ... } and lower second { ... }; for one follower, write one block", note)
			return other
		} else if l.player.Name == other.player.Name {
			e.fail(block.Name.Pos(), "two followers are named "+l.player.Name, "rename one of them", note)
			return other
		}
	}
	if len(e.followers) == maxFollowers {
		e.refuse(block.Pos(), fmt.Sprintf("the model has more than the limit of %d followers", maxFollowers), "")
	}
	l.block, e.followers = block, append(e.followers, l)
	return l
}

func (e *expander) expandLevel(l *level) {
	e.current, e.out = l, &l.out.Constraints
	e.evaluateNames(l)
	for _, s := range l.body {
		switch s := s.(type) {
		case *lang.Var:
			var variable value
			if declared := e.variableOf(s); declared != nil {
				variable = declared.value
			}
			e.bounds(s, variable)
		case *lang.ForAll:
			e.forAll(s)
		case *lang.Objective:
			e.objective(s)
		case *lang.Constraint:
			e.labelledConstraint(s)
		case *lang.Multiplier:
			if l == &e.upper {
				e.fail(s.Pos(), "a multiplier row belongs in the lower block", "move it there")
			}
		}
		for origins := &e.origins[l.role]; len(*origins) < len(l.out.Constraints); {
			l.player.Constraints = append(l.player.Constraints, len(*origins))
			*origins = append(*origins, s.Pos())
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
		l.player.Maximize, l.player.Objective = s.Maximize, v.poly
	}
}

const noVariable = -1

// keep counts p as part of the model, and as a use of each of its variables but the one that it bounds.
func (e *expander) keep(pos lang.Pos, p poly.Poly, bounded int) bool {
	for _, t := range p.Terms() {
		for v := range t.Monomial.Factors() {
			if v != bounded {
				e.use(v)
			}
		}
	}
	size, _ := measure(p)
	return e.hold(pos, &e.inModel, size) && e.checkRange(pos, p)
}

func (e *expander) use(v int) {
	if t := e.termOf(v); t != nil && !t.used {
		t.used = true
		for _, inner := range t.variables {
			e.use(inner)
		}
	} else if v < firstTerm {
		e.used[v] = true
	}
}

// assemble puts the objectives and the followers in the model.
func (e *expander) assemble() {
	e.model.Upper.Maximize, e.model.Upper.Objective = e.upper.player.Maximize, e.upper.player.Objective
	for _, l := range e.followers {
		if len(e.followers) == 1 {
			e.model.Lower.Maximize, e.model.Lower.Objective = l.player.Maximize, l.player.Objective
		}
		if l.player.Name != "" {
			e.model.Followers = append(e.model.Followers, l.player)
		}
	}
}

func (e *expander) checkLevels() {
	for _, l := range e.levels() {
		if l.block != nil && l.objective == nil {
			e.fail(l.block.Pos(), "the "+l.keyword+" block has no objective", "add minimize or maximize; minimize 0 accepts any feasible point")
		}
	}
	idle := slices.IndexFunc(e.followers, func(l *level) bool { return len(l.variables) == 0 })
	switch {
	case e.upper.block == nil:
		e.fail(lang.Pos{Line: 1, Column: 1}, "the model has no upper block", "write upper { ... } around the leader's variables, objective and constraints")
	case e.failures > 0:
	case idle >= 0:
		e.fail(e.followers[idle].block.Pos(), "the lower block declares no variable", "declare the follower's variables there, or remove the block")
	case len(e.model.Symbols) == 0:
		e.fail(e.upper.block.Pos(), "the model has no variable", "declare one with var")
	}
}
