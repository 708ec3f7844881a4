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
	"sync"
	"time"

	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/exchange"
	"github.com/blv-lang/blv/runtime/internal/machine"
	"github.com/blv-lang/blv/runtime/internal/search"
)

// Solve runs a program from the compiler or from bytecode.Decode. When ctx ends
// it returns the best that is known, with a reason; an error means bad options.
func Solve(ctx context.Context, program *bytecode.Program, options Options) (*Result, error) {
	r, err := newRun(program, options)
	if err != nil {
		return nil, err
	}
	return r.report(ctx, r.solveParts(ctx)), nil
}

// run is a program with its options applied.
type run struct {
	Options
	model      *bytecode.Model
	parameters []poly.Rat
	machines   []*machine.Machine
	tracker    *tracker
}

func newRun(program *bytecode.Program, options Options) (*run, error) {
	started := time.Now()
	options, err := options.withDefaults()
	if err != nil {
		return nil, err
	}
	r := &run{Options: options, model: &program.Model}
	if r.parameters, err = program.Model.Bind(options.Parameters); err != nil {
		return nil, err
	}
	if beyond := program.Model.BeyondArticle(); beyond != "" {
		return nil, fmt.Errorf("a model with %s cannot be solved yet", beyond)
	}
	problems := program.Parts
	if r.Method == Plain {
		if program.Article == nil {
			return nil, errors.New("the program was compiled without the article's formulation, which the plain method needs")
		}
		problems = []bytecode.Problem{*program.Article}
	}
	for i := range problems {
		r.machines = append(r.machines, machine.Load(&problems[i], r.parameters, r.Method == Plain))
	}
	r.tracker = newTracker(len(problems), r.sense(), started, r.Progress)
	return r, nil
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

// solveParts solves the parts side by side. They take turns, so that a hard
// one cannot keep the others from finding a point before the time is up.
//
// Exact algebra on a huge model can run long between looks at ctx. A part that
// is still in such a step after a grace period is reported as it last stood.
func (r *run) solveParts(ctx context.Context) []search.Result {
	const grace = 300 * time.Millisecond
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	turns, finished := make(chan struct{}, r.Threads), make(chan struct{})
	var group sync.WaitGroup
	for part := range r.machines {
		group.Go(func() {
			turns <- struct{}{}
			defer func() { <-turns }()
			if ctx.Err() != nil {
				return
			}
			result := r.solvePart(ctx, part, func(state search.State) bool {
				r.tracker.update(part, search.Result{State: state, Ending: search.Interrupted})
				<-turns
				turns <- struct{}{}
				return false
			})
			if r.tracker.update(part, result); isInfeasible(result) {
				cancel()
			}
		})
	}
	go func() {
		group.Wait()
		close(finished)
	}()
	select {
	case <-finished:
	case <-ctx.Done():
		select {
		case <-finished:
		case <-time.After(grace):
		}
	}
	return r.tracker.stop()
}

func (r *run) solvePart(ctx context.Context, part int, enough func(search.State) bool) search.Result {
	settings := r.settings()
	settings.Enough = enough
	problem, err := exchange.New(ctx, r.machines[part], settings)
	switch {
	case err != nil:
		return exchange.Failed(err)
	case r.Method == Plain:
		return problem.Plain(ctx)
	}
	return problem.Auto(ctx)
}

// settings shares the limits out among the parts.
func (r *run) settings() search.Settings {
	// A finer share of the gap than this would be lost in the relaxations' own error.
	const finestShare = 10
	parts := len(r.machines)
	threads := max(1, r.Threads/parts)
	return search.Settings{
		Gap:       r.Gap / float64(min(parts, finestShare)),
		MaxOrder:  r.MaxOrder,
		MaxMemory: r.MaxMemory / int64(min(parts, r.Threads)),
		Threads:   threads,
	}
}

func isInfeasible(part search.Result) bool { return part.Ending == search.Proved && part.Best == nil }
