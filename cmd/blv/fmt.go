package main

import (
	"bytes"
	"context"
	"fmt"

	"github.com/blv-lang/blv/cmd/internal/cli"
	"github.com/blv-lang/blv/cmd/internal/solving"
	"github.com/blv-lang/blv/lang"
)

type fmtCommand struct {
	Models []string `arg:"" name:"model" help:"The .blv models, or - for standard input."`
	Write  bool     `help:"Rewrite each file, rather than print it." short:"w"`
}

func (*fmtCommand) Help() string {
	return `A model with a syntax error is reported and left as it is.

Examples:

	blv fmt market.blv
	blv fmt -w models/*.blv`
}

func (c *fmtCommand) Run(ctx context.Context) error {
	return eachSource(ctx, c.Models, func(path string, input solving.Input) error {
		if isMPS(input) {
			return fmt.Errorf(`%s is an MPS file; "blv import" writes it as a model`, input.Name)
		}
		formatted, err := lang.Format(input.Name, input.Data)
		switch {
		case err != nil:
			return err
		case !c.Write || path == cli.Standard:
			return cli.Print(string(formatted))
		case bytes.Equal(formatted, input.Data):
			return nil
		}
		return cli.Write(path, formatted)
	})
}
