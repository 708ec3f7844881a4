package expand_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math/big"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/blv-lang/blv/compiler/internal/expand"
	"github.com/blv-lang/blv/lang"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/stdlib"
)

// formula is an expression's text, with its value at point worked out apart from the expander.
type formula struct {
	text  string
	value *big.Rat
	binds int // how tightly: 0 for a sum, up to 3 for an atom
}

var point = []int64{3, -7, 11}

func (f formula) operand(binds int) string {
	if f.binds < binds {
		return "(" + f.text + ")"
	}
	return f.text
}

// drawFormula uses the fewest brackets that precedence allows, and any spacing.
func drawFormula(t *rapid.T, depth int) formula {
	n, r := rapid.Int64Range(1, 3).Draw(t, "n"), new(big.Rat)
	if depth == 0 {
		if rapid.Bool().Draw(t, "number") {
			return formula{fmt.Sprintf("%d.5", n), big.NewRat(2*n+1, 2), 3}
		}
		return formula{fmt.Sprintf("v[%d]", n), big.NewRat(point[n-1], 1), 3}
	}
	a, b := drawFormula(t, depth-1), drawFormula(t, rapid.IntRange(0, depth-1).Draw(t, "depth"))
	gap := rapid.SampledFrom([]string{"", " ", "\t ", "\n", " # note\n", "\n\n// note\n"}).Draw(t, "gap")
	switch rapid.IntRange(0, 7).Draw(t, "operator") {
	case 0:
		return formula{a.text + "+" + gap + b.operand(1), r.Add(a.value, b.value), 0}
	case 1:
		return formula{a.text + " -" + gap + b.operand(1), r.Sub(a.value, b.value), 0}
	case 2:
		return formula{a.operand(1) + "*" + gap + b.operand(2), r.Mul(a.value, b.value), 1}
	case 3:
		return formula{fmt.Sprint(a.operand(1), " /", gap, n), r.Quo(a.value, big.NewRat(n, 1)), 1}
	case 4:
		return formula{"-" + gap + a.operand(2), r.Neg(a.value), 2}
	case 5:
		return formula{a.operand(3) + "^" + gap + "2", r.Mul(a.value, a.value), 2}
	case 6:
		return formula{fmt.Sprintf("sum(i*%s %sfor i in 1..%d)", a.operand(2), gap, n), r.Mul(a.value, big.NewRat(n*(n+1)/2, 1)), 3}
	}
	return formula{fmt.Sprintf("dot([%s,%s%s], [2, 1]%[2]s)", a.text, gap, b.text), r.Add(r.Add(a.value, a.value), b.value), 3}
}

func TestExpansionAgreesWithArithmetic(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		f := drawFormula(t, 4)
		m := mustExpand(t, "upper { var v[3]; minimize "+f.text+" }", nil)
		if got := m.Upper.Objective.Eval(func(v int) poly.Rat { return poly.Int(point[v]) }); got.Big().Cmp(f.value) != 0 {
			t.Fatalf("%s is %v, want %v", f.text, got, f.value)
		}
	})
}

func TestFormatKeepsMeaningAndComments(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		end := func() string {
			return rapid.SampledFrom([]string{";", "\n", " # note\n\n\n", "\n  # note\n", "\ns.t. "}).Draw(t, "end")
		}
		term := func() string { return drawFormula(t, 2).text }
		source := "UPPER{var v[3]" + end() + "let a=" + term() + end() + "min " + term() + end() + "c:" + term() + "=a" + end() + "}"
		formatted := checkFormat(t, []byte(source), meaning(mustExpand(t, source, nil)))
		if got, want := bytes.Count(formatted, []byte("note")), strings.Count(source, "note"); got != want {
			t.Fatalf("%d of %d comments are left in\n%s", got, want, formatted)
		}
	})
}

func checkFormat(t fataler, source []byte, want string) []byte {
	formatted, err := lang.Format("model.blv", source)
	if err != nil {
		t.Fatalf("%v", err)
	}
	if got := meaning(mustExpand(t, string(formatted), nil)); got != want {
		t.Fatalf("formatting changed\n%sto\n%s", want, got)
	}
	if again, err := lang.Format("model.blv", formatted); err != nil || !bytes.Equal(again, formatted) {
		t.Fatalf("formatting\n%sagain gives\n%s%v", formatted, again, err)
	}
	return formatted
}

func FuzzSource(f *testing.F) {
	for _, example := range stdlib.Examples() {
		f.Add([]byte(example.Source))
	}
	paths, _ := filepath.Glob("testdata/errors/*.blv")
	for _, path := range paths {
		text, err := os.ReadFile(path)
		if err != nil {
			f.Fatal(err)
		}
		for source := range bytes.SplitSeq(text, []byte("\n---\n")) {
			f.Add(source)
		}
	}
	f.Add([]byte(declarations + "minimize prod(twice(v[i]) for i in 1..n); ordered(A*v) }"))
	f.Fuzz(func(t *testing.T, source []byte) {
		ctx, cancel := context.WithTimeout(t.Context(), time.Second/4) // large expansions teach the fuzzer little
		defer cancel()
		model, _, err := expand.Source(ctx, "model.blv", source, files{}.read)
		if err == nil {
			checkFormat(t, source, meaning(model))
		} else if found, _ := errors.AsType[lang.Diagnostics](err); ctx.Err() == nil && (len(found) == 0 || err.Error() == "") {
			t.Fatalf("got %v, want diagnostics", err)
		}
	})
}

func BenchmarkExamples(b *testing.B) {
	examples := stdlib.Examples()
	for b.Loop() {
		for _, example := range examples {
			mustExpand(b, example.Source, nil)
		}
	}
}
