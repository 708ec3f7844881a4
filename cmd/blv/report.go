package main

import (
	"context"
	"path/filepath"

	"github.com/blv-lang/blv/cmd/internal/cli"
	"github.com/blv-lang/blv/cmd/internal/inspect"
	"github.com/blv-lang/blv/cmd/internal/report"
	"github.com/blv-lang/blv/cmd/internal/solving"
)

type reportCommand struct {
	Output  string `help:"Where to write the page, or - for standard output." short:"o" placeholder:"OUT.html" required:""`
	problem `embed:""`
}

func (*reportCommand) Help() string {
	return `The page needs no network. It is written even if the run is stopped, and the exit status is that of solve.

Examples:

	blv report trap.blv -o trap.html
	blv report market.blvc --set demand=6 -o market.html`
}

func (c *reportCommand) Run(ctx context.Context) error {
	if err := c.checkOutput(c.Output); err != nil {
		return err
	}
	ctx, cancel := cli.WithLimit(ctx, c.TimeLimit)
	defer cancel()
	run, err := c.Solve(ctx, c.loader())
	if err != nil {
		return err
	}
	var subject *inspect.Subject
	if run.Program != nil {
		if subject, err = (selection{}).subject(run.Program, &c.Flags); err != nil {
			return err
		}
	}
	page := report.Page(ctx, filepath.Base(cli.DisplayName(c.File)), subject, run.Result)
	if err := cli.Write(c.Output, []byte(page)); err != nil {
		return err
	}
	return solving.Exit(run.Result)
}
