package expand_test

import (
	"context"
	"fmt"
	"io/fs"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/blv-lang/blv/compiler/internal/expand"
	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// files holds the sources that a model may import, by path.
type files map[string]string

func (f files) read(path string) ([]byte, error) {
	if text, found := f[filepath.ToSlash(path)]; found {
		return []byte(text), nil
	}
	return nil, &fs.PathError{Op: "open", Path: path, Err: fs.ErrNotExist}
}

// fataler is what testing.T and rapid.T share.
type fataler interface {
	Helper()
	Fatalf(format string, args ...any)
}

func mustExpand(t fataler, source string, imports files) *bytecode.Model {
	t.Helper()
	model, _, err := expand.Source(context.Background(), "model.blv", []byte(source), imports.read)
	if err != nil {
		t.Fatalf("%v", err)
	}
	return model
}

// show writes p with p0, p1, … for the entries of parameters.
func show(m *bytecode.Model, p poly.Poly) string {
	return p.Format(func(v int) string {
		if v >= bytecode.FirstParameter {
			return fmt.Sprint("p", v-bytecode.FirstParameter)
		}
		return m.Variables[v].Name
	})
}

func showConstraints(m *bytecode.Model, l bytecode.Level) string {
	var texts []string
	for _, c := range l.Constraints {
		text := show(m, c.Poly)
		if c.Equality {
			text += " = 0"
		}
		if c.Label != "" {
			text = fmt.Sprintf("%s/%d: %s", c.Label, c.Element, text)
		}
		texts = append(texts, text)
	}
	return strings.Join(texts, "; ")
}

// meaning writes all of a model but its positions and its comment.
func meaning(m *bytecode.Model) string {
	text := fmt.Sprintln(m.Variables)
	for _, p := range m.Parameters {
		text += fmt.Sprintln(p.Name, p.Shape, p.Default)
	}
	for _, l := range []bytecode.Level{m.Upper, m.Lower} {
		text += fmt.Sprintln(l.Maximize, show(m, l.Objective), "subject to", showConstraints(m, l))
	}
	for _, row := range m.Supplied {
		text += fmt.Sprintln(row.Constraint, row.Entries)
	}
	return text
}

const declarations = `
const A = [[1, 2, 0], [0, 1, 1]]
const n = len(A[1])
param p = [5, 6]
def twice(x) = 2*x
def shifted(a) = a + x
def ordered(v) {
  let last = len(v)
  v[i] <= v[i + 1] for i in 1..last - 1
}
upper {
  var x; var v[n]
`

func TestExpressions(t *testing.T) {
	for source, want := range map[string]string{
		"-x^2":                                    "-x^2",
		"1/2*x":                                   "1/2*x",
		"2^3^2":                                   "512",
		"8/4/2 - 3 - 1":                           "-3",
		"x*-2 - -x + +1":                          "-x + 1",
		"(x + 1)^2 - x^0 + 0^0":                   "x^2 + 2*x + 1",
		"0.1 + .5 + 1e-3 + 2. + 1.5E+1":           "17601/1000",
		"010 + 0.0000000000000000000001":          "100000000000000000000001/10000000000000000000000",
		"1e400*x/1e400":                           "x",
		"x/(x - x + 2)":                           "1/2*x",
		"(A*v)[2]":                                "v[2] + v[3]",
		"A[1][2] + A[2, 3]":                       "3",
		"sum(A[1..2, 2]) + len(A)":                "5",
		"sum((2*A - 1)[1])":                       "3",
		"sum(1 - v/2)":                            "-1/2*v[1] - 1/2*v[2] - 1/2*v[3] + 3",
		"prod(v[2..n])":                           "v[2]*v[3]",
		"sum(v[3..2]) + prod(v[3..2])":            "1",
		"prod(x - i for i in -1..1)":              "x^3 - x",
		"sum(i*j for i in 1..3, j in 1..i)":       "25",
		"sum(i for i in 1..2 for i in 1..i)":      "4",
		"sum(sum(row) for row in A)":              "5",
		"sum(A[i]*x for i in 1..2)[2]":            "3*x",
		"sum(x for x in [1, 2]) + x":              "x + 3",
		"[i^2 for i in 1..n][3]":                  "9",
		"twice(twice(v[1]))":                      "4*v[1]",
		"sum(shifted(x) for x in 1..1)":           "x + 1",
		"dot(p, v[1..2])":                         "v[1]*p0 + v[2]*p1",
		"dot(2, v[1..2]) + dot(p, 1) + dot(x, 3)": "3*x + 2*v[1] + 2*v[2] + p0 + p1",
		"sumsq(v[1..2] - 1)":                      "v[1]^2 + v[2]^2 - 2*v[1] - 2*v[2] + 2",
		"sumsq(i*x for i in 1..2)":                "5*x^2",
		"quad(v[1..2], [[1, 2], [3, 4]])":         "v[1]^2 + 5*v[1]*v[2] + 4*v[2]^2",
	} {
		m := mustExpand(t, declarations+"minimize "+source+"}", nil)
		if got := show(m, m.Upper.Objective); got != want {
			t.Errorf("%s = %s, want %s", source, got, want)
		}
	}
}

func TestConstraints(t *testing.T) {
	for source, want := range map[string]string{
		"x >= 1; 1 <= x; x == 1":                           "x - 1; x - 1; x - 1 = 0",
		"c: x <= 1":                                        "c/0: -x + 1",
		"c: v[1..1] <= 1":                                  "c/1: -v[1] + 1",
		"c: x >= i for i in 1..1":                          "c/1: x - 1",
		"c: 2 >= x >= 1":                                   "c/1: -x + 2; c/2: x - 1",
		"0 <= v[1..2] <= p":                                "v[1]; -v[1] + p0; v[2]; -v[2] + p1",
		"x >= 1; var w[2] in [0, [x, 2]]":                  "x - 1; w[1]; x - w[1]; w[2]; -w[2] + 2",
		"x <= A[1..2, 1..1]":                               "-x + 1; -x",
		"x >= i for i in 1..0":                             "",
		"c: ordered(v)":                                    "c/1: -v[1] + v[2]; c/2: -v[2] + v[3]",
		"box(v[i], 0, i) for i in 1..2":                    "v[1]; -v[1] + 1; v[2]; -v[2] + 2",
		"slab(v[1..2], [[1, -1]], 0, x)":                   "v[1] - v[2]; x - v[1] + v[2]",
		"simplex(v[1..2], 1, x)":                           "v[1] - 1; v[2] - 1; x - v[1] - v[2]",
		"weighted_simplex(v[1..2], [2, 3], 0, 1)":          "v[1]; v[2]; -2*v[1] - 3*v[2] + 1",
		"c: ball(v[1..2], [1, 0], x)":                      "c/0: x^2 - v[1]^2 - v[2]^2 + 2*v[1] - 1",
		"annulus(v[1..2], 0, 1, 2)":                        "v[1]^2 + v[2]^2 - 1; -v[1]^2 - v[2]^2 + 4",
		"lower: x >= 0; max: x <= 1":                       "lower/0: x; max/0: -x + 1",
		"const min = 1; min <= x; min - x <= 0":            "x - 1; x - 1",
		"def dot(a, b) = 7; dot(1, 1) >= quad([x], [[1]])": "-x^2 + 7",
	} {
		m := mustExpand(t, declarations+"minimize x\n"+source+"}", nil)
		if got := showConstraints(m, m.Upper); got != want {
			t.Errorf("%s gives %s, want %s", source, got, want)
		}
	}
}

func TestTables(t *testing.T) {
	m := mustExpand(t, `# A title.
#
# More.

# Not part of it.
param d = 1/3
param Q = [[1, 2], [3, 4]]
lower {
  var y[2] >= 0
  maximize quad(y, Q)
  need: sum(y) == d
  cap: box(y[1], x, 5)
  unused: y[2] <= 9
}
upper {
  var x
  minimize dual(cap)[2] + dual(need) + x*dual(need)
}`, nil)
	at := func(line, column int) bytecode.Position { return bytecode.Position{Line: line, Column: column} }
	for name, c := range map[string][2]any{
		"comment": {m.Comment, "A title.\n\nMore."},
		"symbols": {m.Symbols, []bytecode.Symbol{
			{Name: "x", Len: 1, Position: at(16, 7)},
			{Name: "y", First: 1, Len: 2, Vector: true, Position: at(9, 7)},
		}},
		"parameters": {m.Parameters, []bytecode.Parameter{
			{Name: "d", Default: []poly.Rat{poly.Frac(1, 3)}, Position: at(6, 7)},
			{Name: "Q", Shape: []int{2, 2}, First: 1, Default: []poly.Rat{poly.Int(1), poly.Int(2), poly.Int(3), poly.Int(4)}, Position: at(7, 7)},
		}},
		"variables": {m.Variables, []bytecode.Variable{
			{Name: "x", Role: bytecode.Leader},
			{Name: "y[1]", Role: bytecode.Follower},
			{Name: "y[2]", Role: bytecode.Follower},
			{Name: "dual(cap)[1]", Role: bytecode.Dual, Prices: 3},
			{Name: "dual(cap)[2]", Role: bytecode.Dual, Prices: 4},
			{Name: "dual(need)", Role: bytecode.Dual, Prices: 2},
		}},
		"senses":              {[]bool{m.Upper.Maximize, m.Lower.Maximize}, []bool{false, true}},
		"objective":           {show(m, m.Upper.Objective), "x*dual(need) + dual(cap)[2] + dual(need)"},
		"a family's position": {m.Lower.Constraints[3].Position, at(12, 8)},
	} {
		if !reflect.DeepEqual(c[0], c[1]) {
			t.Errorf("%s: got %v, want %v", name, c[0], c[1])
		}
	}
}

func TestImports(t *testing.T) {
	m := mustExpand(t, `import "data/costs.blv"
		import "data/base.blv"
		def sumsq(v) = 0
		upper { var x; minimize cost(x) + base + sumsq(x) }`, files{
		"data/costs.blv": `import "base.blv"; def cost(v) = base*sumsq(v)`,
		"data/base.blv":  "const base = 3",
	})
	if got, want := show(m, m.Upper.Objective), "3*x^2 + 3"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
