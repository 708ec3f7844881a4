package exact_test

import (
	"math/rand/v2"
	"testing"

	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

func TestComposeIsSubstitution(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	draw := func(degree int) (p poly.Poly) {
		for range random.IntN(5) {
			term := poly.Const(poly.Frac(random.Int64N(9)-4, 1+random.Int64N(6)))
			for range random.IntN(degree + 1) {
				term = term.Mul(poly.Var(random.IntN(4)))
			}
			p = p.Add(term)
		}
		return p
	}
	for range 500 {
		p, images := draw(4), map[int]poly.Poly{0: draw(1), 2: draw(1), 3: draw(2)}
		if got, want := exact.Compose(p, images), p.Substitute(images); !got.Equal(want) {
			t.Fatalf("%v under %v: got %v, want %v", p, images, got, want)
		}
	}
}
