package main

import (
	"context"

	"github.com/blv-lang/blv/cmd/internal/solving"
)

type solveCommand struct {
	modelFile       `embed:""`
	solving.Command `embed:""`
}

func (*solveCommand) Help() string {
	return `Exits 0 with a proved status, 3 with the gap open, 1 on bad input and 130 when interrupted.

Examples:

	blv example kkt_trap | blv solve -
	blv solve market.blv --set demand=6 --set 'cost=[1,2,4]' --json
	blv solve market.blv --certificate market.cert
	blv solve market.blvc --time-limit 5m -v`
}

func (c *solveCommand) Run(ctx context.Context) error {
	return c.SolveAndPrint(ctx, c.loaderFor(c.Method), c.files()...)
}
