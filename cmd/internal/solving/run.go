package solving

import (
	"context"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"strings"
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
}

// Load loads a program, and the files that --set names for its parameters.
func (f *Flags) Load(ctx context.Context, load Loader) (*bytecode.Program, error) {
	program, err := load(ctx)
	if err != nil {
		return nil, err
	}
	return program, f.Set.ReadFiles(&program.Model)
}

// Solve loads and solves a program, both within the time limit, showing
// progress. Being stopped is a result; an error is bad input.
func (f *Flags) Solve(ctx context.Context, load Loader) (Run, error) {
	started := time.Now()
	ctx, cancel := cli.WithLimit(ctx, f.TimeLimit)
	defer cancel()
	var program atomic.Pointer[bytecode.Program]
	var progress atomic.Pointer[runtime.Progress]
	progress.Store(&runtime.Progress{Objective: math.NaN(), Bound: math.NaN()})
	live := cli.ShowLive(f.Quiet, func() string {
		return fmt.Sprintf("%.1fs  %s", time.Since(started).Seconds(), describe(program.Load(), progress.Load()))
	})
	defer live.Stop()

	result, err := cli.Await(ctx, func() (*runtime.Result, error) {
		loaded, err := f.Load(ctx, load)
		if err != nil {
			return nil, err
		}
		program.Store(loaded)
		options := f.Options()
		options.Progress = func(p runtime.Progress) { progress.Store(&p) }
		return runtime.Solve(ctx, loaded, options)
	})
	if ctx.Err() != nil && errors.Is(err, ctx.Err()) {
		result, err = Unsolved(WhyStopped(ctx)), nil
		result.Bound = progress.Load().Bound
		if program.Load() == nil {
			result.Reason += " (the model was still being read and compiled)"
		}
	}
	if err != nil {
		return Run{}, err
	}
	result.Elapsed = time.Since(started)
	return Run{program.Load(), result}, nil
}

func describe(program *bytecode.Program, p *runtime.Progress) string {
	if program == nil {
		return "loading"
	}
	text := fmt.Sprintf("best %.7g  bound %.7g  loops %d  relaxations %d  open %d", p.Objective, p.Bound, p.Loops, p.Relaxations, p.OpenPieces)
	return strings.ReplaceAll(text, "NaN", "none")
}

// WhyStopped is the reason for a result whose context has ended.
func WhyStopped(ctx context.Context) string {
	if errors.Is(ctx.Err(), context.Canceled) {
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

// The limits on an input's size, in MiB.
const (
	maxSource  = 16
	maxProgram = 1024
)

// Input is the content of a model's or a program's file.
type Input struct {
	Name string // for messages
	Data []byte
}

// ReadInput reads a file, or standard input.
func ReadInput(path string) (Input, error) {
	data, err := cli.Read(path, SizeLimit)
	return Input{cli.DisplayName(path), data}, err
}

// SizeLimit is how many MiB a model or a program may have, by its first bytes.
func SizeLimit(head []byte) int64 {
	if bytecode.IsCompiled(head) {
		return maxProgram
	}
	return maxSource
}

// Compiled reports whether the input is a program, or is named as one and so must be a damaged one.
func (in Input) Compiled() bool {
	return bytecode.IsCompiled(in.Data) || strings.EqualFold(filepath.Ext(in.Name), ".blvc")
}

// Decode returns the program that the input holds.
func (in Input) Decode() (*bytecode.Program, error) {
	program, err := bytecode.Decode(in.Data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", in.Name, err)
	}
	return program, nil
}
