package expand_test

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/blv-lang/blv/compiler/internal/expand"
	"github.com/blv-lang/blv/lang"
)

// Each file in testdata/errors is a series of models, parted by "---". A line
// carries "### text" for each diagnostic that it must get, where "..." stands
// for anything. Any other diagnostic fails the test.
func TestDiagnostics(t *testing.T) {
	paths, err := filepath.Glob("testdata/errors/*.blv")
	if err != nil || len(paths) == 0 {
		t.Fatal("no test files", err)
	}
	for _, path := range paths {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		line := 1
		for source := range strings.SplitSeq(string(text), "\n---\n") {
			t.Run(fmt.Sprintf("%s:%d", filepath.Base(path), line), func(t *testing.T) { checkDiagnostics(t, source, nil) })
			line += strings.Count(source, "\n") + 2
		}
	}
}

func checkDiagnostics(t *testing.T, source string, imports files) {
	t.Helper()
	_, got, err := expand.Source(t.Context(), "model.blv", []byte(source), imports.read)
	if err != nil && !errors.As(err, &got) {
		t.Fatalf("got %v, want diagnostics", err)
	}
	sources := files{"model.blv": source}
	for name, text := range imports {
		sources[name] = text
	}
	for name, text := range sources {
		for i, line := range strings.Split(text, "\n") {
			for _, want := range strings.Split(line, "###")[1:] {
				pattern := regexp.MustCompile(strings.ReplaceAll(regexp.QuoteMeta(strings.TrimSpace(want)), `\.\.\.`, ".*"))
				at := slices.IndexFunc(got, func(d lang.Diagnostic) bool {
					return filepath.ToSlash(d.Position.File) == name && d.Position.Line == i+1 && pattern.MatchString(summary(d))
				})
				if at < 0 {
					t.Errorf("%s:%d: missing:%s", name, i+1, want)
					continue
				}
				got = slices.Delete(got, at, at+1)
			}
		}
	}
	for _, d := range got {
		t.Errorf("unexpected: %s", summary(d))
	}
}

// summary leaves out the source line, which holds the expected text.
func summary(d lang.Diagnostic) string {
	text := fmt.Sprintf("%s: %s: %s; %s", d.Position, d.Severity, d.Message, d.Remedy)
	for _, note := range d.Related {
		text += fmt.Sprintf("; %s: %s", note.Position, note.Message)
	}
	return text
}

func TestImportErrors(t *testing.T) {
	const model = "\nupper { var x; minimize x }"
	for name, c := range map[string]struct {
		source  string
		imports files
	}{
		"missing": {`import "gone.blv" ### cannot import gone.blv: file does not exist` + "\nupper { var x; minimize f(x) }", nil},
		"itself":  {`import "./model.blv" ### recursive import` + model, nil},
		"inside":  {`upper { import "a.blv" } ### cannot stand in a block`, nil},
		"size":    {`import "a.blv" ### limit of 16 MiB` + model, files{"a.blv": strings.Repeat(" ", lang.MaxSource)}},
		"cycle": {`import "a.blv"` + model, files{
			"a.blv": `import "b.blv"`,
			"b.blv": `import "a.blv" ### recursive import...a.blv:1:1: imported here`,
		}},
		"syntax": {`import "a.blv"` + model, files{"a.blv": "const c = 2x ### operator is missing...model.blv:1:1: imported here"}},
		"param":  {`import "a.blv"` + model, files{"a.blv": "param p = 1 ### only consts, defs and imports"}},
		"clash": {"const c = 1\n" + `import "a.blv" ### c is declared twice...model.blv:1:7...a.blv:1:7` + model, files{
			"a.blv": "const c = 2",
		}},
		"use and definition": {`import "a.blv"` + "\nupper { var x; minimize c + f(x) + g(1) }", files{
			"a.blv": `const c = 1/0 ### division by zero...model.blv:2:25: c is used here
				def f(v) = 2^v ### an exponent cannot...model.blv:2:29: in this call of f
				def g(v) = x ### unknown name x...model.blv:2:36: g is used here`,
		}},
	} {
		t.Run(name, func(t *testing.T) { checkDiagnostics(t, c.source, c.imports) })
	}
}

func TestReportingStops(t *testing.T) {
	source := "upper { var x; minimize x\n" + strings.Repeat("x <= unknown\n", 10*lang.MaxDiagnostics) + "}"
	_, _, err := expand.Source(t.Context(), "model.blv", []byte(source), nil)
	got, _ := errors.AsType[lang.Diagnostics](err)
	if len(got) != lang.MaxDiagnostics || !strings.Contains(err.Error(), "too many errors") {
		t.Errorf("got %d errors, want %d and a note that there are more", len(got), lang.MaxDiagnostics)
	}
}
