package expand

import (
	"fmt"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// sides is a set of the directions in which a variable is held.
type sides uint8

const (
	fromBelow sides = 1 << iota
	fromAbove
)

// warnOfMistakes looks for what is valid, but is seldom what the author meant.
func (e *expander) warnOfMistakes() {
	held := make([]sides, len(e.model.Variables))
	for _, c := range e.model.Lower.Constraints {
		forEachHold(c, func(v int, s sides) { held[v] |= s })
	}
	priced := make([]bool, len(e.model.Variables))
	for _, l := range e.followers {
		forEachHold(bytecode.Constraint{Poly: l.player.Objective}, func(v int, _ sides) {
			_, own := slices.BinarySearch(l.player.Variables, v)
			priced[v] = priced[v] || own
		})
	}

	for _, l := range e.levels() {
		for _, declared := range l.variables {
			if name := e.matching(declared, func(v int) bool { return !e.used[v] }); name != "" {
				e.warn(declared.pos, "unused variable: "+name+" is in no objective or constraint", "use it, or remove it")
			}
			free := func(v int) bool { return l != &e.upper && e.used[v] && !priced[v] && held[v] == 0 }
			if name := e.matching(declared, free); name != "" {
				e.warn(declared.pos, "nothing in the lower block constrains or prices "+name+", so the leader may set it at will",
					"if the leader chooses it, declare it in the upper block")
			}
		}
	}
	e.warnOfUpperBounds(held)
	e.warnOfConstants(bytecode.Leader, e.model.Upper)
	e.warnOfConstants(bytecode.Follower, e.model.Lower)
	sortByPosition(e.warnings)
}

// matching names the elements of a variable that pass, or returns "" if none does.
func (e *expander) matching(declared *entity, passes func(v int) bool) string {
	first, n, all := "", 0, 0
	for p := range declared.value.scalars() {
		all++
		if v := p.Variables()[0]; passes(v) {
			if n++; n == 1 {
				first = e.model.Variables[v].Name
			}
		}
	}
	switch {
	case n > 1 && n == all:
		return declared.name
	case n > 1:
		return fmt.Sprintf("%s (with %s)", first, count(n-1, "other element", "other elements"))
	}
	return first
}

// forEachHold visits each occurrence of a variable in c, with the directions in which that may limit it.
func forEachHold(c bytecode.Constraint, visit func(v int, s sides)) {
	for _, t := range c.Poly.Terms() {
		s := fromBelow | fromAbove
		if linear := t.Monomial.Degree() == 1 && !c.Equality; linear && t.Coefficient.Sign() > 0 {
			s = fromBelow
		} else if linear {
			s = fromAbove
		}
		for v := range t.Monomial.Factors() {
			if v < bytecode.FirstParameter {
				visit(v, s)
			}
		}
	}
}

// warnOfUpperBounds finds a bound on y that only the leader has: it rejects
// replies, where the author most likely meant to restrict them.
func (e *expander) warnOfUpperBounds(held []sides) {
	for i, c := range e.model.Upper.Constraints[:len(e.origins[bytecode.Leader])] {
		v, ok := soleVariable(c.Poly)
		if !ok || c.Equality || e.model.Variables[v].Role != bytecode.Follower || e.model.Variables[v].Lifted {
			continue
		}
		var bounds sides
		forEachHold(c, func(_ int, s sides) { bounds |= s })
		if name := e.model.Variables[v].Name; bounds&held[v] == 0 {
			e.warn(e.origins[bytecode.Leader][i], "this bound on "+name+" is in the upper block alone: the follower ignores it, and is unbounded on that side",
				"if it limits the follower's choice, move it to the lower block")
		}
	}
}

func soleVariable(p poly.Poly) (v int, ok bool) {
	variables := p.Variables()
	if len(variables) == 0 || variables[0] >= bytecode.FirstParameter {
		return 0, false
	}
	return variables[0], len(variables) == 1 || variables[1] >= bytecode.FirstParameter
}

func (e *expander) warnOfConstants(role bytecode.Role, l bytecode.Level) {
	for i, c := range l.Constraints[:len(e.origins[role])] {
		if sign := c.Poly.Constant().Sign(); c.Poly.Degree() == 0 && (sign < 0 || sign > 0 && c.Equality) {
			e.warn(e.origins[role][i], "this constraint has no variable and is false, so the model is infeasible", "check its data")
		}
	}
}
