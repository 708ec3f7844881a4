package main

import (
	"context"
	"path/filepath"
	"strings"

	"github.com/blv-lang/blv/cmd/internal/cli"
	"github.com/blv-lang/blv/compiler"
	"github.com/blv-lang/blv/runtime/bytecode"
)

type compileCommand struct {
	Model  string `arg:"" help:"A .blv model, or - for standard input."`
	Output string `help:"Where to write the program; by default, beside the model." short:"o" placeholder:"OUT.blvc"`
}

func (*compileCommand) Help() string {
	return `The same source always gives the same bytes. Parameters stay open, to be set when running.

Examples:

	blv compile market.blv
	blvrun market.blvc --set demand=6`
}

func (c *compileCommand) Run(ctx context.Context) error {
	input, err := readSource(c.Model)
	if err != nil {
		return err
	}
	if err := cli.CheckOutput(c.output(), c.Model); err != nil {
		return err
	}
	program, err := compiler.Compile(ctx, input.Name, input.Data, compiler.Options{Warn: warnOfMisreading})
	if err != nil {
		return located(err)
	}
	encoded, err := bytecode.Encode(program)
	if err != nil {
		return err
	}
	return cli.Write(c.output(), encoded)
}

func (c *compileCommand) output() string {
	switch {
	case c.Output != "":
		return c.Output
	case c.Model == cli.Standard:
		return cli.Standard
	}
	return strings.TrimSuffix(c.Model, filepath.Ext(c.Model)) + ".blvc"
}
