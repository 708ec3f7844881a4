package main

import (
	"context"
	"path/filepath"
	"time"

	"github.com/blv-lang/blv/cmd/internal/cli"
	"github.com/blv-lang/blv/cmd/internal/report"
	"github.com/blv-lang/blv/cmd/internal/solving"
)

// maxSampling is the longest that a report's plots may take, within the time limit.
const maxSampling = 10 * time.Second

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
	if err := cli.CheckOutput(c.Output, c.File); err != nil {
		return err
	}
	ctx, cancel := cli.WithLimit(ctx, c.TimeLimit)
	defer cancel()
	subject, result, err := c.solve(ctx, selection{})
	if err != nil {
		return err
	}
	ctx, stopSampling := context.WithTimeout(ctx, maxSampling)
	defer stopSampling()
	page := report.Page(ctx, filepath.Base(cli.DisplayName(c.File)), subject, result)
	if err := cli.Write(c.Output, []byte(page)); err != nil {
		return err
	}
	return solving.Exit(result)
}
