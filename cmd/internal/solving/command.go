package solving

import (
	"cmp"
	"context"
	"strings"

	"github.com/blv-lang/blv/cmd/internal/cli"
	"github.com/blv-lang/blv/cmd/internal/typeset"
)

// Command is the solve command, but for its file.
type Command struct {
	JSON        bool   `help:"Print the result as JSON." xor:"format"`
	CSV         bool   `help:"Print the result as a CSV table." xor:"format"`
	Certificate string `help:"Write a certificate of what the run proved, for blv verify. A name that ends in .gz is compressed." placeholder:"OUT.cert"`
	Flags       `embed:""`
	Verbose     bool `help:"List every loop, and the pieces of the search." short:"v"`
}

// SolveAndPrint runs the command. The inputs are the files that load reads.
func (c *Command) SolveAndPrint(ctx context.Context, load Loader, inputs ...string) error {
	c.unlogged = c.JSON
	var run Run
	var failure, err error
	if c.Certificate == "" {
		run, failure = c.Solve(ctx, load)
	} else {
		run, failure = c.solveCertified(ctx, load, inputs)
	}
	if run.Result == nil {
		return failure
	}
	switch {
	case c.JSON:
		err = cli.PrintJSON(NewRecord(run.Result, c.Verbose))
	case c.CSV:
		err = cli.Print(csvTable(run.Result))
	default:
		err = cli.Print(c.text(run))
	}
	return cmp.Or(failure, err, Exit(run.Result))
}

func (c *Command) text(run Run) string {
	result := run.Result
	document := Answer(result)
	switch {
	case c.Verbose:
		document = append(append(document, loops(result, len(result.Loops))...), Pieces(result, typeset.Words))
	case !c.Quiet:
		document = append(document, loops(result, usualLoops)...)
	}
	colour := cli.Yellow
	if Proved(result.Status) {
		colour = cli.Green
	}
	return strings.Replace(document.Text(), string(result.Status), colour.Paint(string(result.Status)), 1)
}
