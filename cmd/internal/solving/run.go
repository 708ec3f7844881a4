package solving

import (
	"context"
	"errors"
	"fmt"
	"math"
	"sync/atomic"
	"time"

	"github.com/blv-lang/blv/cmd/internal/cli"
	"github.com/blv-lang/blv/runtime"
	"github.com/blv-lang/blv/runtime/bytecode"
)

// Loader reads or compiles the program to run.
type Loader func(context.Context) (*bytecode.Program, error)

// Run is a program and the result of solving it.
type Run struct {
	Program *bytecode.Program // nil if the run was stopped while loading it
	Result  *runtime.Result

	abandoned bool // the result is not the solver's
}

// Load loads a program, and the files that --set names for its parameters.
func (f *Flags) Load(ctx context.Context, load Loader) (*bytecode.Program, error) {
	program, err := load(ctx)
	if err != nil {
		return nil, err
	}
	return program, f.Set.ReadFiles(&program.Model)
}

// Limit ends a context at the time limit, or when the process is about to pass the memory limit.
func (f *Flags) Limit(ctx context.Context) (context.Context, context.CancelFunc) {
	ctx, stopClock := cli.WithLimit(ctx, f.TimeLimit)
	ctx, stopWatch := cli.WithMemoryLimit(ctx, f.MaxMemory, runtime.ErrMemoryLimit)
	return ctx, func() { stopWatch(); stopClock() }
}

// certificatePatience is how long a stopped solver may take to complete its certificate.
const certificatePatience = 30 * time.Second

// Solve loads and solves a program, both within the limits, showing progress.
// Being stopped is a result; an error is bad input.
func (f *Flags) Solve(ctx context.Context, load Loader) (Run, error) {
	started := time.Now()
	ctx, cancel := f.Limit(ctx)
	defer cancel()
	var program atomic.Pointer[bytecode.Program]
	var progress atomic.Pointer[runtime.Progress]
	progress.Store(&runtime.Progress{Objective: math.NaN(), Bound: math.NaN()})
	live := cli.ShowProgress(f.Quiet, !f.unlogged, func() string {
		if program.Load() == nil {
			return fmt.Sprintf("%.1fs  loading", time.Since(started).Seconds())
		}
		return fmt.Sprintf("%.1fs  %s", time.Since(started).Seconds(), describe(progress.Load()))
	})
	defer live.Stop()

	flags := *f // which work that is abandoned may still read
	result, err := cli.Await(ctx, func() (*runtime.Result, error) {
		loaded, err := flags.Load(ctx, load)
		if err != nil {
			return nil, err
		}
		program.Store(loaded)
		options := flags.Options()
		options.Progress = func(p runtime.Progress) { progress.Store(&p) }
		if options.Certificate = flags.certificate; options.Certificate != nil {
			cli.AllowToFinish(certificatePatience)
		}
		return runtime.Solve(ctx, loaded, options)
	})
	run := Run{Program: program.Load(), Result: result, abandoned: Stopped(ctx, err)}
	if run.abandoned {
		run.Result = Unsolved(WhyStopped(ctx))
		run.Result.Bound = progress.Load().Bound
		if run.Program == nil {
			run.Result.Reason += " (the model was still being read and compiled)"
		}
	} else if err != nil {
		return Run{}, err
	}
	run.Result.Elapsed = time.Since(started)
	return run, nil
}

// Stopped reports whether err says no more than that ctx has ended.
func Stopped(ctx context.Context, err error) bool {
	return ctx.Err() != nil && (errors.Is(err, ctx.Err()) || errors.Is(err, context.Cause(ctx)))
}

// WhyStopped is the reason for a result whose context has ended.
func WhyStopped(ctx context.Context) string {
	switch {
	case errors.Is(context.Cause(ctx), runtime.ErrMemoryLimit):
		return "the memory limit was reached; raise --max-memory"
	case errors.Is(ctx.Err(), context.Canceled):
		return "interrupted"
	}
	return "the time limit was reached; raise --time-limit"
}

// Unsolved is a result that knows nothing but why.
func Unsolved(reason string) *runtime.Result {
	unknown := math.NaN()
	return &runtime.Result{
		Status: runtime.Unknown, Reason: reason,
		Objective: unknown, Bound: unknown, LowerObjective: unknown, LowerGap: unknown,
	}
}

// Proved reports whether a status is final.
func Proved(status runtime.Status) bool {
	return status == runtime.Optimal || status == runtime.Infeasible || status == runtime.Unbounded
}

// Exit is what a command returns after showing a result.
func Exit(result *runtime.Result) error {
	if Proved(result.Status) {
		return nil
	}
	return cli.Unproved
}
