package template

import (
	"math"
	"testing"

	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

var (
	x, parameter = poly.Var(0), poly.Var(bytecode.FirstParameter)
	slot, rival  = poly.Var(bytecode.FirstSlot), poly.Var(bytecode.FirstRival + 1)
	one          = poly.Const(poly.Int(1))
)

// fill returns the slot's value in q = slot·x, at the parameter 2.
func fill(s bytecode.Slot, atX, atRival int64, guards ...poly.Poly) (poly.Rat, bool) {
	p := &bytecode.Problem{
		Variables: []bytecode.Variable{{}, {Role: bytecode.Follower}},
		Groups:    []bytecode.Group{{Variables: []int{1}}},
		Extension: bytecode.Extension{Kinds: []string{"box"}, Slots: []bytecode.Slot{s}, Q: []poly.Poly{slot.Mul(x)}, Guards: guards},
	}
	at := func(n int64) func(int) poly.Rat { return func(int) poly.Rat { return poly.Int(n) } }
	q, holds := Of(p)[0].Fill(Values{Parameters: []poly.Rat{poly.Int(2)}, Point: at(atX), Rival: at(atRival)})
	return q[1].Coefficient(poly.Power(0, 1)), holds
}

func TestASlotIsExactClampedOrItsDefault(t *testing.T) {
	share := bytecode.Slot{Numerator: rival, Denominator: x.Mul(parameter), Root: 1, Default: poly.Frac(1, 2), Lo: new(poly.Int(0)), Hi: new(poly.Int(1))}
	for at, want := range map[[2]int64]string{{1_000_003, 7}: "7/2000006", {1, 5}: "1", {1, -5}: "0", {0, 5}: "1/2"} {
		if got, holds := fill(share, at[0], at[1]); !holds || got.String() != want {
			t.Errorf("at %v: got %v, want %s", at, got, want)
		}
	}
}

func TestARootIsRoundedToTheSideThatItsGuardAllows(t *testing.T) {
	root, excess := bytecode.Slot{Numerator: rival, Denominator: one, Root: 2}, slot.Pow(2).Sub(poly.Const(poly.Int(2)))
	for _, sign := range []int64{1, -1} {
		got, holds := fill(root, 1, 2, excess.Scale(poly.Int(sign)))
		if !holds || got.Pow(2).Cmp(poly.Int(2)) != int(sign) || math.Abs(got.Float()-math.Sqrt2) > 1e-13 {
			t.Errorf("with sign %d: got %v", sign, got)
		}
	}
	if _, holds := fill(root, 1, 2, excess, excess.Neg()); holds {
		t.Error("the root of 2 is taken for a fraction")
	}
	if got, _ := fill(root, 1, 49); got.String() != "7" {
		t.Errorf("the root of 49 is %v", got)
	}
}
