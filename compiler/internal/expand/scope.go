package expand

import (
	"context"
	"fmt"
	"strings"
	"sync"

	"github.com/blv-lang/blv/lang"
	"github.com/blv-lang/blv/stdlib"
)

// unit is a source file, and the names that it declares or imports.
type unit struct {
	file       *lang.File
	names      map[string]*entity
	order      []*entity // the same, in source order
	importedAt *site     // nil for the model's own file
	loading    bool
}

// kind is the keyword that declares an entity.
type kind string

const (
	constKind kind = "const"
	paramKind kind = "param"
	letKind   kind = "let"
	varKind   kind = "var"
	defKind   kind = "def"
)

type progress uint8

const (
	unseen progress = iota
	underWay
	settled
)

// entity is what a name outside any def or loop stands for.
type entity struct {
	site
	name     string
	kind     kind
	level    *level // the block that declares it, or nil
	progress progress
	firstUse site

	expr  lang.Expr // of a const, param or let
	value value

	def    *lang.Def
	calls  int  // that one call of the def leads to, itself included and loops aside
	faulty bool // the def has an error, whatever its arguments
}

// frame is the evaluation of one call or, where caller is nil, of a declaration or a block.
type frame struct {
	unit     *unit
	owner    *entity // nil for a block
	locals   map[string]value
	caller   *frame
	calledAt site
	failures int     // the expander's, on entry
	repeats  float64 // the product of the rounds of the loops under way, the callers' included
}

// calls returns the frames of the calls under way, the innermost first.
func (f *frame) calls() (calls []*frame) {
	for ; f.caller != nil; f = f.caller {
		calls = append(calls, f)
	}
	return calls
}

func (f *frame) root() *frame {
	for f.caller != nil {
		f = f.caller
	}
	return f
}

// bind gives name a local meaning, and returns what restores the earlier one.
func (f *frame) bind(name string, v value) (restore func()) {
	if f.locals == nil {
		f.locals = map[string]value{}
	}
	earlier, shadows := f.locals[name]
	f.locals[name] = v
	return func() {
		if f.locals[name] = earlier; !shadows {
			delete(f.locals, name)
		}
	}
}

// enter runs body in frame f, unless that would nest too deeply at pos.
func (e *expander) enter(f *frame, pos lang.Pos, body func()) {
	if e.nesting == lang.MaxNesting {
		e.refuse(pos, fmt.Sprintf("defs, imports and names that depend on one another nest deeper than the limit of %d", lang.MaxNesting), "")
		return
	}
	outer := e.frame
	e.frame, f.failures = f, e.failures
	e.nesting++
	body()
	e.nesting--
	e.frame = outer
}

// find returns what name means in the current file, or nil.
func (e *expander) find(name *lang.Name) *entity {
	found := e.frame.unit.names[name.Text]
	if found == nil {
		return nil
	}
	if found.firstUse.unit == nil {
		found.firstUse = site{e.frame.unit, name.Pos()}
	}
	return found
}

var libraryFile = sync.OnceValue(func() *lang.File {
	file, err := lang.Parse(context.Background(), "library.blv", []byte(stdlib.Library()))
	if err != nil {
		panic(err)
	}
	return file
})

// libraryUnit is built on demand, since most models need none of it.
func (e *expander) libraryUnit() *unit {
	if e.library == nil {
		e.library = &unit{file: libraryFile(), names: map[string]*entity{}}
		for _, s := range e.library.file.Statements {
			if def, ok := s.(*lang.Def); ok {
				e.library.add(&entity{site: site{e.library, def.Name.Pos()}, name: def.Name.Text, kind: defKind, def: def, progress: settled})
			}
		}
	}
	return e.library
}

func (u *unit) add(declared *entity) {
	u.names[declared.name] = declared
	u.order = append(u.order, declared)
}

// callee is what a call refers to: a def, a built-in function, or neither after an error.
type callee struct {
	def     *entity
	builtin string
}

// resolveCall finds the function of a call, and checks the number of its arguments.
func (e *expander) resolveCall(call *lang.Call) callee {
	name := call.Name
	found, folded := e.find(name), strings.ToLower(name.Text)
	if _, local := e.frame.locals[name.Text]; local || found != nil && found.kind != defKind {
		e.fail(name.Pos(), name.Text+" is not a function", fmt.Sprintf("write %s[i] for an element, or %[1]s*(...) for a product", name.Text))
		return callee{}
	}
	if parameter, isBuiltin := builtins[folded]; found == nil && isBuiltin {
		if (parameter != several || len(call.Arguments) == 0) && !e.checkArity(call, []string{parameter}) {
			return callee{}
		}
		return callee{builtin: folded}
	}
	if found == nil {
		found = e.libraryUnit().names[folded]
	}
	if found == nil {
		e.unknownFunction(name)
		return callee{}
	}
	if len(call.Arguments) != len(found.def.Parameters) {
		e.checkArity(call, parameterNames(found.def), found.note("%s is defined here", found.name))
		return callee{}
	}
	return callee{def: found}
}

func (e *expander) checkArity(call *lang.Call, parameters []string, notes ...lang.Note) bool {
	if len(call.Arguments) == len(parameters) {
		return true
	}
	message := fmt.Sprintf("%s takes %s, not %d", call.Name.Text, count(len(parameters), "argument", "arguments"), len(call.Arguments))
	remedy := fmt.Sprintf("write %s(%s)", call.Name.Text, strings.Join(parameters, ", "))
	if len(notes) == 0 {
		remedy += otherForms[strings.ToLower(call.Name.Text)]
	}
	e.fail(call.Pos(), message, remedy, notes...)
	return false
}

func parameterNames(def *lang.Def) []string {
	names := make([]string, len(def.Parameters))
	for i, p := range def.Parameters {
		names[i] = p.Text
	}
	return names
}
