package rival_test

import (
	"math"
	"testing"

	"github.com/blv-lang/blv/runtime/internal/columns/domain"
	"github.com/blv-lang/blv/runtime/internal/columns/form"
	"github.com/blv-lang/blv/runtime/internal/columns/rival"
	"github.com/blv-lang/blv/runtime/internal/infertest"
)

func follower(t *testing.T, source string, point ...float64) (*infertest.Model, *rival.Follower, *domain.Domain, []float64) {
	m := infertest.New(t, source)
	p := form.Of(m.Theory)
	d, x := domain.New(domain.NewNetwork(&p.Form)), make([]float64, len(p.Box))
	d.Start()
	copy(x, point)
	p.Complete(x)
	return m, rival.New(p, &p.Discrete[0]), d, x
}

func TestInterdictionCut(t *testing.T) {
	m, f, _, x := follower(t, `
upper {
  var x[3] binary
  minimize dot([10, 7, 6], y)
}
lower {
  var y[3] binary
  maximize dot([10, 7, 6], y)
  dot([6, 5, 5], y) <= 10
  x + y <= 1
}`, 0, 0.25, 0)
	row := f.Interdiction(x, f.Weighed(t.Context(), x, 100))
	m.Recheck(m.Expect(row.Fact(), "10*y[1] + 7*y[2] + 6*y[3] - 7*(1 - x[2]) - 6*(1 - x[3]) >= 0"))
	if value, _ := row.At(x); math.Abs(value+11.25) > 1e-9 {
		t.Errorf("the row is %v at the point", value)
	}
}

func TestAMoveIsBlockedOnlyByWhatItStrains(t *testing.T) {
	m, f, d, x := follower(t, "upper {\nvar x integer in [0, 5]\nmaximize y\n}\nlower {\nvar y integer in [0, 9]\nminimize y\nx + y <= 9\n}", 1, 4)
	if move := f.Move(d, x, 2); move == nil || move.Open(d, x) != 1 || f.Interdicted() {
		t.Fatalf("the move is %+v", move)
	}
	if x[m.Var("y")] = 0; f.Move(d, x, 2) != nil {
		t.Error("a best reply has a move that gains")
	}
}
