package report

import (
	"context"
	"strings"
	"testing"

	"github.com/blv-lang/blv/cmd/internal/inspect"
	"github.com/blv-lang/blv/cmd/internal/solving"
	"github.com/blv-lang/blv/compiler"
	"github.com/blv-lang/blv/runtime"
)

func pageOf(t *testing.T, source string, result *runtime.Result) string {
	t.Helper()
	program, err := compiler.Compile(t.Context(), "model.blv", []byte(source), compiler.Options{SkipArticle: true})
	if err != nil {
		t.Fatal(err)
	}
	subject, err := inspect.NewSubject(program, runtime.Options{}, inspect.Selection{})
	if err != nil {
		t.Fatal(err)
	}
	page := Page(t.Context(), "model", subject, result)
	if len(page) >= 2_000_000 {
		t.Errorf("the page has %d bytes", len(page))
	}
	return page
}

func TestALongRunKeepsEverySection(t *testing.T) {
	const many = 100_000
	result := solving.Unsolved("stopped")
	result.Variables = []runtime.Value{{Name: "x", Vector: true, Elements: make([]float64, many)}}
	for i := range many {
		result.Loops, result.Pieces = append(result.Loops, runtime.Loop{}), append(result.Pieces, runtime.Piece{ID: i, Parent: i - 1})
		result.History = append(result.History, runtime.Progress{Relaxations: i, Bound: float64(i), Objective: float64(2*many - i)})
	}
	page := pageOf(t, "upper { var x[2]; minimize sumsq(x) }", result)
	if strings.Contains(page, "too large") || !strings.Contains(page, "100000 pieces") || !strings.Contains(page, "<svg") {
		t.Error("a section is missing")
	}
}

func TestASectionThatCannotBeCutShortIsLeftOut(t *testing.T) {
	page := pageOf(t, "# "+strings.Repeat("<", 600_000)+"\nupper { var x; minimize x^2 }", solving.Unsolved("stopped"))
	if strings.Count(page, "too large for the page") != 1 {
		t.Error("the page does not say that one section is left out")
	}
}

func TestAStoppedRunDoesNotWaitForASlowSection(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	got := inTime(ctx, []section{
		{"Slow", func() string { <-t.Context().Done(); return "late" }},
		{"Quick", func() string { return "ready in time" }},
	})
	if !strings.Contains(got, "<h2>Slow</h2>\n<p>The run was stopped") || !strings.HasSuffix(got, "ready in time") {
		t.Errorf("got %s", got)
	}
}

func TestARunStoppedWhileLoadingHasAPage(t *testing.T) {
	if page := Page(t.Context(), "model", nil, solving.Unsolved("interrupted")); !strings.Contains(page, "<td>interrupted</td>") {
		t.Error("the page does not give the reason")
	}
}

func TestAPageStatesTheWiderLanguage(t *testing.T) {
	page := pageOf(t, `upper { var n integer in [0, 3]; minimize n + u; for all z in [0, 1] { z*n <= 2 } }
		lower a { var u; minimize abs(u - v) }
		lower b { var v; minimize (v - n)^2 }`, solving.Unsolved("stopped"))
	for _, want := range []string{"<mi>ℤ</mi>", "Nash equilibria", "for all ", "<mi>τ</mi>"} {
		if !strings.Contains(page, want) {
			t.Errorf("the page lacks %q", want)
		}
	}
	if strings.Contains(page, "was solved at") {
		t.Error("the page claims samples of several followers' replies")
	}
}
