package solving

import (
	"fmt"
	"path/filepath"
	"strings"

	"github.com/blv-lang/blv/cmd/internal/cli"
	"github.com/blv-lang/blv/runtime/bytecode"
)

// The limits on an input's size, in MiB.
const (
	maxSource  = 16
	maxProgram = 1024
)

// Input is the content of a model's or a program's file.
type Input struct {
	Name string // for messages
	Data []byte
}

// ReadInput reads a file, or standard input.
func ReadInput(path string) (Input, error) {
	data, err := cli.Read(path, SizeLimit)
	return Input{cli.DisplayName(path), data}, err
}

// SizeLimit is how many MiB a model or a program may have, by its first bytes.
func SizeLimit(head []byte) int64 {
	if bytecode.IsCompiled(head) {
		return maxProgram
	}
	return maxSource
}

// Compiled reports whether the input is a program, or is named as one and so must be a damaged one.
func (in Input) Compiled() bool {
	return bytecode.IsCompiled(in.Data) || strings.EqualFold(filepath.Ext(in.Name), ".blvc")
}

// Decode returns the program that the input holds.
func (in Input) Decode() (*bytecode.Program, error) {
	program, err := bytecode.Decode(in.Data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", in.Name, err)
	}
	return program, nil
}
