package expand

import (
	"slices"

	"github.com/blv-lang/blv/lang"
	"github.com/blv-lang/blv/runtime/bytecode"
)

// forAll is a for-all constraint, whose polynomials may still hold terms.
type forAll struct {
	bytecode.ForAll
	pos lang.Pos
}

// checkForAll finds what cannot stand in s, and enters its labels.
func (e *expander) checkForAll(s *lang.ForAll, l *level) {
	if l != &e.upper {
		e.fail(s.Pos(), "a for all belongs in the upper block", "move it there; it may use the follower's variables")
	}
	constrains := false
	for _, member := range s.Body {
		if c, ok := member.(*lang.Constraint); ok {
			constrains = true
			e.declareLabel(c, l)
		} else if let, ok := member.(*lang.Value); !ok || kind(let.Keyword) != letKind {
			constrains = true
			e.fail(member.Pos(), "a for all holds only constraints and lets", `move this out of it; its own variables go after "for all"`)
		}
	}
	if !constrains {
		e.fail(s.Pos(), "this for all has no constraint", "put what must hold between its braces")
	}
}

func (e *expander) forAll(s *lang.ForAll) {
	f, outer := &forAll{bytecode.ForAll{Position: e.position(site{e.main, s.Pos()})}, s.Pos()}, e.out
	e.enter(&frame{unit: e.main, locals: map[string]value{}}, s.Pos(), func() {
		first, declared := len(e.model.Variables), map[string]lang.Pos{}
		declare := func(name *lang.Name) {
			if earlier, twice := declared[name.Text]; twice {
				e.declaredTwice(name, site{e.main, earlier})
			}
			declared[name.Text] = name.Pos()
		}
		for _, v := range s.Variables {
			declare(v.Name)
			e.frame.locals[v.Name.Text] = e.declared(v, bytecode.Local)
			if hidden := e.main.names[v.Name.Text]; hidden != nil && hidden.kind == varKind {
				e.warn(v.Name.Pos(), "this "+v.Name.Text+" is the for all's own, and hides the model's variable", "give it another name")
			}
		}
		// A size may have made a multiplier's variable on the way.
		f.Variables = slices.DeleteFunc(e.variablesFrom(first), func(v int) bool { return e.model.Variables[v].Role != bytecode.Local })
		e.out = &f.Where
		for _, v := range s.Variables {
			e.bounds(v, e.frame.locals[v.Name.Text])
		}
		for _, c := range s.Where {
			e.constraint(c)
		}
		for _, member := range s.Body {
			if let, ok := member.(*lang.Value); ok {
				declare(let.Name)
			}
		}
		e.out = &f.Body
		e.members(s.Body)
	})
	if e.out = outer; len(f.Body) > 0 {
		e.forAlls = append(e.forAlls, f)
	}
}
