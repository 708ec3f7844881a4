package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/blv-lang/blv/cmd/internal/cli"
	"github.com/blv-lang/blv/cmd/internal/mps"
	"github.com/blv-lang/blv/cmd/internal/solving"
)

// mpsFlags are those of every command that takes a model, which may be an MPS file.
type mpsFlags struct {
	Aux string `help:"The auxiliary file of an MPS file; by default, the .aux or .txt beside it." placeholder:"FILE"`
}

// readInput reads a model, an MPS file or a program as it stands.
func readInput(path string) (solving.Input, error) {
	data, err := cli.Read(path, func(head []byte) int64 {
		if isMPS(solving.Input{Name: path, Data: head}) {
			return mps.MaxMiB
		}
		return solving.SizeLimit(head)
	})
	return solving.Input{Name: cli.DisplayName(path), Data: data}, err
}

func isMPS(input solving.Input) bool {
	return !input.Compiled() && (strings.EqualFold(filepath.Ext(cli.WithoutGz(input.Name)), ".mps") || mps.Recognise(input.Data))
}

// stem is a path without its extension, nor a .gz after that.
func stem(path string) string {
	path = cli.WithoutGz(path)
	return strings.TrimSuffix(path, filepath.Ext(path))
}

// auxiliary returns the auxiliary file that goes with a path, or "" if there is none.
func (f mpsFlags) auxiliary(path string) string {
	if f.Aux != "" || path == cli.Standard || strings.EqualFold(filepath.Ext(path), ".blv") {
		return f.Aux
	}
	for _, extension := range []string{".aux", ".aux.gz", ".AUX", ".txt", ".txt.gz", ".TXT"} {
		if _, err := os.Lstat(stem(path) + extension); err == nil && stem(path)+extension != path {
			return stem(path) + extension
		}
	}
	return ""
}

// translate returns an MPS file as the source of a model, and any other input as it is.
func (f mpsFlags) translate(path string, input solving.Input) (solving.Input, error) {
	switch {
	case isMPS(input):
		return f.importMPS(path, input)
	case f.Aux != "":
		return input, fmt.Errorf("--aux goes with an MPS file, and %s is not one", input.Name)
	}
	return input, nil
}

func (f mpsFlags) importMPS(path string, input solving.Input) (solving.Input, error) {
	var auxiliary *mps.File
	if name := f.auxiliary(path); name != "" {
		data, err := cli.Read(name, func([]byte) int64 { return mps.MaxMiB })
		if err != nil {
			return input, err
		}
		auxiliary = &mps.File{Name: cli.DisplayName(name), Data: data}
	}
	imported, err := mps.Translate(mps.File(input), auxiliary)
	if err != nil {
		return input, cli.Located(err)
	}
	if auxiliary == nil {
		imported.Notes = append(imported.Notes, "there is no .aux or .txt file beside it and no --aux, so it is a problem of one level")
	}
	for _, note := range imported.Notes {
		fmt.Fprintf(os.Stderr, "%s: note: %s\n", input.Name, note)
	}
	// The compiler's lines are those of the translation, and the name says so.
	return solving.Input{Name: input.Name + " (imported)", Data: imported.Source}, nil
}
