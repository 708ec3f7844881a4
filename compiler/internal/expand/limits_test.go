package expand_test

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/blv-lang/blv/compiler/internal/expand"
	"github.com/blv-lang/blv/lang"
)

func inModel(statements string) string {
	return "upper {\nvar x; var y; var z; var v[1000]\nminimize x\n" + statements + "\n}"
}

// lines repeats format with $k counting from 1 to n, and $j one behind.
func lines(n int, format string) string {
	var text strings.Builder
	for i := 1; i <= n; i++ {
		text.WriteString(strings.ReplaceAll(strings.ReplaceAll(format, "$k", fmt.Sprint(i)), "$j", fmt.Sprint(i-1)) + "\n")
	}
	return text.String()
}

func nested(n int, open, core, shut string) string {
	return strings.Repeat(open, n) + core + strings.Repeat(shut, n)
}

func TestLimits(t *testing.T) {
	const patience = time.Minute // catches a hang, even on a loaded machine
	capMemory(t, 1<<30)
	const (
		degree, digits, nesting = "limit of 100", "limit of 10000 digits", "limit of 200"
		terms, variables        = "five million terms", "100000 variables"
	)
	for _, c := range []struct{ name, statements, want string }{
		{"source", strings.Repeat("#", lang.MaxSource), "limit of 16 MiB"},
		{"power", "(x + y + z)^100000 <= 1", degree},
		{"exponent", "x^1e30 <= 1", "limits of degree 100"},
		{"long prod", "prod(x for i in 1..4000000) <= 1", degree},
		{"wide power", "sum(v)^3 <= 1", terms},
		{"high power", "(1 + sum(v[1..6]))^100 <= 1", terms},
		{"wide product", "sum(v)*sum(v)*sum(v) <= 1", terms},
		{"size", "var w[1000000000]", variables},
		{"huge size", "var w[10^30]", variables},
		{"sizes together", "var a[60000]; var b[60000]", variables},
		{"loop", "x >= i for i in 1..1000000000", terms},
		{"sum", "sum(x for i in 1..10^9) <= 1", terms},
		{"nested loops", "sum(x for i in 1..1000, j in 1..1000, k in 1..1000) <= 1", terms},
		{"nested sums", "sum(sum(v) for i in 1..1000000) <= 1", terms},
		{"idle loops", "x >= 0 for i in 1..10^5, j in 1..10^5, k in 1..0", terms},
		{"many small expansions", "(x + y + z + i)^12 - (x + y + z + i)^12 >= 0 for i in 1..100000", terms},
		{"many constraints", "let zero = 0*v; zero >= 0 for i in 1..1001", "1000000 constraints"},
		{"param entries", "const row = [0 for j in 1..1000]; param P = [row for i in 1..1001]", "limit of 1000000"},
		{"large matrix", "const M = [[0 for j in 1..10000] for i in 1..10000]", terms},
		{"shared rows", "let M = [v for i in 1..100000]", terms},
		{"many names", "let a0 = sum(v[1..300])^2\n" + lines(200, "let a$k = a$j"), terms},
		{"round brackets", nested(100000, "(", "x", ")") + " <= 1", nesting},
		{"square brackets", nested(100000, "[", "x", "]") + " <= 1", nesting},
		{"braces", nested(100000, "def f() {", "", "}"), nesting},
		{"powers", nested(100000, "1^", "1", "") + " <= x", nesting},
		{"indices", nested(100000, "", "v", "[1..1]") + " <= x", nesting},
		{"loop clauses", "x >= 0" + strings.Repeat(" for i in 1..1", 10000), nesting},
		{"chain of defs", "def f0(a) = a\n" + lines(1000, "def f$k(a) = f$j(a)") + "f1000(x) <= 1", nesting},
		{"chain of consts", lines(1000, "const c$j = c$k") + "const c1000 = 1", nesting},
		{"doubling defs", "def f0(a) = a\n" + lines(60, "def f$k(a) = f$j(a) + f$j(a)") + "f60(x) <= 1", terms},
		{"doubling families", "def f0(a) { a >= 0 }\n" + lines(60, "def f$k(a) { f$j(a); f$j(a) }") + "f60(x)", terms},
		{"doubling loops", "def f0(a) = a\n" + lines(60, "def f$k(a) = sum(f$j(a) for i in 1..2)") + "f60(x) <= 1", terms},
		{"squaring defs", "def f0(a) = a\n" + lines(20, "def f$k(a) = f$j(a)*f$j(a)") + "f20(x) <= 1", degree},
		{"squaring lets", "let a0 = x + 1\n" + lines(60, "let a$k = a$j*a$j"), degree},
		{"squaring consts", "const c0 = 3\n" + lines(60, "const c$k = c$j*c$j"), digits},
		{"squaring arguments", "def f0(a) = a\n" + lines(60, "def f$k(a) = f$j(a*a)") + "f60(3) <= x", digits},
		{"tower", "10^100^100 <= x", "10000 digits"},
		{"large power", "10^100000000 <= x", digits},
		{"large literal", "1e999999999 <= x", digits},
		{"small literal", "1e-99999999999999999999 <= x", digits},
		{"long literal", strings.Repeat("9", 1<<20) + " <= x", digits},
		{"growing denominators", "sum(1/(10^2000 + i) for i in 1..1000) <= x", digits},
	} {
		t.Run(c.name, func(t *testing.T) {
			ctx, cancel := context.WithTimeout(t.Context(), patience)
			defer cancel()
			_, _, err := expand.Source(ctx, "model.blv", []byte(inModel(c.statements)), nil)
			if err == nil || !strings.Contains(err.Error(), c.want) {
				t.Errorf("got %.300v, want an error that names %q", err, c.want)
			}
		})
	}
}

