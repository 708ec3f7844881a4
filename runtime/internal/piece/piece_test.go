package piece_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/infertest"
	"github.com/blv-lang/blv/runtime/internal/optimality"
	"github.com/blv-lang/blv/runtime/internal/piece"
)

func tightened(t *testing.T, body string) (*infertest.Model, *piece.System) {
	t.Helper()
	m := infertest.New(t, "upper { "+body+" }")
	s := piece.New(m.Theory)
	s.Tighten()
	return m, s
}

func TestTighteningFindsRanges(t *testing.T) {
	for _, c := range []struct {
		name, rows string
		lo, hi     float64
	}{
		{"a square", "x^2 <= 4", -2, 2},
		{"a chain", "y >= 1; x >= y + 1; x <= 5", 2, 5},
		{"a repeated factor", "(x - 3)^3 == 0", 3, 3},
		{"a factor with no zero", "(x - 1)*(y^2 + 1) == 0", 1, 1},
		{"a sum of squares", "(x - y)^2 + (y - 7)^2 <= 0", 7, 7},
		{"a distant disc", "(x - 1000000)^2 + y^2 <= 1", 999999, 1000001},
	} {
		_, s := tightened(t, "var x, y; minimize x + y; "+c.rows)
		if r, slack := s.Ranges()[0], (c.hi-c.lo)/20; r.Lo > c.lo || r.Hi < c.hi || r.Lo < c.lo-slack || r.Hi > c.hi+slack {
			t.Errorf("%s: x is in %v, want [%v, %v]", c.name, r, c.lo, c.hi)
		}
	}
}

func TestAnEmptySystemHasAProof(t *testing.T) {
	for _, rows := range []string{"x + y == 1; x + y == 2", "x^2 + y^2 <= 1; x >= 2", "(x - y)^2 + 1e-30 <= 0"} {
		m, s := tightened(t, "var x, y; minimize x; "+rows)
		if !s.Absurd.IsFalse() {
			t.Fatalf("%s is not refuted", rows)
		}
		m.Recheck(s.Absurd)
	}
}

func TestTighteningKeepsAPointOnEveryRow(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 150 {
		at := fmt.Sprint(r.IntN(3)*r.IntN(1000), "+", r.IntN(7), "/7")
		source := fmt.Sprintf("upper { var x, y in [%[1]s - 3, %[1]s + 2]; let a = x - (%[1]s); let b = y - (%[1]s); minimize x", at)
		for range 3 {
			source += fmt.Sprintf("; (%d)*a^%d + (%d)*a*b + b^%d %s 0", r.IntN(7)-3, 1+r.IntN(3), r.IntN(5)-2, 1+r.IntN(4), []string{"<=", ">=", "=="}[r.IntN(3)])
		}
		m := infertest.New(t, source+" }")
		if !piece.New(m.Watching(infertest.At(t, m.Point(at, at))).Theory).Tighten() || t.Failed() {
			t.Fatalf("the point is lost in %s", source)
		}
	}
}

func TestADifferenceOfSquaresFactors(t *testing.T) {
	m, s := tightened(t, "var x, y, z in [-5, 5]; minimize x; z^2 == (x - y)^2")
	factor, _, found := s.Factor()
	if !found {
		t.Fatal("no factor")
	}
	if _, rest := m.Poly("z^2 - (x - y)^2").Divide(factor); factor.Degree() != 1 || !rest.IsZero() {
		t.Errorf("the factor is %s", factor.Format(s.Name))
	}
}

func TestDecidingAPairGivesTheReplyAndLeavesTheOtherSide(t *testing.T) {
	m := infertest.New(t, "upper { var x in [-1, 1]; minimize x }; lower { var y >= 0; minimize (y - x)^2 }")
	active := piece.New(m.Theory)
	active.Condition(optimality.Of(m.Theory, optimality.Groups(m.Statement())))
	slack := active.Clone()
	positive, zero := m.Split(nil, m.Poly("y"))
	active.Activate(0, zero)
	slack.Release(0, positive)
	if !active.Tighten() || !active.IsLeaf() || !active.Image(1).IsZero() || active.Ranges()[0].Hi != 0 {
		t.Errorf("with y = 0 the ranges are %v", active.Ranges()[:2])
	}
	if !slack.Tighten() || !slack.Images.Apply(m.Poly("y - x")).IsZero() {
		t.Errorf("with y > 0 the reply is %s", slack.Image(1).Format(slack.Name))
	}
}

func TestAViewHasTheModelsValues(t *testing.T) {
	m, s := tightened(t, "var x, y in [1000, 1004]; minimize x*y + 5; x + y == 2003")
	view := s.View()
	at := view.Coordinates([]float64{1001, 1002})
	if values, level := view.Values(at), view.Objective.At(at); len(at) != 1 || math.Abs(values[0]-1001)+math.Abs(values[1]-1002) > 1e-9 ||
		math.Abs(view.Value(level)-1003007) > 1e-6 || math.Abs(view.Level(poly.Int(1003007))-level) > 1e-9 {
		t.Errorf("%v is %v, with the value %v", at, values, view.Value(level))
	}
	m.Recheck(m.Expect(s.Positive(m.Poly("x + 2*y")), "x + 2*y > 0"))
	if f := s.Nonnegative(m.Poly("x - y")); f != nil {
		t.Errorf("proved %s", infertest.Show(f))
	}
}

// A change of variables can mix the stationarity of a flat follower into two rows. Their difference is y³ = 0.
func TestAFlatRowIsFoundInTheDifferenceOfTwo(t *testing.T) {
	_, s := tightened(t, `var a, b, c, y in [-2, 2]; minimize y
		a^3 + a*b + b*c + c^2 + y^3 == 1; a^3 + a*b + b*c + c^2 == 1`)
	if r := s.Ranges()[3]; r.Lo != 0 || r.Hi != 0 {
		t.Errorf("y is in %v", r)
	}
}
