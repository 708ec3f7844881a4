package main

import (
	"cmp"
	"context"

	"github.com/blv-lang/blv/cmd/internal/cli"
	"github.com/blv-lang/blv/cmd/internal/sweep"
	"github.com/blv-lang/blv/runtime/bytecode"
)

type sweepCommand struct {
	Sweep   sweep.Sweep `embed:""`
	problem `embed:""`
}

func (*sweepCommand) Help() string {
	return `Writes a row as each point finishes. The time limit is for each point. Exits 3 unless every point is proved.

Examples:

	blv sweep market.blv --vary demand=1:8:15 --plot demand.svg > demand.csv
	blv sweep market.blvc --vary demand=1,10,100 --vary 'cost[2]=1e-3:10:9:log' --json
	blv sweep market.blvc --vary demand=1:8:1000 -o demand.csv --resume
	blv sweep market.blvc --vary demand=1:8:1000 --shard 3/10 > part3.csv`
}

func (c *sweepCommand) Run(ctx context.Context) error {
	for _, output := range []string{c.Sweep.Output, c.Sweep.Plot} {
		if err := c.checkOutput(cmp.Or(output, cli.Standard)); err != nil {
			return err
		}
	}
	program, err := withProgram(ctx, &c.problem, func(_ context.Context, loaded *bytecode.Program) (*bytecode.Program, error) {
		return loaded, nil
	})
	if err != nil {
		return err
	}
	return c.Sweep.Run(ctx, program, c.Flags)
}
