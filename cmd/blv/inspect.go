package main

import (
	"context"
	"encoding/json"
	"errors"
	"strings"

	"github.com/blv-lang/blv/cmd/internal/cli"
	"github.com/blv-lang/blv/cmd/internal/inspect"
	"github.com/blv-lang/blv/cmd/internal/solving"
	"github.com/blv-lang/blv/cmd/internal/typeset"
	"github.com/blv-lang/blv/runtime"
	"github.com/blv-lang/blv/runtime/bytecode"
)

type inspectCommand struct {
	Show       string `help:"summary, model, expanded, multipliers, kkt, extension, relaxation, bytecode or trace." enum:"summary,model,expanded,multipliers,kkt,extension,relaxation,bytecode,trace" default:"summary"`
	Format     string `help:"text, latex or json." enum:"text,latex,json" default:"text"`
	Standalone bool   `help:"With --format latex, write a whole document."`
	All        bool   `help:"Leave out nothing, however long the search or large the model."`
	selection  `embed:""`
	problem    `embed:""`
}

// selection chooses a relaxation.
type selection struct {
	Piece *uint32    `help:"Take the strongest relaxation that a solve runs at this piece of the search; by default the root, 0." placeholder:"N"`
	Order *cli.Count `help:"Take the full moment relaxation of this order instead." placeholder:"K"`
	Loop  *cli.Count `help:"Take the root with the cuts of the first K loops instead." placeholder:"K"`
	Part  cli.Count  `help:"Take only this independent part of the model, from 1." placeholder:"N"`

	whole bool
}

func (s selection) subject(program *bytecode.Program, flags *solving.Flags) (*inspect.Subject, error) {
	options := flags.Options()
	return inspect.NewSubject(program, options, inspect.Selection{
		Part: int(s.Part), Order: count(s.Order), Loop: count(s.Loop), Piece: count(s.Piece), Whole: s.whole,
		Searched: s.Piece != nil || (s.Order == nil && s.Loop == nil && options.Method != runtime.Plain),
	})
}

// count returns a flag's value, or 0 if it was not given.
func count[N ~int | ~uint32](flag *N) int {
	if flag == nil {
		return 0
	}
	return int(*flag)
}

// pageRoom lets through any list or formula that a few pages can hold.
var pageRoom = typeset.Room{Rows: 120, Atoms: 800}

func (*inspectCommand) Help() string {
	return `With --method plain, the parts are those of the article's formulation.

Examples:

	blv inspect trap.blv
	blv inspect trap.blv --show multipliers --method plain --format json
	blv inspect trap.blvc --show relaxation --order 4 --loop 1
	blv inspect trap.blv --show trace --format latex --standalone > trace.tex`
}

func (c *inspectCommand) Validate() error {
	if c.Standalone && c.Format != "latex" {
		return errors.New("--standalone needs --format latex")
	}
	return nil
}

func (c *inspectCommand) Run(ctx context.Context) error {
	c.whole = c.All || c.Format == "json"
	if c.Show == "trace" {
		return c.trace(ctx)
	}
	output, err := withProgram(ctx, &c.problem, func(ctx context.Context, program *bytecode.Program) (string, error) {
		view, err := c.view(ctx, program)
		if err != nil {
			return "", err
		}
		return c.render(view)
	})
	if err != nil {
		return err
	}
	return cli.Print(output)
}

func (c *inspectCommand) view(ctx context.Context, program *bytecode.Program) (inspect.View, error) {
	subject, err := c.subject(program, &c.Flags)
	if err != nil {
		return nil, err
	}
	switch c.Show {
	case "model":
		return subject.Model(), nil
	case "expanded":
		return subject.Expanded(), nil
	case "multipliers":
		return subject.Multipliers(), nil
	case "kkt":
		return subject.KKT(), nil
	case "extension":
		return subject.Extension(), nil
	case "relaxation":
		return subject.Relaxation(ctx)
	case "bytecode":
		return subject.Bytecode()
	}
	return subject.Summary(), nil
}

// trace shows a run even if it was stopped, and exits as solve does.
func (c *inspectCommand) trace(ctx context.Context) error {
	subject, result, err := c.solve(ctx, c.selection)
	if err != nil {
		return err
	}
	output, err := c.render(subject.Trace(result))
	if err == nil {
		err = cli.Print(output)
	}
	if err != nil {
		return err
	}
	return solving.Exit(result)
}

func (c *inspectCommand) render(view inspect.View) (string, error) {
	if c.Format == "json" {
		var text strings.Builder
		encoder := json.NewEncoder(&text)
		encoder.SetEscapeHTML(false)
		encoder.SetIndent("", "  ")
		err := encoder.Encode(view)
		return text.String(), err
	}
	document := view.Document()
	if !c.whole {
		document = inspect.Abridged(document, pageRoom)
	}
	switch {
	case c.Standalone:
		return document.StandaloneLaTeX(), nil
	case c.Format == "latex":
		return document.LaTeX(), nil
	}
	return document.Text(), nil
}
