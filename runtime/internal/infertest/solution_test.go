package infertest_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/infer"
	"github.com/blv-lang/blv/runtime/internal/infertest"
)

type complaints []string

func (c *complaints) Errorf(format string, args ...any) {
	*c = append(*c, fmt.Sprintf(format, args...))
}

// The rules are sound, so each case watches a point whose y is no best reply, and which they rightly cut off.
func TestTheStepThatCutsOffThePointIsNamed(t *testing.T) {
	base := infertest.New(t, "upper {\n var x in [0, 1]\n minimize x\n}\nlower {\n var y in [0, 2]\n minimize y\n}")
	// cutIn proves y ≤ 0 in the case of a premise.
	cutIn := func(m *infertest.Model, premise *infer.Fact) { m.Exchange(0, infer.Reply{1: {}}, premise) }
	for name, c := range map[string]struct {
		steps func(*infertest.Model)
		want  string
	}{
		"a cut": {func(m *infertest.Model) { cutIn(m, m.Constraint(0)); cutIn(m, m.Constraint(0)) }, `"exchange", called by`},
		"its case": {func(m *infertest.Model) {
			_, rest := m.Split(nil, m.Poly("x - 1"))
			cutIn(m, rest)
		}, "with -y >= 0: its left side is -1 there\n\tfrom -x + 1 >= 0"},
		"another case": {func(m *infertest.Model) {
			above, _ := m.Split(nil, m.Poly("x - 1"))
			inner, _ := m.Split(above.Case(), m.Poly("1"))
			cutIn(m, inner)
		}, ""},
		"an assumption that it meets": {func(m *infertest.Model) { cutIn(m, m.Assume(m.Poly("x - 1"))) }, "exchange"},
		"an assumption that it fails": {func(m *infertest.Model) { cutIn(m, m.Assume(m.Poly("x - 2"))) }, ""},
		"a defined variable": {func(m *infertest.Model) {
			m.Define(m.Poly("x + y"))
			above, _ := m.Split(nil, m.Poly("v2 - 1"))
			cutIn(m, above)
		}, "solution_test.go"},
		"a linear root": {func(m *infertest.Model) {
			m.Frame(nil).Implicit([]poly.Poly{poly.Var(infer.Unknown).Sub(m.Poly("x"))}, []float64{2}, m.Box())
			above, _ := m.Split(nil, m.Poly("v2"))
			cutIn(m, above)
		}, "exchange"},
		"a root that it cannot find": {func(m *infertest.Model) {
			m.Frame(nil).Implicit([]poly.Poly{poly.Var(infer.Unknown).Pow(3).Sub(m.Poly("2*x"))}, []float64{2}, m.Box())
			above, below := m.Split(nil, m.Poly("v2"))
			cutIn(m, above)
			cutIn(m, below)
		}, ""},
		"no multipliers": {func(m *infertest.Model) { m.Stationary(0, []int{1}, nil) }, "can take no value"},
	} {
		var got complaints
		c.steps(base.Watching(infertest.At(&got, base.Point("1", "1"))))
		if len(got) != min(len(c.want), 1) || !strings.Contains(strings.Join(got, ""), c.want) {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}

func TestPartsAreWatchedAndNestedProblemsAreNot(t *testing.T) {
	base := infertest.New(t, "upper {\n var x\n minimize x\n}\nlower {\n var y >= 1\n minimize y\n}")
	var got complaints
	m := base.Watching(infertest.At(&got, base.Point("1", "0")))
	parts, _ := m.Statement().Parts(m.Statement().Components())
	m.On(parts[1])
	m.On(m.Statement().Replies(0, m.Point("0", "0"))[0])
	if len(got) != 2 {
		t.Errorf("got %q, want a complaint from the whole and one from its part", got)
	}
}
