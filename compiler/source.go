package compiler

import (
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/blv-lang/blv/compiler/internal/expand"
	"github.com/blv-lang/blv/lang"
	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/table"
)

// Check expands a model and compiles no further. It returns warnings of likely
// mistakes, and the error that Compile would give for the source.
func Check(ctx context.Context, path string, source []byte, o Options) (warnings lang.Diagnostics, err error) {
	_, warnings, err = o.expand(ctx, path, source)
	return warnings, err
}

// Expand returns a model as polynomials, which is all that a certificate is checked against.
func Expand(ctx context.Context, path string, source []byte, o Options) (*bytecode.Model, error) {
	model, _, err := o.expand(ctx, path, source)
	return model, err
}

func (o Options) expand(ctx context.Context, path string, source []byte) (*bytecode.Model, lang.Diagnostics, error) {
	read := o.ReadFile
	if read == nil {
		read = readImport
	}
	model, warnings, err := expand.Source(ctx, path, source, read)
	for i := 0; o.Warn != nil && i < len(warnings); i++ {
		o.Warn(warnings[i])
	}
	return model, warnings, err
}

// keepingImports returns options that add each .blv file they read to texts.
func (o Options) keepingImports(texts *[]string) Options {
	read := o.ReadFile
	if read == nil {
		read = readImport
	}
	o.ReadFile = func(path string) ([]byte, error) {
		data, err := read(path)
		if err == nil && filepath.Ext(path) == ".blv" {
			*texts = append(*texts, string(data))
		}
		return data, err
	}
	return o
}

// readImport reads only regular files, since a pipe or a device might never end.
func readImport(path string) ([]byte, error) {
	info, err := os.Stat(path)
	if err != nil {
		return nil, err
	}
	if !info.Mode().IsRegular() {
		return nil, fmt.Errorf("%s is not a regular file", path)
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return io.ReadAll(io.LimitReader(file, table.MaxBytes+1)) // the parser and the table reader name their limits
}
