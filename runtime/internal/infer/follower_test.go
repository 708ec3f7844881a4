package infer_test

import (
	"math"
	"strings"
	"testing"

	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/infer"
	"github.com/blv-lang/blv/runtime/internal/infertest"
	"github.com/blv-lang/blv/runtime/internal/statement"
)

// game has the variables x, y, w, k, r, u and j, so the first new one is v7.
func game(t *testing.T) *infertest.Model {
	return infertest.New(t, `upper {
  var x in [0, 1]
  minimize x
  subject to
    for all u >= x, j integer {
      u + j >= r
      x*u == 0
    }
}
lower first {
  var y >= 0
  var w
  var k integer
  minimize x*y - y^2 + w + k^2
  subject to
    y^2 <= x
    w == x
}
lower second {
  var r
  minimize r^2
  subject to
    r^2 == 4
}`)
}

// replyOf reads "y = 0, w = x".
func replyOf(m *infertest.Model, text string) infer.Reply {
	q := infer.Reply{}
	for assignment := range strings.SplitSeq(text, ", ") {
		name, value, _ := strings.Cut(assignment, " = ")
		q[m.Var(name)] = m.Poly(value)
	}
	return q
}

func TestExchangeNeedsAFeasibleReply(t *testing.T) {
	m := game(t)
	x := m.Constraint(0)
	exchange := func(k int, q string, facts ...*infer.Fact) *infer.Fact { return m.Exchange(k, replyOf(m, q), facts...) }
	proves(t, m, exchange(0, "y = 0", x), "y^2 - x*y >= 0")
	proves(t, m, exchange(0, "k = k + 1"), "2*k + 1 >= 0")
	proves(t, m, exchange(1, "r = -r"), "0 >= 0")
	proves(t, m, exchange(0, "w = 2*w - x", m.Sum(times(2, m.Given("w - x")))), "w - x >= 0")
	refused(t, map[string]*infer.Fact{
		"nothing shown": exchange(0, "y = 0"), "another fact": exchange(0, "y = 0", m.Constraint(1)), "nil": exchange(0, "y = 0", nil, x),
		"a false constant": exchange(1, "r = 3"), "half of an equality": exchange(0, "w = 2*x", x),
		"a fraction for an integer": exchange(0, "k = k/2"), "a real for an integer": exchange(0, "k = x"),
		"the leader's variable": exchange(1, "x = 0"), "a new variable": m.Exchange(0, infer.Reply{99: {}}), "another follower's": exchange(0, "r = 2"), "a variable to come": exchange(0, "w = x + v7", nil),
		"no follower": m.Exchange(2, nil), "the leader": exchange(-1, "x = 0"),
	})
	free := infertest.New(t, "upper {\n var x\n minimize x\n}\nlower {\n var y\n minimize y^2\n}")
	refused(t, map[string]*infer.Fact{"a variable to come": free.Exchange(0, replyOf(free, "y = v2"))})
}

func TestInstanceNeedsAPointOfTheSet(t *testing.T) {
	m := game(t)
	body := m.Instance(0, replyOf(m, "u = 1, j = k"), m.Constraint(1))
	proves(t, m, body[0], "1 + k - r >= 0")
	proves(t, m, body[1], "x = 0")
	for name, facts := range map[string][]*infer.Fact{
		"outside the set": m.Instance(0, replyOf(m, "u = 0, j = 0")), "a variable left out": m.Instance(0, replyOf(m, "u = x")),
		"another variable": m.Instance(0, replyOf(m, "u = x, r = 0")), "a fraction": m.Instance(0, replyOf(m, "u = x, j = 1/2")),
		"nil": m.Instance(0, replyOf(m, "u = x, j = 0"), nil), "no for-all": m.Instance(1, nil), "a negative index": m.Instance(-1, nil),
	} {
		if facts != nil {
			t.Errorf("%s: got %s", name, infertest.Show(facts[0]))
		}
	}
}

