package runtime_test

import (
	"context"
	"flag"
	"math"
	"testing"
	"time"

	"github.com/blv-lang/blv/compiler"
	"github.com/blv-lang/blv/runtime"
	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/stdlib"
)

var patience = flag.Duration("patience", time.Minute, "how long one model may run before it counts as open")

func compile(t *testing.T, source string, method runtime.Method) *bytecode.Program {
	t.Helper()
	program, err := compiler.Compile(t.Context(), "test.blv", []byte(source), compiler.Options{SkipArticle: method != runtime.Plain})
	if err != nil {
		t.Fatal(err)
	}
	return program
}

func solve(t *testing.T, source string, options runtime.Options) *runtime.Result {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), *patience)
	defer cancel()
	result, err := runtime.Solve(ctx, compile(t, source, options.Method), options)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func isNear(got, want float64) bool { return math.Abs(got-want) <= 5e-6*max(1, math.Abs(want)) }

func example(t *testing.T, name string) string {
	t.Helper()
	bundled, found := stdlib.Lookup(name)
	if !found {
		t.Fatalf("no example %s", name)
	}
	return bundled.Source
}
