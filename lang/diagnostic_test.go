package lang_test

import (
	"strings"
	"testing"

	"github.com/blv-lang/blv/lang"
)

// What each mistake says is tested with the semantic errors, in compiler/internal/expand/testdata.
func TestRendering(t *testing.T) {
	const strict = `error: "<" is a strict inequality, under which an optimum need not exist`
	for _, c := range []struct{ name, source, position, line, caret string }{
		{"plain", "\n  x < 1\n", "2:5", "  x < 1", "    ^"},
		{"tab and Greek", "\tλ < 1", "1:4", " λ < 1", "   ^"},
		{"wide and combining", "価e\u0301 < 1", "1:5", "価e\u0301 < 1", "    ^"},
		{"code page", "x < 1 # caf\xe9\r\n", "1:3", "x < 1 # café", "  ^"},
		{"escape sequence", "x < 1 # \x1b[2J", "1:3", "x < 1 # \ufffd[2J", "  ^"},
		{
			"long line", strings.Repeat("x", 500) + "<" + strings.Repeat("y", 500), "1:501",
			"..." + strings.Repeat("x", 100) + "<" + strings.Repeat("y", 99) + "...", strings.Repeat(" ", 103) + "^",
		},
	} {
		_, err := lang.Parse(t.Context(), "a.blv", []byte(c.source))
		want := "a.blv:" + c.position + ": " + strict + "\n  " + c.line + "\n  " + c.caret + "\n  help: write <="
		if err == nil || err.Error() != want {
			t.Errorf("%s: got\n%v\nwant\n%s", c.name, err, want)
		}
	}
}

func TestRenderingOfWarningsAndNotes(t *testing.T) {
	file, err := lang.Parse(t.Context(), "a.blv", []byte("const a = 1\n const b = 2"))
	if err != nil {
		t.Fatal(err)
	}
	d := lang.Diagnostic{
		Position: file.Position(file.Statements[1].Pos()), Severity: lang.Warning, Message: "second",
		Related: []lang.Note{{Position: file.Position(file.Statements[0].Pos()), Message: "first"}},
	}
	const want = "a.blv:2:2: warning: second\n   const b = 2\n   ^\na.blv:1:1: note: first\n  const a = 1\n  ^"
	if got := d.String(); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}
