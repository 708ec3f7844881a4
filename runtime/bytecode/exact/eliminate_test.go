package exact_test

import (
	"testing"

	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

func TestEliminateLeavesNoPivotInAnImage(t *testing.T) {
	a, b, c, free := poly.Var(0), poly.Var(1), poly.Var(2), poly.Var(3)
	equations := []poly.Poly{a.Sub(b.Scale(poly.Int(2))), b.Add(c).Sub(free.Pow(2)), a.Add(c.Scale(poly.Int(2))).Sub(free.Pow(2).Scale(poly.Int(2)))}
	images := exact.Eliminate(equations, func(row poly.Poly) int {
		if row.IsZero() { // the last equation follows from the others
			return exact.None
		}
		return row.Variables()[0]
	}, poly.Poly.Substitute)
	if len(images) != 2 {
		t.Errorf("got %v", images)
	}
	for _, p := range equations {
		if rest := p.Substitute(images); !rest.IsZero() {
			t.Errorf("%v leaves %v", p, rest)
		}
	}
}