func TestCurvatureNeedsRoomOnBothSides(t *testing.T) {
	m := game(t)
	positive, _ := m.Split(nil, m.Poly("y"))
	inside, _ := m.Split(positive.Case(), m.Poly("x - y^2"))
	off, _ := m.Split(nil, m.Poly("w - x"))
	proves(t, m, m.Curvature(0, replyOf(m, "y = 3"), positive, inside), "-18 >= 0")
	refused(t, map[string]*infer.Fact{
		"a constraint that may be tight": m.Curvature(0, replyOf(m, "y = 1"), positive, m.Given("x - y^2")),
		"nil":                            m.Curvature(0, replyOf(m, "y = 1"), nil), "an equality": m.Curvature(0, replyOf(m, "w = 1"), off),
		"a varying direction": m.Curvature(0, replyOf(m, "y = y"), positive, inside), "an integer": m.Curvature(0, replyOf(m, "k = 1")),
		"another's variable": m.Curvature(0, replyOf(m, "r = 1")), "the leader": m.Curvature(-1, replyOf(m, "x = 1")),
	})
}

func TestStationary(t *testing.T) {
	m := game(t)
	s := m.Stationary(0, []int{1, 2}, []int{3}, poly.Int(3))
	proves(t, m, s.Rows[0], "(1 - v8)*(x - 2*y) - v7 + 6*v8*y = 0")
	proves(t, m, s.Rows[1], "1 - v8 - v9 = 0")
	proves(t, m, s.Leading, "1 - v8 >= 0")
	proves(t, m, s.Multipliers[1].Sign, "v8 >= 0")
	proves(t, m, s.Multipliers[1].Product, "v8*(x - y^2) = 0")
	if free := s.Multipliers[2]; free != (infer.Multiplier{Constraint: 4, Variable: 9}) {
		t.Errorf("an affine equality has the multiplier %v", free)
	}
	s = m.Stationary(1, []int{4}, []int{5})
	proves(t, m, s.Rows[0], "(1 - v10 - v11)*2*r - (v10 - v11)*2*r = 0")
	proves(t, m, s.Multipliers[1].Sign, "v11 >= 0")
	proves(t, m, s.Multipliers[0].Product, "v10*v11 = 0")
	if s = m.Stationary(0, []int{2}, []int{3}); s.Leading != nil || len(s.Multipliers) != 1 {
		t.Error("a constraint without the variables has a multiplier")
	}
	for name, s := range map[string]*infer.Stationarity{
		"curved and not normalised": m.Stationary(0, []int{1}, nil), "an integer": m.Stationary(0, []int{3}, nil),
		"the leader's variable": m.Stationary(0, []int{0}, nil), "falling": m.Stationary(0, []int{2, 1}, []int{3}),
		"a weight of zero": m.Stationary(0, []int{1}, []int{3}, poly.Rat{}), "a spare weight": m.Stationary(0, []int{2}, nil, poly.Int(1)),
		"no follower": m.Stationary(2, nil, nil),
	} {
		if s != nil {
			t.Errorf("%s: got %s", name, infertest.Show(s.Rows[0]))
		}
	}
}

func TestFreeMultipliersAreDealtApart(t *testing.T) {
	m := infertest.New(t, "upper {\n var x\n minimize x\n}\nlower {\n var y\n var w\n minimize y^2\n subject to\n y == x\n w == y\n w >= 0\n}")
	s := m.Stationary(0, []int{1, 2}, nil)
	if s.Multipliers[0].Sign != nil || s.Multipliers[1].Sign != nil {
		t.Error("the multiplier of an equality has a sign")
	}
	proves(t, m, s.Multipliers[2].Product, "v5*w = 0")
}

