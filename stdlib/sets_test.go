package stdlib_test

import (
	"slices"
	"testing"

	"github.com/blv-lang/blv/runtime/bytecode"
)

func TestSetsGetTheirClosedFormExtension(t *testing.T) {
	for set, want := range map[string]string{
		"box(y, -x, [x[2], 4])":                     "box",
		"slab(y, [[1, -1], [1, 2]], -x, x[1]^2)":    "slab",
		"slab(y, [[1, 3]], -1, x[1])":               "slab",
		"simplex(y, -x, x[1] + 1)":                  "simplex",
		"weighted_simplex(y, [2, 3], -x, x[2] + 1)": "weighted simplex",
		"ball(y, x, 1)":                             "ball",
		"ball(y, [x[2], 0], x[1])":                  "ball",
		"annulus(y, x, x[1], x[1] + x[2])":          "annulus",
	} {
		t.Run(set, func(t *testing.T) {
			program := compile(t, `
				upper { var x[2] in [1, 2]; minimize sum(x)*sum(y) }
				lower { var y[2]; minimize x[1]*y[1]^3 - x[2]*prod(y); `+set+` }`, nil)
			for _, problem := range append([]bytecode.Problem{*program.Article}, program.Parts...) {
				if e := problem.Extension; len(e.Unproved) > 0 || !slices.Equal(slices.Compact(e.Kinds), []string{want}) {
					t.Errorf("got %q with constraints %v unproved, want %q", e.Kinds, e.Unproved, want)
				}
			}
		})
	}
}
