package follower_test

import (
	"context"
	"testing"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/engine"
	"github.com/blv-lang/blv/runtime/internal/follower"
	"github.com/blv-lang/blv/runtime/internal/infertest"
	"github.com/blv-lang/blv/runtime/internal/load"
	"github.com/blv-lang/blv/runtime/internal/tree"
)

func checkerOf(m *infertest.Model) *follower.Lower {
	settings := tree.Settings{Tolerance: engine.Tolerance(m.Statement(), 1e-6), MaxMemory: 1 << 30, Threads: 1}
	return engine.Job{Part: &load.Part{Statement: m.Statement()}, Settings: settings, Parts: 1}.Checker()
}

const tiltedWells = `upper { var x in [-1, 1]; minimize y }
	lower { var y in [-2, 2]; minimize (y^2 - 1)^2 + x*(y^3 - 3*y) + 1e9 }`

func TestTheDeeperWellIsAcceptedAndRefutesTheOther(t *testing.T) {
	m := infertest.New(t, tiltedWells)
	for _, x := range []string{"1/2", "1e-6", "1e-14"} {
		if v := checkerOf(m).Check(t.Context(), m.Point(x, "1"), nil); v.Accepted == nil || v.Accepted.Gains[0] > 1e-6 || len(v.Accepted.Caveats) > 0 {
			t.Errorf("at x = %s the best reply gets %+v", x, v)
		}
		if v := checkerOf(m).Check(t.Context(), m.Point(x, "-1"), nil); v.Accepted != nil || len(v.Rivals) != 1 || v.Rivals[0].Point[1].Sign() <= 0 {
			t.Errorf("at x = %s the shallow well gets %+v", x, v)
		}
	}
}

func TestBothSidesOfAnExactTieAreAccepted(t *testing.T) {
	m := infertest.New(t, tiltedWells)
	for _, y := range []string{"-1", "1"} {
		if v := checkerOf(m).Check(t.Context(), m.Point("0", y), nil); v.Accepted == nil {
			t.Errorf("y = %s gets %+v", y, v)
		}
	}
}

func TestACheckThatIsInterruptedOrInfeasibleAcceptsNothing(t *testing.T) {
	m := infertest.New(t, tiltedWells)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if checkerOf(m).Check(ctx, m.Point("1/2", "1"), nil).Accepted != nil {
		t.Error("an interrupted check passed")
	}
	if checkerOf(m).Check(t.Context(), m.Point("1 + 1e-8", "1"), nil).Accepted != nil {
		t.Error("a point outside the leader's bounds passed")
	}
}

func TestAFollowerWithNoMinimizerHasNoBestReply(t *testing.T) {
	m := infertest.New(t, "upper { var x; minimize x }\nlower { var y; minimize y^2 + x*y^3 }")
	if checkerOf(m).Check(t.Context(), m.Point("1e-3", "0"), nil).Accepted != nil {
		t.Error("a local minimizer passed")
	}
}

func TestMultipliersOnlyPropose(t *testing.T) {
	m := infertest.New(t, "upper { var x; minimize x }\nlower { var y; minimize (y - x)^2; y <= 1 }")
	multipliers := map[int]poly.Rat{0: poly.Int(4)}
	if v := checkerOf(m).Check(t.Context(), m.Point("3", "1"), multipliers); v.Accepted == nil || !v.Accepted.Exact {
		t.Errorf("a KKT point gets %+v", v)
	}
	if v := checkerOf(m).Check(t.Context(), m.Point("0", "1"), multipliers); v.Accepted != nil {
		t.Error("wrong multipliers passed a reply that is not best")
	}
}

func TestAForAllIsProvedOrGivesItsWorstCase(t *testing.T) {
	m := infertest.New(t, "upper { var x; minimize x; for all z in [0, 1] { x >= z - z^2 } }")
	if v := checkerOf(m).Check(t.Context(), m.Point("1/4", "0"), nil); v.Accepted == nil {
		t.Errorf("a tight point gets %+v", v)
	}
	v := checkerOf(m).Check(t.Context(), m.Point("1/4 - 1e-7", "0"), nil)
	if v.Accepted != nil || len(v.Rivals) != 1 || v.Rivals[0].Point.Value(m.Poly("x - v1 + v1^2")).Sign() >= 0 {
		t.Errorf("a point that fails by 1e-7 gets %+v", v)
	}
}