func TestANestedProblemRepliesBestOnlyOnceAttained(t *testing.T) {
	whole := infertest.New(t, "upper {\n var x\n minimize x\n}\nlower {\n var y >= -1\n minimize y\n}")
	nested := func() *infertest.Model {
		s := whole.Statement()
		return whole.On(s.Along(statement.Path{Curve: statement.Curve{poly.Var(0), {}}}, []int{1}, poly.Var(1), s.Constraints))
	}
	m := nested()
	below, above := m.Split(nil, m.Poly("5 - y"))
	half, _ := m.Split(nil, m.Poly("1 - 2*y"))
	deep, _ := m.Split(above.Case(), m.Poly("7 - y"))
	if m.Stationary(0, []int{0}, nil) != nil {
		t.Error("multipliers are given before a minimizer is known")
	}
	refused(t, map[string]*infer.Fact{
		"exchange": m.Exchange(0, replyOf(m, "y = 0")), "curvature": m.Curvature(0, replyOf(m, "y = 0")),
		"no upper end": m.Attained(m.Box()), "another hypothesis": m.Attained(m.Box(half)), "two hypotheses": m.Attained(infer.Box{{Lo: m.Constraint(0), Hi: deep}}),
		"not nested": whole.Attained(whole.Box(whole.Assume(whole.Poly("1 - y")))),
	})
	token := m.Expect(m.Attained(m.Box(below)), "0 >= 0")
	if cut := m.Expect(m.Exchange(0, replyOf(m, "y = 0")), "-y >= 0"); cut.Case() != below.Case() || token.Case() != below.Case() {
		t.Error("a cut holds outside the case in which a minimizer is known")
	}
	refused(t, map[string]*infer.Fact{"twice": m.Attained(m.Box(below))})

	whole = infertest.New(t, "upper {\n var x\n minimize x\n}\nlower {\n var y in [0, 1]\n minimize y\n}")
	m = nested()
	m.Expect(m.Attained(m.Box()), "0 >= 0")
}

func TestImplicitNeedsOppositeSignsOnTheFaces(t *testing.T) {
	m := plain(t)
	// The unknowns are written v90 and v91.
	implicit := func(axes []infer.Axis, radii []float64, texts ...string) []infer.Root {
		var equations []poly.Poly
		for _, text := range texts {
			equations = append(equations, exact.Rename(m.Poly(text), func(v int) int {
				if v >= 90 {
					return infer.Unknown + v - 90
				}
				return v
			}))
		}
		return m.Frame(axes).Implicit(equations, radii, m.Box())
	}
	for name, roots := range map[string][]infer.Root{
		"too short above": implicit(nil, []float64{1.4}, "v90^3 - x"), "too short below": implicit(nil, []float64{1.4}, "v90^3 + x"),
		"a free variable": implicit(nil, []float64{1}, "v90 + v90*z^2"), "the other unknown": implicit(nil, []float64{1, 3}, "2*v90 - v91", "2*v91 - v90 - x"),
		"a negative radius": implicit(nil, []float64{-1}, "-v90"), "an infinite radius": implicit(nil, []float64{math.Inf(1)}, "v90"),
		"a spare radius": implicit(nil, []float64{1, 1}, "v90"), "a spare unknown": implicit(nil, []float64{1}, "v90 + (v90^2 - 1)*v91"),
		"a variable to come": implicit(nil, []float64{1}, "v90 + (v90^2 - 1)*v50"),
		"an unknown's axis":  implicit([]infer.Axis{{Variable: infer.Unknown + 1, Radius: 0.01}}, []float64{1, 3}, "2*v90 - v91", "v91"),
	} {
		if roots != nil {
			t.Errorf("%s: got %s", name, infertest.Show(roots[0].Equation))
		}
	}
	m = plain(t)
	roots := implicit([]infer.Axis{{Centre: 2, Radius: 1}}, []float64{2, 3}, "2*v90 - v91", "2*v91 - v90 - (x - 2)^2")
	proves(t, m, roots[1].Equation, "2*v5 - v4 - (x - 2)^2 = 0")
	proves(t, m, roots[0].Range.Lo, "2 + v4 >= 0")
	proves(t, m, roots[1].Range.Hi, "3 - v5 >= 0")
}
