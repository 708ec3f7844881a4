package emit_test

import (
	"fmt"
	"testing"

	"github.com/blv-lang/blv/compiler/internal/emit"
	"github.com/blv-lang/blv/compiler/internal/fixture"
	"github.com/blv-lang/blv/runtime/bytecode"
)

func TestAnImpliedRowDoesNotRaiseTheOrder(t *testing.T) {
	row := bytecode.Instruction{Op: bytecode.OpIdeal, Poly: fixture.Poly(t, "x[1]^3*y[1]^2 - p"), Origin: bytecode.FromStationarity, Index: 2}
	rows := []bytecode.Instruction{row, row}
	for implied, want := range map[bool]string{false: "3 [1] 1 [0]", true: "1 [-3] 1 [0]"} {
		p := fixture.Follower(t, "y[1] >= 0")
		emit.Routines(&p.Problem, emit.Conditions{Relaxed: rows, Check: rows, Implied: implied})
		degrees := func(r bytecode.Routine) (found []int) {
			for _, in := range r.Code {
				if in.Origin == bytecode.FromStationarity {
					found = append(found, in.Degree)
				}
			}
			return found
		}
		// The repeat is dropped, and with x fixed the row is quadratic.
		if got := fmt.Sprint(p.Relaxed.Order, degrees(p.Relaxed), p.Check.Order, degrees(p.Check)); got != want {
			t.Errorf("implied is %t: got the orders and degrees %s, want %s", implied, got, want)
		}
	}
}
