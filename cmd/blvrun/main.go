// Blvrun solves a program that blv compiled. It is the runtime alone, with the
// flags and output of "blv solve", and links neither the parser nor the compiler.
package main

import (
	"context"
	"fmt"

	"github.com/blv-lang/blv/cmd/internal/cli"
	"github.com/blv-lang/blv/cmd/internal/solving"
	"github.com/blv-lang/blv/runtime/bytecode"
)

const description = `Solve a compiled bilevel polynomial problem to proved global optimality.

Examples:

	blv compile market.blv
	blvrun market.blvc --set demand=6 --set 'cost=[1,2,4]' --json`

type command struct {
	Program         string `arg:"" help:"A .blvc file, or - for standard input."`
	solving.Command `embed:""`
	Version         cli.VersionFlag `help:"Print the version."`
}

func main() { cli.Main("blvrun", description, new(command)) }

func (c *command) Run(ctx context.Context) error {
	return c.SolveAndPrint(ctx, func(context.Context) (*bytecode.Program, error) {
		input, err := solving.ReadInput(c.Program)
		if err != nil {
			return nil, err
		}
		if !input.Compiled() {
			return nil, fmt.Errorf(`%s is not a compiled program; if it is a model, use "blv solve" or "blv compile"`, input.Name)
		}
		return input.Decode()
	}, c.Program)
}
