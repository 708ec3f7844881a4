package main

import (
	"context"
	"errors"
	"fmt"
	"os"

	"github.com/blv-lang/blv/cmd/internal/cli"
	"github.com/blv-lang/blv/cmd/internal/inspect"
	"github.com/blv-lang/blv/cmd/internal/solving"
	"github.com/blv-lang/blv/compiler"
	"github.com/blv-lang/blv/lang"
	"github.com/blv-lang/blv/runtime"
	"github.com/blv-lang/blv/runtime/bytecode"
)

// modelFile is the argument of a command that takes a model or a program.
type modelFile struct {
	File     string `arg:"" help:"A .blv model, an MPS file, a .blvc program, or - for standard input."`
	mpsFlags `embed:""`
}

// files are the paths that no output may replace.
func (m *modelFile) files() []string { return []string{m.File, m.auxiliary(m.File)} }

// problem is a model or a program, and the flags for solving it.
type problem struct {
	modelFile     `embed:""`
	solving.Flags `embed:""`
}

func (p *problem) loader() solving.Loader { return p.loaderFor(p.Method) }

// checkOutput refuses an output that would replace an input.
func (p *problem) checkOutput(path string) error {
	return cli.CheckOutput(path, append(p.files(), p.Set.Files()...)...)
}

// loaderFor reads a program, or compiles as much of a model as the method needs.
func (m *modelFile) loaderFor(method runtime.Method) solving.Loader {
	return func(ctx context.Context) (*bytecode.Program, error) {
		input, err := readInput(m.File)
		if err == nil {
			input, err = m.translate(m.File, input)
		}
		if err != nil {
			return nil, err
		}
		if input.Compiled() {
			return input.Decode()
		}
		program, err := compiler.Compile(ctx, input.Name, input.Data, compiler.Options{SkipArticle: method == runtime.Auto, Warn: warnOfMisreading})
		return program, located(err)
	}
}

// readSource reads a model for a command that has no use for a compiled one.
func readSource(path string) (solving.Input, error) {
	input, err := readInput(path)
	if err == nil && input.Compiled() {
		err = fmt.Errorf("%s is a compiled program, and this command needs a model's source", input.Name)
	}
	return input, err
}

// warnOfMisreading prints the warnings that no command may keep quiet about. The rest are for blv check.
func warnOfMisreading(warning lang.Diagnostic) {
	if warning.Ambiguous {
		fmt.Fprintln(os.Stderr, warning)
	}
}

func located(err error) error {
	if _, ok := errors.AsType[lang.Diagnostics](err); ok {
		return cli.Located(err)
	}
	return err
}

// eachSource does a job on every model, reports what fails, and carries on unless interrupted.
func eachSource(ctx context.Context, paths []string, job func(path string, input solving.Input) error) error {
	var failure error
	for _, path := range paths {
		input, err := readSource(path)
		if err == nil {
			err = job(path, input)
		}
		if ctx.Err() != nil {
			return cli.Interrupted
		}
		if cli.Report("blv", located(err)) != 0 {
			failure = cli.BadInput
		}
	}
	return failure
}

// withProgram loads a program and does a job on it, both within the limits.
// It is for jobs that have nothing to show if they are stopped.
func withProgram[T any](ctx context.Context, p *problem, job func(context.Context, *bytecode.Program) (T, error)) (T, error) {
	ctx, cancel := p.Limit(ctx)
	defer cancel()
	value, err := cli.Await(ctx, func() (none T, _ error) {
		program, err := p.Load(ctx, p.loader())
		if err != nil {
			return none, err
		}
		return job(ctx, program)
	})
	if solving.Stopped(ctx, err) {
		err = stopped(solving.WhyStopped(ctx))
	}
	return value, err
}

// stopped says why a command has nothing to show.
func stopped(reason string) error {
	fmt.Fprintln(os.Stderr, "blv:", reason)
	return cli.Unproved
}

// solve runs the problem for a command that goes on to show its program too.
func (p *problem) solve(ctx context.Context, chosen selection) (*inspect.Subject, *runtime.Result, error) {
	run, err := p.Solve(ctx, p.loader())
	switch {
	case err != nil:
		return nil, nil, err
	case run.Program == nil:
		return nil, nil, stopped(run.Result.Reason)
	}
	subject, err := chosen.subject(run.Program, &p.Flags)
	return subject, run.Result, err
}
