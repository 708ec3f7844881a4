package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"
	"strconv"

	"github.com/blv-lang/blv/cmd/internal/cli"
	"github.com/blv-lang/blv/cmd/internal/solving"
	"github.com/blv-lang/blv/cmd/internal/typeset"
	"github.com/blv-lang/blv/compiler"
	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/proof"
	"github.com/blv-lang/blv/runtime/proof/expanded"
)

type verifyCommand struct {
	modelFile   `embed:""`
	Certificate string           `arg:"" help:"The certificate, which may be gzipped, or - for standard input."`
	Set         solving.Settings `help:"Give a parameter the value that it had when the model was solved. Repeatable." placeholder:"NAME=VALUE" sep:"none"`
	JSON        bool             `help:"Print the result as JSON."`
}

func (*verifyCommand) Help() string {
	return `Exits 0 if the certificate holds. Otherwise it exits 1, and names the step that fails.

Examples:

	blv verify market.blv market.cert
	blv verify market.blv market.cert.gz --set demand=6 --json`
}

func (c *verifyCommand) Run(ctx context.Context) error {
	if c.File == cli.Standard && c.Certificate == cli.Standard {
		return errors.New("the model and the certificate cannot both be standard input")
	}
	model, err := c.model(ctx)
	if err != nil {
		return err
	}
	file, err := cli.Open(c.Certificate)
	if err != nil {
		return err
	}
	defer file.Close()
	report, err := proof.Verify(ctx, model, file)
	switch {
	case err == nil && c.JSON:
		return cli.PrintJSON(verdictOf(report))
	case err == nil:
		return printReport(report)
	case c.JSON && ctx.Err() == nil:
		err = errors.Join(err, cli.PrintJSON(rejection{Reason: err.Error()}))
	}
	return fmt.Errorf("%s is refused: %w", cli.DisplayName(c.Certificate), err)
}

// model reads a program's model, or expands a source. No later pass of the compiler has a part in the check.
func (c *verifyCommand) model(ctx context.Context) (*proof.Model, error) {
	input, err := readInput(c.File)
	if err == nil {
		input, err = c.translate(c.File, input)
	}
	if err != nil {
		return nil, err
	}
	model, err := expand(ctx, input)
	if err == nil {
		err = c.Set.ReadFiles(model)
	}
	if err != nil {
		return nil, err
	}
	parameters, err := model.Bind(c.Set.Parameters())
	if err != nil {
		return nil, err
	}
	return expanded.Model(model, parameters), nil
}

func expand(ctx context.Context, input solving.Input) (*bytecode.Model, error) {
	if !input.Compiled() {
		model, err := compiler.Expand(ctx, input.Name, input.Data, compiler.Options{Warn: warnOfMisreading})
		return model, located(err)
	}
	program, err := input.Decode()
	if err != nil {
		return nil, err
	}
	return &program.Model, nil
}

type rejection struct {
	Verified bool   `json:"verified"`
	Reason   string `json:"reason"`
}

type verdict struct {
	Verified    bool     `json:"verified"`
	Status      string   `json:"status"`
	Bound       *float64 `json:"bound"`
	Objective   *float64 `json:"objective"`
	Gap         *float64 `json:"gap"`
	Violation   *float64 `json:"violation"`
	LowerGap    *float64 `json:"lower_gap"`
	Exact       bool     `json:"exact"`
	Assumptions []string `json:"assumptions"`
	Steps       int      `json:"steps"`
}

func verdictOf(r *proof.Report) verdict {
	finite := func(value *big.Rat) *float64 {
		if f := nearest(value); !math.IsNaN(f) && !math.IsInf(f, 0) {
			return &f
		}
		return nil
	}
	return verdict{
		true, r.Status, finite(r.Bound), finite(r.Objective), finite(r.Gap), finite(r.Violation), finite(r.LowerGap),
		r.Exact, append([]string{}, r.Assumptions...), r.Steps,
	}
}

// nearest rounds a figure of a report, and gives NaN for one that is missing.
func nearest(value *big.Rat) float64 {
	if value == nil {
		return math.NaN()
	}
	f, _ := value.Float64()
	return f
}

func printReport(r *proof.Report) error {
	const briefDigits = 2
	var facts solving.Facts
	facts.Words("verified", r.Status)
	facts.Number("objective", nearest(r.Objective), solving.ValueDigits)
	facts.Number("bound", nearest(r.Bound), solving.ValueDigits)
	if r.Exact {
		facts.Words("point", "exact")
	} else {
		facts.Number("violation", nearest(r.Violation), briefDigits)
		facts.Number("lower gap", nearest(r.LowerGap), briefDigits)
	}
	if r.Status == "optimal" {
		facts.Number("gap allowed", nearest(r.Gap), briefDigits)
	}
	for _, assumption := range r.Assumptions {
		facts.Words("assumes", assumption)
	}
	facts.Words("steps", strconv.Itoa(r.Steps))
	return cli.Print(typeset.Document{facts.Table}.Text())
}
