package main

import (
	"context"
	"fmt"
	"os"

	"github.com/blv-lang/blv/cmd/internal/cli"
	"github.com/blv-lang/blv/cmd/internal/inspect"
	"github.com/blv-lang/blv/runtime/bytecode"
)

type exportCommand struct {
	Output    string `help:"Where to write the SDP, or - for standard output." short:"o" placeholder:"OUT.dat-s" required:""`
	selection `embed:""`
	problem   `embed:""`
}

func (*exportCommand) Help() string {
	return `By default it is the strongest relaxation that "blv solve" runs at the root, or at the given piece.
The file's opening comment gives the offset and scale that turn its optimum into a bound on the model's objective.

Examples:

	blv export trap.blv -o trap.dat-s
	blv export trap.blv -o trap.dat-s --piece 2
	blv export trap.blv -o trap.dat-s --method plain --order 4 --loop 1
	csdp trap.dat-s`
}

func (c *exportCommand) Run(ctx context.Context) error {
	if err := c.checkOutput(c.Output); err != nil {
		return err
	}
	exported, err := withProgram(ctx, &c.problem, func(ctx context.Context, program *bytecode.Program) (*inspect.Exported, error) {
		subject, err := c.subject(program, &c.Flags)
		if err != nil {
			return nil, err
		}
		return subject.Export(ctx)
	})
	if err != nil {
		return err
	}
	if exported.Warning != "" {
		fmt.Fprintln(os.Stderr, "blv: note:", exported.Warning)
	}
	return cli.Write(c.Output, exported.File)
}
