package engine_test

import (
	"bytes"
	"context"
	"math"
	"slices"
	"testing"
	"time"

	"github.com/blv-lang/blv/compiler"
	"github.com/blv-lang/blv/runtime"
	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/engine"
	"github.com/blv-lang/blv/runtime/internal/infer"
	"github.com/blv-lang/blv/runtime/internal/load"
	"github.com/blv-lang/blv/runtime/internal/statement"
	"github.com/blv-lang/blv/runtime/internal/tree"
	"github.com/blv-lang/blv/runtime/proof"
	"github.com/blv-lang/blv/runtime/proof/expanded"
)

const gap = 1e-6

// patience only keeps a search that has gone wrong from hanging the tests.
const patience = 30 * time.Second

func compile(t *testing.T, source string) *bytecode.Program {
	t.Helper()
	program, err := compiler.Compile(t.Context(), "test.blv", []byte(source), compiler.Options{SkipArticle: true})
	if err != nil {
		t.Fatalf("%v\n%s", err, source)
	}
	return program
}

// certified is a result whose certificate the checker has accepted.
type certified struct {
	*runtime.Result
	report      *proof.Report
	certificate []byte
}

func certify(ctx context.Context, t *testing.T, source string, options runtime.Options) certified {
	t.Helper()
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	program, file := compile(t, source), &bytes.Buffer{}
	options.Certificate = file
	result, err := runtime.Solve(ctx, program, options)
	if err != nil {
		t.Fatal(err)
	}
	report, err := proof.Verify(t.Context(), expanded.Model(&program.Model, nil), bytes.NewReader(file.Bytes()))
	if err != nil {
		t.Fatalf("the checker refuses the certificate: %v\n%s", err, source)
	}
	if report.Status != string(result.Status) {
		t.Fatalf("the result is %s, and its certificate shows %s\n%s", result.Status, report.Status, source)
	}
	return certified{result, report, file.Bytes()}
}

// prove requires a certified optimum, of a model that minimizes.
func prove(t *testing.T, source string, optimum float64) certified {
	t.Helper()
	c, size := certify(t.Context(), t, source, runtime.Options{Threads: 1}), max(1, math.Abs(optimum))
	if c.Status != runtime.Optimal || !(math.Abs(c.Objective-optimum) <= 2*gap*size) || c.Bound > optimum+1e-14*size {
		t.Fatalf("%s (%s) at %v with bound %v, want the optimum %v\n%s", c.Status, c.Reason, c.Objective, c.Bound, optimum, source)
	}
	return c
}

// loaded is a model of one part.
type loaded struct{ *load.Loaded }

func loadPart(t *testing.T, source string) loaded {
	t.Helper()
	l, err := load.Program(t.Context(), compile(t, source), nil)
	if err != nil {
		t.Fatal(err)
	}
	if len(l.Parts) != 1 {
		t.Fatalf("%d parts\n%s", len(l.Parts), source)
	}
	return loaded{l}
}

func (l loaded) solve(ctx context.Context, observe func(*infer.Fact, *infer.Step)) tree.Result {
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	settings := tree.Settings{Tolerance: engine.Tolerance(l.Parts[0].Statement, gap), MaxMemory: 1 << 30, Threads: 1}
	return engine.Job{Part: l.Parts[0], Options: infer.Options{Observe: observe}, Settings: settings, Parts: 1}.Solve(ctx)
}

func mapped(point statement.Point, images map[int]poly.Poly) statement.Point {
	image := slices.Clone(point)
	for v, p := range images {
		image[v] = point.Value(p)
	}
	return image
}

func fraction(numerator, denominator int) poly.Rat {
	return poly.Int(int64(numerator)).Quo(poly.Int(int64(denominator)))
}
