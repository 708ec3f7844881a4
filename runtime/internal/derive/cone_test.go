package derive_test

import (
	"testing"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/derive"
	"github.com/blv-lang/blv/runtime/internal/infertest"
	"github.com/blv-lang/blv/runtime/internal/statement"
)

const cones = `upper { var a, b; minimize a }
lower { var s >= 0, r >= 0, u; minimize 2*s - r
  2*s^2 >= 2*a^2 + 2*(b - 1)^2
  r^2 >= a^2 + 1
  u^2 >= a^2 - b^2
  u^2 <= 1 }`

func TestAConeHasTangents(t *testing.T) {
	m := infertest.New(t, cones)
	cone := derive.ConeOf(m.Given("2*s^2 - 2*a^2 - 2*(b - 1)^2"))
	at := func(a, b int64) func(poly.Poly) poly.Rat { return statement.Point{poly.Int(a), poly.Int(b)}.Value }
	m.Recheck(m.Expect(cone.Tangent(m.Given("s"), at(3, -3), 40), "s - 3*a/5 + 4*(b - 1)/5 >= 0"))
	m.Recheck(m.Expect(cone.Tangent(m.Given("s"), at(1, 2), 4), "s - 11*a/16 - 11*(b - 1)/16 >= 0"))
	if cone.Tangent(m.Given("r"), at(3, -3), 40) != nil {
		t.Error("the sign of another variable gave a tangent")
	}
	for _, other := range []string{"u^2 - a^2 + b^2", "1 - u^2", "s"} {
		if derive.ConeOf(m.Given(other)) != nil {
			t.Errorf("%s is taken for a cone", other)
		}
	}
}

func TestAConeIsTightOnlyIfItsApexCosts(t *testing.T) {
	m := infertest.New(t, cones)
	m.Recheck(m.Expect(derive.ConeOf(m.Given("2*s^2 - 2*a^2 - 2*(b - 1)^2")).Tight(0), "2*a^2 + 2*(b - 1)^2 - 2*s^2 >= 0"))
	if derive.ConeOf(m.Given("r^2 - a^2 - 1")).Tight(0) != nil {
		t.Error("a cone is tight though the follower gains by its apex")
	}
}
