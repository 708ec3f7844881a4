package solving

import (
	"bufio"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/blv-lang/blv/cmd/internal/cli"
)

// Validate is kong's hook for refusing flags that cannot be met.
func (c *Command) Validate() error {
	if c.Certificate == cli.Standard {
		return errors.New("--certificate needs a file, as the result goes to standard output")
	}
	return nil
}

// solveCertified solves, and writes the certificate whole or not at all. If only that fails, there is still a result.
func (c *Command) solveCertified(ctx context.Context, load Loader, inputs []string) (Run, error) {
	const bufferSize = 1 << 16
	if err := cli.CheckOutput(c.Certificate, append(inputs, c.Set.Files()...)...); err != nil {
		return Run{}, err
	}
	if _, err := os.Stat(c.Certificate); err == nil && slices.Contains([]string{".csv", ".tsv"}, strings.ToLower(filepath.Ext(c.Certificate))) {
		return Run{}, fmt.Errorf("cannot write %s: it exists, and may be the model's data", c.Certificate)
	}
	file, err := cli.Create(c.Certificate)
	if err != nil {
		return Run{}, err
	}
	defer file.Discard()
	buffer := bufio.NewWriterSize(file, bufferSize)
	steps := []func() error{buffer.Flush, file.Commit}
	c.certificate = buffer
	if cli.WithoutGz(c.Certificate) != c.Certificate {
		packer, _ := gzip.NewWriterLevel(buffer, gzip.BestSpeed) // the level is valid
		c.certificate, steps = packer, append([]func() error{packer.Close}, steps...)
	}
	run, err := c.Solve(ctx, load)
	if err == nil && run.abandoned {
		fmt.Fprintf(os.Stderr, "%s was not written: the run stopped before the solver had an answer to certify\n", c.Certificate)
		return run, nil
	}
	for i := 0; i < len(steps) && err == nil; i++ {
		err = steps[i]()
	}
	return run, err
}
