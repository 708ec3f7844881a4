package stdlib_test

import (
	"strings"
	"testing"

	"github.com/blv-lang/blv/compiler"
	"github.com/blv-lang/blv/stdlib"
)

func network(constraint string) string {
	return `const from = ["a", "a", "b"]; const to = ["b", "c", "c"]
		upper { var flow[3] >= 0; minimize dot([1, 5, 2], flow); flow[1] <= 3; ` + constraint + ` }`
}

func TestNetworks(t *testing.T) {
	for constraint, want := range map[string][]float64{
		`route(flow, from, to, "a", "c", 4)`:                          {3, 1, 3},
		`route(flow, from, to, "b", "b", 4)`:                          {0, 0, 0},
		`flow_balance(flow, from, to, unique(from, to), [5, -1, -4])`: {3, 2, 2},
	} {
		checkValues(t, solve(t, compile(t, network(constraint), nil), nil).Variables, values{"flow": want})
	}
}

func TestNetworksShowMistakes(t *testing.T) {
	for constraint, want := range map[string]string{
		`route(flow, from, to, "A", "C", 4)`:               "this constraint has no variable and is false",
		`route(flow, from[1..2], to, "a", "c", 4)`:         "in route: index 3 is out of range",
		`flow_balance(flow, from, to, ["a"], [5, -1, -4])`: "in flow_balance: index 2 is out of range",
	} {
		warnings, err := compiler.Check(t.Context(), "model.blv", []byte(network(constraint)), importing(nil))
		if err == nil {
			err = warnings
		}
		if !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", constraint, err, want)
		}
	}
}

func TestAnExampleReadsItsOwnFiles(t *testing.T) {
	example, _ := stdlib.Lookup("toll_network")
	files := map[string]string{}
	for name, content := range example.Files() {
		files[name] = strings.Replace(string(content), "Castle,Market,40", "Castle,Market,10", 1)
	}
	checkNear(t, "the revenue", solve(t, compile(t, files["toll_network.blv"], files), nil).Objective, 180, valueTolerance)
}
