package main

import (
	"bytes"
	"context"
	"fmt"
	"os"

	"github.com/blv-lang/blv/cmd/internal/cli"
	"github.com/blv-lang/blv/cmd/internal/mps"
	"github.com/blv-lang/blv/lang"
)

type importCommand struct {
	File     string `arg:"" help:"An MPS file, which may be gzipped, or - for standard input."`
	mpsFlags `embed:""`
	Output   string `help:"Where to write the model; by default, to standard output." short:"o" placeholder:"OUT.blv" default:"-"`
}

func (*importCommand) Help() string {
	return `The model is the one that the other commands solve when they are given the MPS file.

Examples:

	blv import knapsack.mps -o knapsack.blv
	blv import knapsack.mps.gz --aux follower.txt`
}

func (c *importCommand) Run(context.Context) error {
	if err := c.checkOutput(); err != nil {
		return err
	}
	input, err := readSource(c.File)
	if err == nil {
		input, err = c.importMPS(c.File, input)
	}
	if err != nil {
		return err
	}
	// This only lines up comments, so a model that is too large for it is written as it is.
	if formatted, err := lang.Format(input.Name, input.Data); err == nil {
		input.Data = formatted
	}
	return cli.Write(c.Output, input.Data)
}

// checkOutput lets an import replace an earlier one, and nothing else.
func (c *importCommand) checkOutput() error {
	if info, err := os.Stat(c.Output); c.Output != cli.Standard && err == nil && info.Mode().IsRegular() && info.Size() > 0 {
		if old, err := os.ReadFile(c.Output); err != nil || !bytes.HasPrefix(old, []byte(mps.Heading)) {
			return fmt.Errorf("cannot write %s: it exists, and was not written by blv import", c.Output)
		}
	}
	return nil
}
