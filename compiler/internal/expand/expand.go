// Package expand turns source text into a bytecode.Model: it resolves names,
// runs loops and defs, and multiplies every expression out in exact rationals.
//
// It is an interpreter whose scalars are polynomials. A parameter is one more
// variable of them, so it survives into the compiled program. Declarations may
// come in any order: each is evaluated once, when first needed.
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

// Source expands the model in source, and loads its imports with read. The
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

	model        bytecode.Model
	main         *unit
	library      *unit            // nil until a name needs it
	units        map[string]*unit // by path
	entities     []*entity        // those of the user's files, in source order
	labels       map[string]*label
	upper, lower level
	used         []bool // by variable: whether it occurs outside its own bounds

	frame   *frame
	nesting int    // of the calls, imports and declarations being evaluated
	current *level // whose statements are being expanded

	budget
	report
}

func newExpander(ctx context.Context, read func(path string) ([]byte, error)) *expander {
	e := &expander{ctx: ctx, read: read, units: map[string]*unit{}, labels: map[string]*label{}}
	e.reported = map[errorKey]bool{}
	e.upper = level{keyword: "upper", role: bytecode.Leader, out: &e.model.Upper}
	e.lower = level{keyword: "lower", role: bytecode.Follower, out: &e.model.Lower}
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
	e.declareVariables(&e.upper)
	e.declareVariables(&e.lower)
	e.evaluateNames(nil)
	// The lower level comes first, since dual() takes its shape from there.
	e.expandLevel(&e.lower)
	e.expandLevel(&e.upper)
	e.checkSuppliedRows()
	e.checkLevels()
}
