package flows

import (
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/blv-lang/blv/runtime/internal/infer"
	"github.com/blv-lang/blv/runtime/internal/infertest"
)

// Arcs 3 and 4 make a cycle.
const bridge = `
upper {
  var x[6] in [0, 1]
  minimize y[1] + y[2]
  sum(x) <= 1
}
lower {
  var y[6] >= 0
  maximize y[1] + y[2]
  y[1] + y[4] == y[3] + y[5]
  y[2] + y[3] == y[4] + y[6]
  y <= 5 - 4*x
}`

func TestAnyFlowGivesACut(t *testing.T) {
	for seed := range uint64(40) {
		r, m := rand.New(rand.NewPCG(seed, 1)), infertest.New(t, bridge)
		n, flow, box := Of(m.Statement()), make([]float64, 6), make(infer.Box, 12)
		for i := range flow {
			flow[i] = 7*r.Float64() - 0.5
		}
		for j := range m.Statement().Constraints {
			box.Tighten(m.Constraint(j))
		}
		cut := n.rounded(flow, n.ranges).cut(m.Theory, box)
		if cut == nil || cut.Poly().Degree() != 1 {
			t.Fatalf("the flow %v gives %s", flow, infertest.Show(cut))
		}
		m.Recheck(cut)
	}
}

func TestOtherModelsAreNoNetwork(t *testing.T) {
	for _, change := range [][2]string{
		{"minimize y[1] + y[2]", "minimize y[1]"}, {"minimize y[1] + y[2]", "maximize y[1] + y[2]"}, {"sum(x) <= 1", "y[3] <= 1"},
		{"== y[3] + y[5]", "== y[3] + y[5] + 1"}, {"== y[3] + y[5]", "== 2*y[3] + y[5]"}, {"5 - 4*x", "5 - 6*x"}, {"in [0, 1]", ">= 0"}, {"y[6] >= 0", "y[6]"},
	} {
		if Of(infertest.New(t, strings.Replace(bridge, change[0], change[1], 1)).Statement()) != nil {
			t.Errorf("a network is found with %q", change[1])
		}
	}
}
