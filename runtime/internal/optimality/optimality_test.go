package optimality_test

import (
	"fmt"
	"testing"

	"github.com/blv-lang/blv/runtime/internal/infertest"
	"github.com/blv-lang/blv/runtime/internal/optimality"
)

// At x = 0 the follower's set for c is one point, where there are no KKT multipliers.
const source = `upper {
  var x in [0, 1]
  minimize x
}
lower {
  var a
  var b
  var c
  var d
  var k integer
  minimize a + b + c + d^2 + k
  subject to
    a + k >= 0
    a - b == x^2
    c^2 <= x
    k >= 0
}`

func TestGroupsShareNoConstraint(t *testing.T) {
	got := fmt.Sprint(optimality.Groups(infertest.New(t, source).Statement()))
	if want := "[{0 [1 2] [2 3] [] []} {0 [3] [4] [4] []} {0 [4] [] [] []}]"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestTheConditionsHoldAtBestReplies(t *testing.T) {
	base := infertest.New(t, source)
	for _, point := range [][]string{{"0", "0", "0", "0", "0", "0"}, {"1/4", "0", "-1/16", "-1/2", "0", "0"}} {
		solution := infertest.At(t, base.Point(point...))
		m := base.Watching(solution)
		before := solution.Checked()
		c := optimality.Of(m.Theory, optimality.Groups(m.Statement()))
		if len(c.Rows) != 5 || len(c.Leading) != 1 || len(c.Multipliers) != 3 || solution.Checked()-before != 9 {
			t.Errorf("got %d rows and %d multipliers, and %d facts were checked", len(c.Rows), len(c.Multipliers), solution.Checked()-before)
		}
		for _, row := range c.Rows {
			m.Recheck(row)
		}
	}
}

func TestAPricedStatementUsesItsOwnMultipliers(t *testing.T) {
	m := infertest.New(t, "upper {\n var x\n minimize dual(need)\n}\nlower {\n var y\n var w\n minimize x*y\n subject to\n need: y >= 1\n w == y\n}")
	c := optimality.Of(m.Theory, optimality.Groups(m.Statement()))
	if len(c.Rows) > 0 || m.Variables() != len(m.Statement().Variables) || c.Multipliers[1].Sign != nil {
		t.Error("conditions were derived again, or an equality's multiplier has a sign")
	}
	m.Expect(c.Multipliers[0].Product, "v3*(y - 1) = 0")
}

func TestANestedProblemHasNoConditionsUntilAttained(t *testing.T) {
	m := infertest.New(t, "upper {\n var x\n minimize x\n}\nlower {\n var y in [0, 1]\n minimize y\n}")
	n := m.On(m.Statement().Replies(0, m.Point("0", "0"))[0])
	groups := optimality.Groups(n.Statement())
	before := optimality.Of(n.Theory, groups)
	n.Attained(n.Box())
	if after := optimality.Of(n.Theory, groups); len(before.Rows) != 0 || len(after.Rows) != 1 {
		t.Errorf("got %d rows before and %d after", len(before.Rows), len(after.Rows))
	}
}
