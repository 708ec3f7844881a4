package contact_test

import (
	"math"
	"testing"

	"github.com/blv-lang/blv/runtime/internal/contact"
	"github.com/blv-lang/blv/runtime/internal/domain"
	"github.com/blv-lang/blv/runtime/internal/infertest"
	"github.com/blv-lang/blv/runtime/internal/optimality"
)

func lowerOf(t *testing.T, source string) *contact.Lower {
	t.Helper()
	s := infertest.New(t, source).Statement()
	return contact.NewLower(t.Context(), s, domain.Of(s), optimality.Groups(s))
}

func TestTheActiveConstraintBalancesAMinimizerAlone(t *testing.T) {
	g := lowerOf(t, `upper { var x in [0, 30]; minimize x }
		lower { var y, z in [-9, 9]; minimize -3*y - 4*z; y^2 + z^2 <= x }`).Groups[0]
	best := []float64{25, 3, 4}
	contacts := g.Within(best, contact.Nearby)
	if left := g.Balance(best, contacts); len(contacts) != 1 || !contacts[0].Touches() || left > 1e-6 || math.Abs(contacts[0].Multiplier-0.5) > 1e-6 {
		t.Errorf("%v is left by %+v, want the disc with the multiplier 0.5", left, contacts)
	}
	for _, other := range [][]float64{{25, -3, -4}, {25, 5, 0}, {25, 1, 1}} {
		if left := g.Balance(other, g.Within(other, contact.Nearby)); left < 0.5 {
			t.Errorf("at %v only %v of the gradient is left", other, left)
		}
	}
}

func TestDescentStaysInItsWellAndKeepsTheLeader(t *testing.T) {
	l := lowerOf(t, `upper { var x in [0, 1]; minimize x }
		lower { var y in [-2, 2]; minimize (y^2 - 1)^2 + x*(y^3 - 3*y) }`)
	shallow := l.Descend(t.Context(), []float64{0.25, -0.9})
	if shallow[0] != 0.25 || math.Abs(shallow[1]+1) > 1e-6 {
		t.Errorf("descended to %v", shallow)
	}
	if deep, gain := l.Improve(t.Context(), []float64{0.25, 0.9}, shallow); math.Abs(deep[1]-1) > 1e-6 || math.Abs(gain-1) > 1e-6 {
		t.Errorf("%v gains %v, want 1 at y = 1", deep, gain)
	}
}
