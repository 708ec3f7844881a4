package uncouple_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/blv-lang/blv/compiler/internal/algebra"
	"github.com/blv-lang/blv/compiler/internal/fixture"
	"github.com/blv-lang/blv/compiler/internal/uncouple"
	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

func TestChangesOfVariables(t *testing.T) {
	const apart = "(y[1] + y[2] - x[1])^2 + (y[1] - y[2] - x[2])^2"
	for _, c := range []struct{ lower, want string }{
		{"var y[2]; minimize " + apart, "x[1]; x[2]; y[1] + y[2]; y[1] - y[2]"},
		{"var y[2] integer; minimize " + apart, "x[1]; x[2]; y[1]; y[2]"},
		{"var y[2] >= 0; minimize " + apart, "x[1]; x[2]; y[1]; y[2]"},
		{"var y[2]; minimize (y[1] - y[2])^4 + prod(x)*y[2] + prod(y)", "x[1]; x[2]; y[1] - y[2]; y[2]"}, // along a valley
	} {
		p := fixture.Of(t, "upper { var x[2] in [0, 1]; minimize sumsq(x) - y[1] }; lower { "+c.lower+" }")
		changed := uncouple.Problems(t.Context(), []bytecode.Problem{p.Problem}, algebra.Fresh(p.Model))[0]
		got := strings.Split(p.Format(changed.Definitions...), "; ")
		if slices.Sort(got); strings.Join(got, "; ") != c.want {
			t.Errorf("%s: got the variables %q, want %s", c.lower, got, c.want)
		}
		definitions := map[int]poly.Poly{}
		for v, definition := range changed.Definitions {
			definitions[v] = definition
		}
		if !changed.Lower.Objective.Substitute(definitions).Equal(p.Lower.Objective) {
			t.Errorf("%s: f is another", c.lower)
		}
	}
}
