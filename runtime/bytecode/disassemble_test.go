package bytecode_test

import (
	"flag"
	"os"
	"strings"
	"testing"

	"github.com/blv-lang/blv/compiler"
	"github.com/blv-lang/blv/runtime/bytecode"
)

var update = flag.Bool("update", false, "rewrite the golden listings")

func listing(t *testing.T, program *bytecode.Program) string {
	t.Helper()
	var text strings.Builder
	if err := bytecode.Disassemble(&text, program); err != nil {
		t.Fatal(err)
	}
	return text.String()
}

func TestListings(t *testing.T) {
	hidden := string(must(os.ReadFile("testdata/hidden.blv"))(t))
	for path, program := range map[string]*bytecode.Program{
		"testdata/format1.golden": fixture(t),
		"testdata/hidden.golden":  compile(t, hidden, compiler.Options{SkipArticle: true}),
	} {
		got := listing(t, program)
		if *update {
			if err := os.WriteFile(path, []byte(got), 0o666); err != nil {
				t.Fatal(err)
			}
		}
		if want := strings.ReplaceAll(string(must(os.ReadFile(path))(t)), "\r\n", "\n"); got != want {
			t.Errorf("the listing differs from %s (-update rewrites it):\n%s", path, got)
		}
	}
}

func TestListingHasNoControlCodes(t *testing.T) {
	program := fixture(t)
	program.Model.Variables[0].Name = "a\x1b[2J\rb"
	if text := listing(t, program); strings.ContainsAny(text, "\x1b\r") || !strings.Contains(text, "a [2J b") {
		t.Errorf("got %q", text)
	}
}
