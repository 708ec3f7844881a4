package main

import (
	"context"

	"github.com/blv-lang/blv/cmd/internal/cli"
	"github.com/blv-lang/blv/runtime/bytecode"
)

type exportCommand struct {
	Output    string `help:"Where to write the SDP, or - for standard output." short:"o" placeholder:"OUT.dat-s" required:""`
	selection `embed:""`
	problem   `embed:""`
}

func (*exportCommand) Help() string {
	return `The file's opening comment gives the offset and scale that turn its optimum into a bound on the model's objective.

Examples:

	blv export trap.blv -o trap.dat-s
	blv export trap.blv -o trap.dat-s --method plain --order 4 --loop 1
	csdp trap.dat-s`
}

func (c *exportCommand) Run(ctx context.Context) error {
	if err := c.checkOutput(c.Output); err != nil {
		return err
	}
	data, err := withProgram(ctx, &c.problem, func(ctx context.Context, program *bytecode.Program) ([]byte, error) {
		subject, err := c.subject(program, &c.Flags)
		if err != nil {
			return nil, err
		}
		return subject.Export(ctx)
	})
	if err != nil {
		return err
	}
	return cli.Write(c.Output, data)
}
