package main

import (
	"context"
	"fmt"
	"strings"

	"github.com/blv-lang/blv/cmd/internal/cli"
	"github.com/blv-lang/blv/cmd/internal/typeset"
	"github.com/blv-lang/blv/stdlib"
)

type exampleCommand struct {
	Name string `arg:"" optional:"" help:"The model to print."`
}

func (*exampleCommand) Help() string {
	return `Examples:

	blv example
	blv example kkt_trap > trap.blv
	blv example kkt_trap | blv solve -`
}

func (c *exampleCommand) Run(context.Context) error {
	if example, ok := stdlib.Lookup(strings.TrimSuffix(c.Name, ".blv")); ok {
		return cli.Print(example.Source)
	}
	var list typeset.Table
	var names []string
	for _, example := range stdlib.Examples() {
		list.Rows = append(list.Rows, typeset.Cells(example.Name, example.Summary))
		names = append(names, example.Name)
	}
	if c.Name != "" {
		return fmt.Errorf("no example is named %q; there are %s", c.Name, strings.Join(names, ", "))
	}
	return cli.Print(typeset.Document{list}.Text())
}
