package compiler_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"runtime"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/blv-lang/blv/compiler"
	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/stdlib"
)

func TestSameSourceGivesSameBytes(t *testing.T) {
	check := func(source string, o compiler.Options) {
		var files [2][]byte
		for i := range files {
			var err error
			if files[i], err = bytecode.Encode(compile(t, source, o)); err != nil {
				t.Fatal(err)
			}
		}
		if !bytes.Equal(files[0], files[1]) {
			t.Errorf("two compilations differ for\n%s", source)
		}
	}
	for _, example := range stdlib.Examples() {
		check(example.Source, compiler.Options{})
	}
	for seed := range 100 * *effort {
		check(randomModel(seeded(seed)), searchOnly)
	}
}

// fuse is a context that ends after it has been asked so many times. It has no
// channel, so Compile waits for the passes to give up by themselves.
type fuse struct {
	context.Context
	left atomic.Int64
}

func (f *fuse) Done() <-chan struct{} { return nil }

func (f *fuse) Err() error {
	if f.left.Add(-1) < 0 {
		return context.Canceled
	}
	return nil
}

// A pass meets the end of its context as it does the end of its budget: with results that mean nothing.
func TestEveryPassSurvivesBeingStopped(t *testing.T) {
	const plenty, stops = 1 << 40, 40
	var sources []string
	for seed := range 12 * *effort {
		sources = append(sources, randomModel(seeded(seed)))
	}
	for _, form := range closedForms {
		sources = append(sources, newDisguise(seeded(0), false).model(seeded(0), form.constraints))
	}
	for _, name := range []string{"muu_quy", "shell", "slab_simplex"} {
		example, _ := stdlib.Lookup(name)
		sources = append(sources, example.Source)
	}
	for _, source := range sources {
		o := compiler.Options{SkipArticle: !strings.HasPrefix(source, "#")}
		run := func(asks int64) (asked int64, err error) {
			ctx := &fuse{Context: t.Context()}
			ctx.left.Store(asks)
			_, err = compiler.Compile(ctx, "model.blv", []byte(source), o)
			return asks - ctx.left.Load(), err
		}
		whole, err := run(plenty)
		if err != nil {
			t.Fatal(err)
		}
		for i := range int64(stops) {
			if _, err := run(whole * i / stops); !errors.Is(err, context.Canceled) {
				t.Fatalf("stopped %d/%d of the way, got %v for\n%s", i, stops, err, source)
			}
		}
	}
}

// Check promises the error that Compile would give, so no pass may fail on a model that expands.
func FuzzCompile(f *testing.F) {
	for _, example := range stdlib.Examples() {
		f.Add(example.Source, false)
	}
	for seed := range 10 {
		f.Add(randomModel(seeded(seed)), seed%5 == 0)
	}
	f.Fuzz(func(t *testing.T, source string, article bool) {
		ctx, cancel := context.WithTimeout(t.Context(), time.Second/4) // large models teach the fuzzer little
		defer cancel()
		o := compiler.Options{SkipArticle: !article, ReadFile: func(string) ([]byte, error) { return nil, fs.ErrNotExist }}
		if _, err := compiler.Check(ctx, "model.blv", []byte(source), o); err != nil {
			return
		}
		program, err := compiler.Compile(ctx, "model.blv", []byte(source), o)
		if err == nil {
			for _, p := range problems(program) {
				auditor{t, map[string]int{}}.identity(&p)
			}
		} else if ctx.Err() == nil {
			t.Fatal(err)
		}
	})
}

// large holds followers whose size is proportional to n.
var large = map[string]string{
	"parts":       "y <= x",
	"groups":      "y <= x[1]",
	"cusps":       "y^3 - x[1]*y^2 <= x[1]",
	"chain":       "y[i] <= y[i + 1] + x[i] for i in 1..n - 1",
	"equalities":  "y[i] == y[i + 1] + x[i] for i in 1..n - 1",
	"simplex":     "simplex(y, 0, sum(x))",
	"ball":        "ball(y, x, 1 + x[1])",
	"polytope":    "sum((1 + (i - j)^2)*y[j] for j in 1..8) <= i + x[1] for i in 1..n",
	"quadrics":    "sum((i + j^2)*y[j] for j in 1..4)^2 + y[1]*y[5] <= i + x[1] for i in 1..n",
	"tilted rows": "(i + x[1])*y[1] + (x[2] - i^2)*y[2] + y[3] <= 1 for i in 1..n",
}

func largeModel(n int, constraints string) string {
	return fmt.Sprintf(`const n = %d
		upper { var x[n] in [0, 1]; minimize dot(x, y) }
		lower { var y[n] >= 0; minimize sumsq(y - x); %s }`, n, constraints)
}

// Allocation stands in for time, which is too noisy to test.
func TestWorkGrowsNoFasterThanTheModel(t *testing.T) {
	allocated := func(source string) float64 {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		compile(t, source, searchOnly)
		runtime.ReadMemStats(&after)
		return float64(after.TotalAlloc - before.TotalAlloc)
	}
	for name, constraints := range large {
		if ratio := allocated(largeModel(1000, constraints)) / allocated(largeModel(100, constraints)); ratio > 15 {
			t.Errorf("%s: ten times the size allocates %.1f times as much", name, ratio)
		}
	}
}

func BenchmarkLarge(b *testing.B) {
	for name, constraints := range large {
		for _, n := range []int{30, 300, 3000} {
			b.Run(fmt.Sprint(name, "/", n), func(b *testing.B) {
				for b.Loop() {
					compile(b, largeModel(n, constraints), searchOnly)
				}
			})
		}
	}
}

func BenchmarkExamples(b *testing.B) {
	for _, example := range stdlib.Examples() {
		b.Run(example.Name, func(b *testing.B) {
			for b.Loop() {
				compile(b, example.Source, searchOnly)
			}
		})
	}
}
