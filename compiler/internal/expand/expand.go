// Package expand turns source text into a bytecode.Model: it resolves names,
// runs loops and defs, and multiplies every expression out in exact rationals.
//
// It is an interpreter whose scalars are polynomials. A parameter is one more
// variable of them, so it survives into the compiled program. Declarations may
// come in any order: each is evaluated once, when first needed.
//
// An algebraic function such as sqrt(x) is at first a placeholder (term.go).
// Only when all statements are expanded is it known who chooses its value, and
// whether an inequality can stand for it; then it becomes variables (lift.go).
//
// A faulty expression yields an invalid value, which spreads without further
// messages, so one pass reports every independent error. Passing a limit on
// size stops the pass; limits.go says how that is seen before memory is taken.
package expand

import (
	"context"

	"github.com/blv-lang/blv/compiler/internal/work"
	"github.com/blv-lang/blv/lang"
	"github.com/blv-lang/blv/runtime/bytecode"
)

// Source expands the model in source, and loads its imports and tables with read. The
// error is lang.Diagnostics, or the context's.
func Source(ctx context.Context, path string, source []byte, read func(path string) ([]byte, error)) (model *bytecode.Model, warnings lang.Diagnostics, err error) {
	e := newExpander(ctx, read)
	if err := work.Await(ctx, func() error { return e.run(path, source) }); err != nil {
		return nil, nil, err
	}
	result := e.model // a copy, so that the syntax tree can be freed
	return &result, e.warnings, nil
}

type expander struct {
	ctx  context.Context
	read func(path string) ([]byte, error)

	model     bytecode.Model
	main      *unit
	library   *unit             // nil until a name needs it
	units     map[string]*unit  // by path
	data      map[dataKey]value // each file is read once
	entities  []*entity         // those of the user's files, in source order
	labels    map[string]*label
	upper     level
	followers []*level
	forAlls   []*forAll
	origins   [2][]lang.Pos // by role: for each constraint that the author wrote, its statement in the block
	used      []bool        // by variable: whether it occurs outside its own bounds

	frame       *frame
	nesting     int                    // of the calls, imports and declarations being evaluated
	current     *level                 // whose statements are being expanded
	out         *[]bytecode.Constraint // where they put their constraints
	constraints int                    // in the whole model

	terms

	budget
	report
}

func newExpander(ctx context.Context, read func(path string) ([]byte, error)) *expander {
	e := &expander{ctx: ctx, read: read, units: map[string]*unit{}, labels: map[string]*label{}}
	e.reported = map[errorKey]bool{}
	e.upper = level{keyword: "upper", role: bytecode.Leader, out: &e.model.Upper}
	e.termByKey, e.data = map[string]int{}, map[dataKey]value{}
	return e
}

func (e *expander) run(path string, source []byte) error {
	file, err := lang.Parse(e.ctx, path, source)
	if err != nil {
		return err
	}
	e.model.Comment, e.sourceBytes = file.Comment, len(source)
	e.main = e.declareFile(file, nil)
	e.frame = &frame{unit: e.main}
	// After a failed import, most errors would be about the names that it lacks.
	if !e.importFailed {
		e.expandModel()
	}
	if len(e.errors) > 0 {
		return e.diagnostics()
	}
	e.warnOfMistakes()
	return nil
}

func (e *expander) expandModel() {
	e.checkDefs()
	for _, l := range e.levels() {
		e.declareVariables(l)
	}
	e.evaluateNames(nil)
	// The lower level comes first, since dual() takes its shape from there.
	for _, l := range e.followers {
		e.expandLevel(l)
	}
	e.expandLevel(&e.upper)
	e.checkLevels()
	if e.failures == 0 && !e.stopped {
		e.lift()
		e.assemble()
	}
	e.checkSuppliedRows()
}
