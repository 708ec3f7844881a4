package expanded_test

import (
	"fmt"
	"testing"

	"github.com/blv-lang/blv/runtime/internal/infertest"
	"github.com/blv-lang/blv/runtime/proof/expanded"
)

func TestAModelKeepsItsOwnersAndBindsItsParameters(t *testing.T) {
	m := infertest.New(t, `param p = 3
upper {
  var x integer
  maximize p^2*x^2 + dual(need)
  subject to
    x <= p
    for all u {
      u^2 >= x
    }
}
lower {
  var y
  minimize y
  subject to
    need: y == x
}`)
	want := "{{true [{9/1 [0 0]} {1/1 [2]}]} [{x -1 true} {y 0 false} {dual(need) -1 false} {u -2 false}] " +
		"[{[{-1/1 [0]} {3/1 []}] false -1} {[{-1/1 [0]} {1/1 [1]}] true 0}] [{false [{1/1 [1]}]}] [{[3] [] [{[{1/1 [3 3]} {-1/1 [0]}] false -1}]}] [{2 1}]}"
	if got := fmt.Sprint(*expanded.Model(m.Source, m.Parameters)); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}
