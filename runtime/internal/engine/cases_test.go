package engine_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/blv-lang/blv/runtime"
)

func TestModelsWithClosedFormsAreProved(t *testing.T) {
	for _, c := range []struct {
		name, source string
		optimum      float64
	}{
		// The follower takes y = 2 up to x = √2, and y = 0 from there on.
		{"a rival with an irrational lifted value at a bound", `
			upper { var x in [0, 4]; minimize (x - 1)^2 + 4*y }
			lower { var y in [0, 2]; minimize x*y^1.5 - y^2 }`, 3 - 2*math.Sqrt2},
		{"a piece that is one point, with a cut to split on", `
			upper { var x in [0, 1]; minimize x + y }
			lower { var y in [-1, 1]; minimize -y^2 - y/2; y^2*(y - 1 + x) <= 0 }`, -0.5},
		{"a flat follower behind a change of variables", `
			upper { var x in [-1, 2]; minimize (x - 1)^2 + y + 2*z }
			lower { var y, z in [-5, 5]; minimize (y + z - x)^4 + (y - z)^2 }`, 9.0/16 + 3.0/8},
		// y = x + 1/2 or x - 1/2, and the leader gets the second.
		{"abs in a nonconvex follower", `
			upper { var x in [-1, 1]; minimize x^2 + y }
			lower { var y in [-3, 3]; minimize (y - x)^2 - abs(y - x) }`, -0.75},
		// The wells are at ±∛2, and the follower takes the one further from x.
		{"abs between two wells", `
			upper { var x in [-2, 2]; minimize (x - 1/3)^2 + 3*y }
			lower { var y in [-3, 3]; minimize y^4/4 - 2*abs(y - x) }`, -3 * math.Cbrt(2)},
		// The disc touches the line and the circle, so its centre is (1 + r, 0) and r = 1/2.
		{"a for-all over a moving disc, with a curved body", `
			upper {
				var c[2] in [-2, 2], r in [0, 3]; minimize c[1]/4 - r
				for all z[2] in [-6, 6] where sumsq(z - c) <= r^2 { sumsq(z) <= 4; z[1] >= 1 }
			}`, -0.125},
		// The disc touches both axes and the line, in a triangle of sides 3, 4 and 5.
		{"a for-all over a disc that the leader moves", `
			upper {
				var c[2] in [0, 4], r in [0, 3]; minimize -r
				for all z[2] in [-4, 8] where sumsq(z - c) <= r^2 { z >= 0; 3*z[1] + 4*z[2] <= 12 }
			}`, -1},
		// The ratio falls with y where x > 1, and rises where x < 1.
		{"a linear-fractional follower", `
			upper { var x in [0, 3]; minimize (x - 1.5)^2 + y }
			lower { var y in [0, 2]; minimize (y + x)/(y + 1) }`, 0.25},
		// y = x^0.67, so the leader's slope is 0 at x = 1.
		{"a fractional power in a follower", `
			upper { var x in [0.1, 4]; minimize 0.67*x - y }
			lower { var y in [0, 5]; minimize (y - x^0.67)^2 }`, -0.33},
		{"a fractional power of the follower's variable", `
			upper { var x in [0.3, 1]; minimize (y - 1)^2 + (x - 0.67)^2 + 1 }
			lower { var y in [0, 20]; maximize y^0.67 - x*y }`, 1},
		{"a leader with no range over a follower with a curved slack constraint", `
			upper { var x; minimize (x - 3)^2 + y }
			lower { var y; minimize (y - x)^2; y^2 <= 1 + 2*x^2 }`, 2.75},
		// The constraint is slack at the reply (x, 0) for every x.
		{"a leader with no range over a slack quartic constraint", `
			upper { var x; minimize x*y + z }
			lower { var y, z; minimize (y - x)^2 + z^2; y^2 <= 100 + z + x^4 }`, 0},
		{"a tiny gain along a diagonal", `
			upper { var x in [0, 1]; minimize x + y[1] + y[2] }
			lower { var y[2] in [-1, 1]; minimize -y[1]*y[2] - 1e-12*(1 + x)*y[1] }`, 2},
		{"a tiny tilt between wells", `
			upper { var x in [1, 2]; minimize x + 100*y }
			lower { var y in [-2, 2]; minimize (y^2 - 1)^2 + 1e-11*x*(y^3 - 3*y) }`, 101},
		{"a tiny linear cost", `
			upper { var x in [1, 2]; minimize x + 100*y - z }
			lower { var y, z in [0, 1]; minimize 1e6*z - 1e-9*x*y; z + y <= 2 }`, 101},
		{"an exact tie at irrational wells", `
			upper { var x in [2, 3]; minimize x + y }
			lower { var y in [-2, 2]; minimize (y^2 - x)^2 }`, 2 - math.Sqrt2},
		{"irrational wells that tie at one decision", `
			upper { var x in [-1, 1]; minimize (x + 0.5)^2 + y }
			lower { var y in [-2, 2]; minimize (y^2 - 2)^2 + x*y }`, 0.25 - math.Sqrt2},
		{"parts whose values cancel", `
			upper { var a, b in [0, 2]; minimize 1e4*(a^4 - 3*a + u) + 1e4*(b^4 + v) }
			lower { var u, v in [0, 3]; minimize (u - a)^2 + (v - 1.19 - b)^2 }`, 1e4 * (1.19 - 1.5*math.Cbrt(0.5))},
		// The battery sells at a price of 1/2 or more, and otherwise buys.
		{"a battery that charges or discharges", `
			upper { var price in [0, 1]; minimize (price - 0.4)^2 + charge - discharge }
			lower { var charge, discharge in [0, 1]; maximize (1 - price)*charge + price*discharge; charge*discharge == 0 }`, -0.99},
	} {
		t.Run(c.name, func(t *testing.T) {
			if caveats := prove(t, c.source, c.optimum).Caveats; len(caveats) > 0 {
				t.Errorf("caveats: %q", caveats)
			}
		})
	}
}