func TestJustWithinLimits(t *testing.T) {
	for _, statements := range []string{
		nested(lang.MaxNesting, "(-", "x", ")") + " <= 1",
		strings.Repeat("-", 100000) + "x <= 1",
		"(x + y + z)^100 <= 1",
		"var w[100000 - 1003]",
		"10^9999/10^9998 <= x",
	} {
		mustExpand(t, inModel(statements), nil)
	}
}

// scalable holds models whose size is proportional to n.
var scalable = map[string]func(n int) string{
	"long sum": func(n int) string {
		return inModel(fmt.Sprintf("var w[%d]\n", n) + lines(n, "$k.5*w[$k]^2 +") + "x <= 1")
	},
	"statements": func(n int) string { return inModel(lines(n, "var w$k >= 0; c$k: w$k + x <= $k")) },
	"loops": func(n int) string {
		return inModel(fmt.Sprintf("const n = %d; var w[n]; w[i] <= w[i + 1] for i in 1..n - 1; ball(w, 1, dot(w, 1)*0 + 1)", n))
	},
	"data": func(n int) string {
		return inModel("param c = [" + lines(n, "$k,") + "]; var w[len(c)]; dot(c, w) <= 1")
	},
}

// Allocation stands in for time, which is too noisy to test.
func TestGrowthIsLinear(t *testing.T) {
	allocated := func(source string) float64 {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		mustExpand(t, source, nil)
		runtime.ReadMemStats(&after)
		return float64(after.TotalAlloc - before.TotalAlloc)
	}
	for name, model := range scalable {
		if ratio := allocated(model(10000)) / allocated(model(1000)); ratio > 14 {
			t.Errorf("%s: ten times the size allocates %.1f times as much", name, ratio)
		}
	}
}

func BenchmarkGrowth(b *testing.B) {
	for name, model := range scalable {
		for _, n := range []int{9000, 90000} {
			source := model(n)
			b.Run(fmt.Sprint(name, "/", n), func(b *testing.B) {
				for b.Loop() {
					mustExpand(b, source, nil)
				}
			})
		}
	}
}

func TestCancellation(t *testing.T) {
	for _, statements := range []string{"sum(x for i in 1..4000000) <= 1", strings.Repeat("x >= 0\n", 500000)} {
		ctx, cancel := context.WithTimeout(t.Context(), 10*time.Millisecond)
		_, _, err := expand.Source(ctx, "model.blv", []byte(inModel(statements)), nil)
		cancel()
		if !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("got %v, want the context's error", err)
		}
	}
}
