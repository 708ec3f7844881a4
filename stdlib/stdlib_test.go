package stdlib_test

import (
	"strings"
	"testing"

	"github.com/blv-lang/blv/compiler"
	"github.com/blv-lang/blv/lang"
	"github.com/blv-lang/blv/stdlib"
)

func TestSourcesAreFormatted(t *testing.T) {
	for _, example := range append(stdlib.Examples(), stdlib.Example{Name: "library", Source: stdlib.Library()}) {
		if formatted, err := lang.Format(example.Name, []byte(example.Source)); err != nil || string(formatted) != example.Source {
			t.Errorf("%s should read\n%s%v", example.Name, formatted, err)
		}
	}
}

func TestExamplesAreSelfContainedAndClean(t *testing.T) {
	for _, example := range stdlib.Examples() {
		warnings, err := compiler.Check(t.Context(), example.Name, []byte(example.Source), importing(nil))
		if err != nil || len(warnings) > 0 {
			t.Errorf("%s: %v%v", example.Name, err, warnings)
		}
		if !strings.HasPrefix(example.Source, "# "+example.Summary+"\n") || !strings.HasSuffix(example.Summary, ".") {
			t.Errorf("%s: the summary %q is not a sentence that opens it", example.Name, example.Summary)
		}
	}
}

func TestLookupOfUnknownNames(t *testing.T) {
	for _, name := range []string{"", "nothing", "../library", "kkt_trap.blv"} {
		if _, found := stdlib.Lookup(name); found {
			t.Errorf("found %q", name)
		}
	}
}