func TestAnUnboundedLeaderOverACurvedSlackConstraintHasACurve(t *testing.T) {
	c := certify(t.Context(), t, `
		upper { var x >= 0; minimize -x - y }
		lower { var y; minimize (y - x)^2; y^2 <= 1 + 2*x^2 }`, runtime.Options{Threads: 1})
	if c.Status != runtime.Unbounded {
		t.Errorf("%s: %s", c.Status, c.Reason)
	}
}

func requireCaveat(t *testing.T, c certified, text string) {
	t.Helper()
	if !slices.ContainsFunc(c.Caveats, func(caveat string) bool { return strings.Contains(caveat, text) }) {
		t.Errorf("%s at %v with the caveats %q, want %q", c.Status, c.Objective, c.Caveats, text)
	}
}

// The follower takes y = 0 for every x > 0, and y = -1 at x = 0.
func TestAnInfimumThatIsNotAttainedHasACaveat(t *testing.T) {
	requireCaveat(t, prove(t, `
		upper { var x in [0, 1]; minimize x + y^2 }
		lower { var y in [-1, 1]; minimize y; x*y >= 0 }`, 0), "may not be attained")
}

// Every point of the unit circle is a best reply at x = 3, and the leader's is irrational.
func TestATieThatCannotBeRankedHasACaveat(t *testing.T) {
	requireCaveat(t, prove(t, `
		upper { var x in [3, 4]; minimize x + y[1] + y[2] }
		lower { var y[2] in [-3, 3]; minimize sumsq(y)^3 - (2*x/3 + 1)*sumsq(y) }`, 3-math.Sqrt2), "could not be ranked")
}

func TestARangeThatIsAssumedHasACaveatAndIsInTheCertificate(t *testing.T) {
	c := prove(t, `upper { var x, y; minimize (x*y - 1)^2 + (x - 2)^2*x^2 + (x^2*y - 2)^4 }`, 0)
	if requireCaveat(t, c, "the bound assumes"); len(c.report.Assumptions) != len(c.Caveats) {
		t.Errorf("the checker lists %q, and the result %q", c.report.Assumptions, c.Caveats)
	}
}

func TestOnlyAnActiveConstraintHasAMultiplier(t *testing.T) {
	for _, c := range []struct{ limit, want float64 }{{1 + 1e-7, 0}, {1 - 1e-7, 0.2}} {
		result := prove(t, fmt.Sprintf(`
			upper { var x in [1, 2]; minimize x }
			lower { var y in [-1e4, 1e4]; minimize 1e6*(y - x)^2; cap: y <= %.7f }`, c.limit), 1)
		if got := result.Multipliers[0].Elements[0]; !(math.Abs(got-c.want) <= 1e-9) {
			t.Errorf("under a cap of %v the multiplier is %v, want %v", c.limit, got, c.want)
		}
	}
}
