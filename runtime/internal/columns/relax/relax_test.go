package relax_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/columns/domain"
	"github.com/blv-lang/blv/runtime/internal/columns/form"
	"github.com/blv-lang/blv/runtime/internal/columns/relax"
	"github.com/blv-lang/blv/runtime/internal/infertest"
	"github.com/blv-lang/blv/runtime/internal/simplex"
)

func TestEverySolveIsProvedWhateverBoundsAreMissing(t *testing.T) {
	counts := map[simplex.Status]int{}
	for seed := range uint64(150) {
		random := rand.New(rand.NewPCG(seed, 2))
		linear := func() string {
			return fmt.Sprintf("dot([%.4f, %.4f, %.4f], x)", random.NormFloat64(), random.NormFloat64(), random.NormFloat64())
		}
		source := fmt.Sprintf("upper {\nvar x[3] %s\nminimize %s\n", [...]string{"", ">= 0", "in [-9, 9]"}[seed%3], linear())
		for range 7 {
			source += fmt.Sprintf("%s <= %.2f\n", linear(), random.NormFloat64()+0.7)
		}
		m := infertest.New(t, source+"}")
		p := form.Of(m.Theory)
		d := domain.New(domain.NewNetwork(&p.Form))
		d.Start()
		r := relax.New(d)
		switch r.Solve(t.Context(), relax.Unlimited) {
		case simplex.Optimal:
			f := r.Prove(relax.ClaimOn(p.Goal, poly.FromFloat(r.Value()-1e-8)), r.LP.Duals())
			if f == nil || math.Abs(f.End().Float()-r.Value()) > 1e-8 {
				t.Fatalf("seed %d: the value is %v, and the proof is %s", seed, r.Value(), infertest.Show(f))
			}
			m.Recheck(f)
		case simplex.Infeasible:
			if !r.Refute().IsFalse() {
				t.Fatalf("seed %d: no contradiction is proved", seed)
			}
		default:
		}
		counts[r.Status]++
	}
	if counts[simplex.Optimal] < 30 || counts[simplex.Infeasible] < 30 {
		t.Errorf("the programs are too much alike: %v", counts)
	}
}
