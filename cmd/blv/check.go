package main

import (
	"context"
	"fmt"
	"os"

	"github.com/blv-lang/blv/cmd/internal/solving"
	"github.com/blv-lang/blv/compiler"
)

type checkCommand struct {
	Models   []string `arg:"" name:"model" help:"The .blv models or MPS files, or - for standard input."`
	mpsFlags `embed:""`
}

func (*checkCommand) Help() string {
	return `Prints nothing for a sound model. Exits 1 if any model has an error; warnings alone exit 0.

Examples:

	blv check market.blv
	blv check models/*.blv`
}

func (c *checkCommand) Run(ctx context.Context) error {
	return eachSource(ctx, c.Models, func(path string, input solving.Input) error {
		input, err := c.translate(path, input)
		if err != nil {
			return err
		}
		warnings, err := compiler.Check(ctx, input.Name, input.Data, compiler.Options{})
		if len(warnings) > 0 {
			fmt.Fprintln(os.Stderr, warnings)
		}
		return err
	})
}
