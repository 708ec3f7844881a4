package runtime_test

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/blv-lang/blv/runtime"
)

var (
	randomModels = flag.Int("models", 150, "how many random models to check against the oracle")
	firstSeed    = flag.Int("seed", 0, "the seed of the first random model")
)

func TestRandomModelsAgreeWithBruteForceInAnyUnits(t *testing.T) {
	for seed := *firstSeed; seed < *firstSeed+*randomModels; seed++ {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			random := rand.New(rand.NewPCG(uint64(seed), 1))
			m := newRandomModel(random)
			known := m.bruteForce()
			plain := m.checkSolution(t, disguise{scale: point{1, 1, 1, 1}}, known)
			disguised := m.checkSolution(t, newDisguise(random), known)
			if plain.Status != disguised.Status || math.Abs(plain.Objective-disguised.Objective) > 1e-4 {
				t.Errorf("%s at %v became %s at %v in other units", plain.Status, plain.Objective, disguised.Status, disguised.Objective)
			}
		})
	}
}

// checkSolution holds a result to its claims: no feasible point is past its bound, and its own point is feasible.
func (m randomModel) checkSolution(t *testing.T, d disguise, known reply) *runtime.Result {
	t.Helper()
	source := m.source(d)
	result := solve(t, source, runtime.Options{Threads: 1})
	fail := func(format string, values ...any) {
		t.Helper()
		t.Errorf("%s\n%s", fmt.Sprintf(format, values...), source)
	}
	oracleError := 1e-4 * math.Pow(10, float64(m.followers-1))
	switch {
	case result.Status == runtime.Infeasible && !math.IsInf(known.cost, 1):
		fail("WRONG: infeasible, but %v is feasible", known.point)
	case result.Bound > known.cost+oracleError:
		fail("WRONG: the bound is %v, but %v gives %v", result.Bound, known.point, known.cost)
	case result.Status != runtime.Optimal && result.Status != runtime.Infeasible:
		fail("OPEN: %s at %v, bound %v: %s", result.Status, result.Objective, result.Bound, result.Reason)
	}
	if len(result.Variables) == 0 {
		return result
	}
	var w point
	for _, value := range result.Variables {
		v := slices.Index(randomNames[:], value.Name)
		w[v] = d.scale[v]*value.Elements[0] + d.shift[v]
	}
	if !meets(m.upper, w, 1e-9) || !meets(m.lower, w, 1e-9) || math.Abs(m.upperCost.at(w)-result.Objective) > 1e-9 {
		fail("WRONG: %v is not feasible with objective %v", w, result.Objective)
	}
	if rival := m.bestReply(w, -1e-11); rival.cost < m.cost.at(w)-1e-6 {
		fail("WRONG: the follower prefers %v to %v", rival.point, w)
	}
	return result
}
