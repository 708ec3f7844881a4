// Package runtime executes compiled bilevel programs. It links no part of the
// language or the compiler.
//
// Solve is the entry point. A program is never changed, so one may be solved
// from several goroutines at once, each with parameters of its own.
package runtime

import (
	"context"
	"errors"
	"fmt"
	"math"
	goruntime "runtime"
	"time"

	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/article"
	"github.com/blv-lang/blv/runtime/internal/load"
	"github.com/blv-lang/blv/runtime/internal/statement"
	"github.com/blv-lang/blv/runtime/internal/tree"
)

// Solve runs a program from the compiler or from bytecode.Decode. When ctx ends it returns the best
// that is known, with a reason; an error means bad options, or that the certificate could not be written.
func Solve(ctx context.Context, program *bytecode.Program, options Options) (*Result, error) {
	r, err := newRun(program, options)
	if err != nil {
		return nil, err
	}
	var outcome article.Outcome
	var parts []tree.Result
	if r.Method == Plain {
		outcome, parts = r.plain(ctx)
	} else {
		parts = r.search(ctx)
	}
	c := r.claimOf(parts)
	result := r.report(ctx, c, parts)
	if r.Method == Plain {
		r.recordPlain(ctx, result, c, outcome)
	}
	if r.Certificate != nil {
		err = r.certify(c, parts)
	}
	return result, err
}

// run is a program with its options applied.
type run struct {
	Options
	*load.Loaded
	program    *bytecode.Program
	model      *bytecode.Model
	parameters []poly.Rat
	start      statement.Point // of the whole statement, or nil
	tracker    *tracker
	passes     [][]tree.Result // each has an entry for each of Parts
}

func newRun(program *bytecode.Program, options Options) (*run, error) {
	started := time.Now()
	options, err := options.withDefaults()
	if err != nil {
		return nil, err
	}
	r := &run{Options: options, program: program, model: &program.Model}
	if r.parameters, err = program.Model.Bind(options.Parameters); err != nil {
		return nil, err
	}
	if r.Method == Plain {
		if err = article.Refusal(program); err != nil {
			return nil, err
		}
	}
	// Loading takes time linear in the model, and even a run that is stopped needs the statement.
	if r.Loaded, err = load.Program(context.Background(), program, r.parameters); err != nil {
		return nil, err
	}
	r.start, r.tracker = r.startOf(options.Start), newTracker(len(r.Parts), r.sense(), started, r.Progress)
	return r, nil
}

// startOf returns nil unless some value is given. What is missing or not finite is 0.
func (r *run) startOf(values []Value) statement.Point {
	if len(values) == 0 {
		return nil
	}
	point, given := make(statement.Point, len(r.model.Variables)), map[string][]float64{}
	for _, value := range values {
		given[value.Name] = value.Elements
	}
	for _, symbol := range r.model.Symbols {
		for i, element := range given[symbol.Name] {
			if i < symbol.Len && math.Abs(element) < math.MaxFloat32 {
				point[symbol.First+i] = poly.FromFloat(element)
			}
		}
	}
	return r.changed(point)
}

func (o Options) withDefaults() (Options, error) {
	switch {
	case o.Method != "" && o.Method != Auto && o.Method != Plain:
		return o, fmt.Errorf("unknown method %q: use %q or %q", o.Method, Auto, Plain)
	case !(o.Gap >= 0) || math.IsInf(o.Gap, 1):
		return o, fmt.Errorf("the gap must be a positive number, not %v", o.Gap)
	case o.MaxOrder < 0 || o.MaxMemory < 0 || o.Threads < 0:
		return o, errors.New("the limits on order, memory and threads cannot be negative")
	}
	if o.Gap == 0 {
		o.Gap = 1e-6
	}
	if o.MaxMemory == 0 {
		o.MaxMemory = 8 << 30
	}
	if o.Threads == 0 {
		o.Threads = goruntime.GOMAXPROCS(0)
	}
	return o, nil
}

// sense turns a minimized value into one of the objective as written.
func (r *run) sense() float64 {
	if r.model.Upper.Maximize {
		return -1
	}
	return 1
}
