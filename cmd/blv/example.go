package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/blv-lang/blv/cmd/internal/cli"
	"github.com/blv-lang/blv/cmd/internal/typeset"
	"github.com/blv-lang/blv/stdlib"
)

type exampleCommand struct {
	Name   string `arg:"" optional:"" help:"The model to print."`
	Output string `help:"Write the model and its tables into this folder." short:"o" placeholder:"FOLDER"`
}

func (*exampleCommand) Help() string {
	return `Examples:

	blv example
	blv example kkt_trap > trap.blv
	blv example kkt_trap | blv solve -
	blv example toll_network -o tolls`
}

func (c *exampleCommand) Run(context.Context) error {
	if example, ok := stdlib.Lookup(strings.TrimSuffix(c.Name, ".blv")); ok {
		if c.Output != "" && c.Output != cli.Standard {
			return saveExample(example, c.Output)
		}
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
	if c.Output != "" {
		return errors.New("name the example to write; blv example lists them")
	}
	return cli.Print(typeset.Document{list}.Text())
}

// saveExample writes nothing if a file of other content is in the way, since that may be the user's work.
func saveExample(example stdlib.Example, folder string) error {
	files := example.Files()
	names := slices.Sorted(maps.Keys(files))
	for _, name := range names {
		path := filepath.Join(folder, name)
		if _, err := os.Lstat(path); err != nil {
			continue
		}
		if old, err := os.ReadFile(path); err != nil || !bytes.Equal(old, files[name]) {
			return fmt.Errorf("cannot write %s: it exists, and differs from the example's", path)
		}
	}
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return fmt.Errorf("cannot make the folder: %w", err)
	}
	for _, name := range names {
		path := filepath.Join(folder, name)
		if err := cli.Write(path, files[name]); err != nil {
			return err
		}
		if err := cli.Print(path + "\n"); err != nil {
			return err
		}
	}
	return nil
}
