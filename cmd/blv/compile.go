package main

import (
	"context"

	"github.com/blv-lang/blv/cmd/internal/cli"
	"github.com/blv-lang/blv/compiler"
	"github.com/blv-lang/blv/runtime/bytecode"
)

type compileCommand struct {
	Model    string `arg:"" help:"A .blv model, an MPS file, or - for standard input."`
	mpsFlags `embed:""`
	Output   string `help:"Where to write the program; by default, beside the model." short:"o" placeholder:"OUT.blvc"`
}

func (*compileCommand) Help() string {
	return `The same source always gives the same bytes. Parameters stay open, to be set when running.

Examples:

	blv compile market.blv
	blvrun market.blvc --set demand=6`
}

func (c *compileCommand) Run(ctx context.Context) error {
	input, err := readSource(c.Model)
	if err == nil {
		input, err = c.translate(c.Model, input)
	}
	if err != nil {
		return err
	}
	if err := cli.CheckOutput(c.output(), c.Model, c.auxiliary(c.Model)); err != nil {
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
	return stem(c.Model) + ".blvc"
}
