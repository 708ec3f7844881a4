package columns_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/blv-lang/blv/runtime/internal/columns/flows"
	"github.com/blv-lang/blv/runtime/internal/infertest"
)

// road is an arc whose capacity the leader can lower by cut, at a cost.
type road struct{ from, to, capacity, cut, cost int }

// roads is a network from node 0 to the last node.
type roads struct {
	nodes, budget int
	arcs          []road
}

func randomRoads(r *rand.Rand) roads {
	n := roads{nodes: 4 + r.IntN(3), budget: 1 + r.IntN(7)}
	for from := range n.nodes - 1 {
		for to := 1; to < n.nodes; to++ {
			if capacity := 2 + r.IntN(9); to == from+1 || (to != from && r.IntN(3) == 0) {
				n.arcs = append(n.arcs, road{from, to, capacity, capacity - r.IntN(2), 2 + r.IntN(3)})
			}
		}
	}
	return n
}

// source states the problem. If isCirculation, the flow's value is a variable, and every node has a balance.
func (n roads) source(kind string, isCirculation bool) string {
	net, costs, lower := make([]string, n.nodes), "0", ""
	for i, a := range n.arcs {
		net[a.from] += fmt.Sprintf(" + y[%d]", i+1)
		net[a.to] += fmt.Sprintf(" - y[%d]", i+1)
		costs += fmt.Sprintf(" + %d*x[%d]", a.cost, i+1)
		lower += fmt.Sprintf("  y[%d] <= %d - %d*x[%d]\n", i+1, a.capacity, a.cut, i+1)
	}
	for _, balance := range net[1 : n.nodes-1] {
		lower += "  0" + balance + " == 0\n"
	}
	value := "0" + net[0]
	if isCirculation {
		value, lower = "F", lower+"  var F >= 0\n  0"+net[0]+" == F\n  0"+net[n.nodes-1]+" == -F\n"
	}
	return strings.NewReplacer("VALUE", value, "ARCS", fmt.Sprint(len(n.arcs))).Replace(fmt.Sprintf(
		"upper {\n  var x[ARCS] %s\n  minimize VALUE\n  %s <= %d\n}\nlower {\n  var y[ARCS] >= 0\n  maximize VALUE\n%s}\n", kind, costs, n.budget, lower))
}

// optimum goes through every cut, and spends the budget on it as well as can be.
func (n roads) optimum(isBinary bool) float64 {
	var spend func(arcs []road, budget int) float64
	spend = func(arcs []road, budget int) (most float64) {
		for i, a := range arcs {
			rest := append(append([]road{}, arcs[:i]...), arcs[i+1:]...)
			if a.cost <= budget {
				most = max(most, float64(a.cut)+spend(rest, budget-a.cost))
			} else if !isBinary {
				most = max(most, float64(a.cut*budget)/float64(a.cost))
			}
		}
		return most
	}
	least := math.Inf(1)
	for near := 1; near < 1<<(n.nodes-1); near += 2 {
		var crossing []road
		capacity := 0
		for _, a := range n.arcs {
			if near>>a.from&1 == 1 && near>>a.to&1 == 0 {
				crossing, capacity = append(crossing, a), capacity+a.capacity
			}
		}
		least = min(least, float64(capacity)-spend(crossing, n.budget))
	}
	return least
}

func TestInterdictionAgreesWithEveryCut(t *testing.T) {
	for seed := range uint64(2 * *seeds) {
		n, isBinary := randomRoads(rand.New(rand.NewPCG(seed, 3))), seed%2 == 0
		source := n.source(map[bool]string{true: "binary", false: "in [0, 1]"}[isBinary], seed%4 < 2)
		expectFlows(t, source, n.optimum(isBinary))
	}
}

// expectFlows is expect, for a model that package flows must close by itself.
func expectFlows(t *testing.T, source string, want float64) {
	t.Helper()
	if flows.Of(infertest.New(t, source).Statement()) == nil {
		t.Fatalf("no network is found in\n%s", source)
	}
	for _, piece := range expect(t, source, want).Pieces {
		if strings.Contains(piece.Decision, "again") {
			t.Fatalf("the search on the network gave up on\n%s", source)
		}
	}
}

func TestInterdictionOfSharedCapacitiesWithCosts(t *testing.T) {
	// Two goods share a bridge, and each has a dear way round. With the bridge open the follower
	// gains 4·5 + 2·3 = 26. Closing it costs the leader 10, and leaves the follower 4·(5 - 2) = 12.
	expectFlows(t, `
upper {
  var x in [0, 1]
  minimize 10*x + 5*a + 3*b - 2*roundA - 3*roundB
}
lower {
  var a in [0, 4]
  var b in [0, 3]
  var overA >= 0
  var overB >= 0
  var roundA >= 0
  var roundB >= 0
  maximize 5*a + 3*b - 2*roundA - 3*roundB
  overA + roundA == a
  overB + roundB == b
  overA + overB <= 6 - 6*x
}`, 22)
}
