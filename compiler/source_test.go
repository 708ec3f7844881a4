package compiler_test

import (
	"slices"
	"testing"

	"github.com/blv-lang/blv/compiler"
	"github.com/blv-lang/blv/runtime/bytecode"
)

func TestAProgramKeepsItsSourceAndImports(t *testing.T) {
	want := []string{"import \"cost.blv\"\nupper {\n  var x\n  minimize (x - c)^2\n}\n", "const c = 2 # euros\n"}
	read := func(string) ([]byte, error) { return []byte(want[1]), nil }
	program, err := compiler.Compile(t.Context(), "model.blv", []byte(want[0]), compiler.Options{ReadFile: read})
	if err != nil {
		t.Fatal(err)
	}
	file, err := bytecode.Encode(program)
	if err != nil {
		t.Fatal(err)
	}
	if program, err = bytecode.Decode(file); err != nil || !slices.Equal(program.Sources, want) {
		t.Errorf("decoded %v, %v; want the sources %q", program, err, want)
	}
}
