package inspect

import (
	"strings"

	"github.com/blv-lang/blv/cmd/internal/typeset"
	"github.com/blv-lang/blv/runtime"
	"github.com/blv-lang/blv/runtime/bytecode"
)

// Bytecode is the disassembled program.
type Bytecode struct {
	Lines []string `json:"listing"`
}

// Bytecode returns the view of the tables and code. The article's formulation is
// there only under Plain, so that a model and its program show the same.
func (s *Subject) Bytecode() (Bytecode, error) {
	shown := *s.Program
	if s.Options.Method != runtime.Plain {
		shown.Article = nil
	}
	var listing strings.Builder
	err := bytecode.Disassemble(&listing, &shown)
	return Bytecode{strings.Split(strings.TrimRight(listing.String(), "\n"), "\n")}, err
}

// Document sets the view.
func (b Bytecode) Document() typeset.Document {
	return typeset.Document{typeset.Heading{Title: "The bytecode"}, typeset.Listing(strings.Join(b.Lines, "\n"))}
}
