package infer_test

import (
	"math"
	"strings"
	"testing"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/infer"
)

func TestSumKnowsItsSign(t *testing.T) {
	m := plain(t)
	weak, zero := m.Given("x - 1"), m.Given("m - 1")
	strict := proves(t, m, m.Sum(times(1, weak), times(1)), "x > 0")
	gram := &infer.Gram{Basis: []poly.Monomial{poly.Power(2, 1), poly.Power(3, 1)}, Rows: [][]int64{{1, -2}, {3}}}
	one := poly.Int(1)
	proves(t, m, m.Sum(times(1), times(1, weak), times(1, zero)), "x + m - 1 > 0")
	proves(t, m, m.Sum(times(1, strict, strict)), "x^2 > 0")
	proves(t, m, m.Sum(times(1, strict, weak), times(-1, zero)), "x*(x - 1) - m + 1 >= 0")
	proves(t, m, m.Sum(times(0, strict)), "0 = 0")
	proves(t, m, m.Sum(times(-2, zero, weak), infer.Multiple(m.Poly("z"), zero), infer.Multiple(m.Poly("0"), zero)), "(m - 1)*(z - 2*x + 2) = 0")
	proves(t, m, m.Sum(infer.Term{Weight: one, Facts: []*infer.Fact{strict}, Square: m.Poly("z")}), "x*z^2 >= 0")
	proves(t, m, m.Sum(infer.Term{Weight: one, Gram: gram}), "(n - 2*m)^2 + 9*m^2 >= 0")
}

func TestTermsOfUnknownSignAreRefused(t *testing.T) {
	m := plain(t)
	gram := func(row ...int64) infer.Term {
		return infer.Term{Weight: poly.Int(1), Gram: &infer.Gram{Basis: []poly.Monomial{{}}, Rows: [][]int64{row}}}
	}
	for name, term := range map[string]infer.Term{
		"a negative weight": times(-1, m.Constraint(0)), "a multiple of an inequality": infer.Multiple(m.Poly("x - 2"), m.Constraint(0)),
		"nil": times(1, nil), "a long row": gram(1, 1), "a large entry": gram(infer.LargestEntry + 1), "a small entry": gram(-infer.LargestEntry - 1),
	} {
		refused(t, map[string]*infer.Fact{
			name + " in Sum": m.Sum(term), name + " in Exact": m.Combine(m.Poly("x"), m.Box(), term),
			name + " in Rounded": m.Frame(nil).Rounded(infer.NewShape(m.Poly("x")), m.Box(), term),
		})
	}
}

func TestResidualsAreBoundedOnTheBox(t *testing.T) {
	m := plain(t)
	centred := []infer.Axis{{Variable: 0, Centre: 2, Radius: 4}}
	for _, c := range []struct {
		target string
		axes   []infer.Axis
		terms  []infer.Term
		want   string
	}{
		{"z", nil, []infer.Term{times(1, m.Given("z - 2*x"))}, "z - 2 >= 0"},
		{"2*x", nil, []infer.Term{times(1), times(1, m.Constraint(0))}, "2*x - 1 > 0"},
		{"(x - 1)*(3 - x)", nil, nil, "(x - 1)*(3 - x) + 8 >= 0"},
		{"(x - 1)*(3 - x)", centred, nil, "(x - 1)*(3 - x) >= 0"},
		{"(x - 2)^2", centred, nil, "(x - 2)^2 >= 0"},
		{"(x - 2)^3", centred, nil, "(x - 2)^3 + 1 >= 0"},
		{"(x - 1)*z^2 + (3 - x)*m^2", nil, nil, "(x - 1)*z^2 + (3 - x)*m^2 >= 0"},
		{"(x - 4)^2", []infer.Axis{{Centre: 4, Radius: 1}}, nil, "(x - 4)^2 - 1 >= 0"},
		{"(4 - x)*n^2", nil, nil, "(4 - x)*n^2 - 1/4 >= 0"},
		{"x*n^2", nil, nil, "x*n^2 - 1/4 >= 0"},
		{"(z - x)^2", centred, []infer.Term{{Weight: poly.Int(1), Square: m.Poly("z - 4*x - 2")}}, "(z - x)^2 >= 0"},
		{"x*(m - 1)", centred, []infer.Term{infer.Multiple(m.Poly("4*x + 2"), m.Given("m - 1"))}, "x*(m - 1) >= 0"},
		{"(x - 2)*z^2", nil, nil, ""}, {"z", nil, nil, ""}, {"-n", nil, nil, ""}, {"z^3", nil, nil, ""}, {"-z^2", nil, nil, ""},
	} {
		frame, target := m.Frame(c.axes), infer.NewShape(m.Poly(c.target))
		sharp, rounded := frame.Exact(target, m.Box(), c.terms...), frame.Rounded(target, m.Box(), c.terms...)
		if c.want == "" {
			refused(t, map[string]*infer.Fact{c.target: sharp, c.target + ", rounded": rounded})
			continue
		}
		// Rounding on a variable with no range may leave no bound.
		if proves(t, m, sharp, c.want); rounded == nil && strings.ContainsAny(c.target, "zm") {
			continue
		}
		m.Recheck(rounded)
		if loss := rounded.Poly().Sub(sharp.Poly()).Constant().Float(); loss < 0 || loss > 1e-12 || rounded.Relation() != sharp.Relation() {
			t.Errorf("%s: rounding loses %g", c.target, loss)
		}
	}
}

func TestAVariableWithOneEndIsOpen(t *testing.T) {
	m := plain(t)
	proves(t, m, m.Combine(m.Poly("(x - 4)*z"), m.Box(m.Assume(m.Poly("-z")))), "(x - 4)*z >= 0")
}

func TestABoxIsBelievedOnlyForWhatItsFactsSay(t *testing.T) {
	m := plain(t)
	lo, hi := m.Constraint(0), m.Constraint(1)
	refused(t, map[string]*infer.Fact{
		"another variable's lower end": m.Combine(m.Poly("z"), infer.Box{1: {Lo: lo}}),
		"another variable's upper end": m.Combine(m.Poly("-z"), infer.Box{1: {Hi: hi}}),
		"an upper end as lower":        m.Combine(m.Poly("x"), infer.Box{{Lo: hi}}),
		"a lower end as upper":         m.Combine(m.Poly("-x"), infer.Box{{Hi: lo}}),
		"a short box":                  m.Combine(m.Poly("x"), nil),
	})
	box := m.Box()
	strict, _ := m.Split(nil, m.Poly("x - 1"))
	again, _ := m.Split(nil, m.Poly("2*x - 2"))
	for i, c := range []struct {
		f    *infer.Fact
		want bool
	}{
		{nil, false}, {m.Given("m - 1"), false}, {m.Sum(), false}, {m.Assume(m.Poly("x")), false}, {m.Assume(m.Poly("x - 1")), false}, {strict, true}, {again, false},
		{m.Assume(m.Poly("4 - x")), false}, {m.Assume(m.Poly("2 - x")), true},
	} {
		if box.Tighten(c.f) != c.want {
			t.Errorf("bound %d: Tighten is not %t", i, c.want)
		}
	}
	if got := box.Interval(0); got.Lo != 1 || got.Hi != 2 || infer.Box(nil).Tighten(lo) {
		t.Errorf("the range is %v, or an empty box took a bound", got)
	}
}

func TestABadAxisIsLeftOut(t *testing.T) {
	m := plain(t)
	for _, axis := range []infer.Axis{{Radius: -1}, {}, {Radius: math.NaN()}, {Centre: math.NaN(), Radius: 1}, {Radius: math.Inf(1)}} {
		proves(t, m, m.Frame([]infer.Axis{axis}).Exact(infer.NewShape(m.Poly("x")), m.Box()), "x - 1 >= 0")
	}
	repeated := []infer.Axis{{Variable: 1, Radius: 5}, {Centre: 2, Radius: 1}, {Centre: 7, Radius: 2}, {Variable: 9, Radius: 1}}
	proves(t, m, m.Frame(repeated).Exact(infer.NewShape(m.Poly("x")), m.Box()), "x - 1 >= 0")
}

func TestAnExactBoundIsKeptShort(t *testing.T) {
	m := plain(t)
	long := m.Poly("x + 1/3^200")
	f := m.Combine(long, m.Box())
	if m.Recheck(f); long.Sub(f.Poly()).Constant().BitLen() > 64 {
		t.Error("a long bound on ranges is not rounded")
	}
	proves(t, m, m.Combine(m.Poly("z^2 + 1/3^200"), nil), "z^2 >= 0")
	proves(t, m, m.Combine(m.Poly("x/3"), m.Box()), "x/3 - 1/3 >= 0")
	proves(t, m, m.Combine(m.Poly("x - 1e400"), m.Box()), "x - 1 >= 0")
}

func TestLinear(t *testing.T) {
	m := plain(t)
	linear := func(target string, f *infer.Fact, weight float64) *infer.Fact {
		return m.Linear(infer.NewShape(m.Poly(target)), m.Box(), infer.Weighted{Fact: f, Weight: weight})
	}
	tie, strict := m.Given("z - 2*x"), m.Sum(times(1, m.Constraint(0)), times(1))
	proves(t, m, linear("z", tie, 1), "z - 2 >= 0")
	proves(t, m, linear("-z", tie, -1), "6 - z >= 0")
	proves(t, m, linear("x", strict, 1), "x > 0")
	proves(t, m, linear("x", strict, 0), "x - 1 >= 0")
	proves(t, m, linear("x + n", m.Constraint(0), 1), "x + n - 3/2 >= 0")
	refused(t, map[string]*infer.Fact{
		"a negative weight": linear("-x", m.Constraint(0), -1), "a rounding on a free variable": linear("z/3", tie, 1.0/3),
		"no weight": linear("x", m.Constraint(0), math.NaN()), "an infinite weight": linear("x", m.Sum(), math.Inf(1)),
		"no fact": linear("x", nil, 1), "a curved target": linear("x^2", tie, 0), "a curved row": linear("x", m.Sum(times(1, strict, strict)), 1),
		"an overflow": linear("-1e400*x", tie, 0),
	})
}

func TestAnExpansionThatIsTooLargeIsRefused(t *testing.T) {
	m := plain(t)
	for range 18 {
		m.Define(m.Poly("x"))
	}
	product := m.Poly("1")
	for v := range m.Variables() {
		product = product.Mul(poly.Var(v).Pow(200))
	}
	large, _ := m.Split(nil, product)
	frame := m.Frame(nil)
	refused(t, map[string]*infer.Fact{
		"as a target": frame.Rounded(large.Shape(), nil, times(0, m.Constraint(0))), "as a premise": frame.Rounded(infer.NewShape(m.Poly("0")), nil, times(1, large)),
	})
	if frame.Implicit([]poly.Poly{product}, []float64{1}, nil) != nil {
		t.Error("a root is introduced for an equation that was not bounded")
	}
}

func TestRewriting(t *testing.T) {
	m := plain(t)
	lo, tie := m.Constraint(0), m.Given("z - 2*x")
	_, atMost := m.Split(nil, m.Poly("x - 1"))
	proves(t, m, m.Equate(lo, atMost), "x - 1 = 0")

	half := m.Sum(infer.Scaled(poly.Frac(1, 2), m.Given("2*n - 1")))
	proves(t, m, m.Round(half), "n - 1 >= 0")
	above, below := m.Split(nil, m.Poly("n*m - 2"))
	proves(t, m, m.Round(above), "n*m - 3 >= 0")
	proves(t, m, m.Round(below), "2 - n*m >= 0")
	proves(t, m, m.Round(first(m.Split(nil, m.Poly("n - 1/2")))), "n - 1 >= 0")
	m.Define(m.Poly("n + m"))
	m.Define(m.Poly("n + 1/2"))
	proves(t, m, m.Round(first(m.Split(nil, m.Poly("v4")))), "v4 - 1 >= 0")

	images := infer.Images{1: tie, 0: lo}
	twice := proves(t, m, m.Restate(lo, m.Poly("z/2 - 1"), images), "z/2 - 1 >= 0")
	proves(t, m, m.Substitute(m.Sum(times(1, twice, twice)), images), "(x - 1)^2 >= 0")
	if m.Substitute(lo, images) != lo || m.Restate(lo, lo.Poly(), nil) != lo || !images.Apply(m.Poly("z*x")).Equal(m.Poly("2*x^2")) {
		t.Error("an inequality is used as an image, or a fact that needs no change is remade")
	}
	refused(t, map[string]*infer.Fact{
		"equate unlike": m.Equate(lo, m.Constraint(1)), "equate no first": m.Equate(nil, lo), "equate no second": m.Equate(lo, nil),
		"round a real": m.Round(lo), "round an equality": m.Round(m.Given("m - 1")), "round nil": m.Round(nil),
		"round a fraction": m.Round(first(m.Split(nil, m.Poly("n/2")))), "round a defined fraction": m.Round(first(m.Split(nil, m.Poly("v5")))),
		"restate unlike": m.Restate(lo, m.Poly("z - 3"), images), "restate nil": m.Restate(nil, lo.Poly(), images), "substitute nil": m.Substitute(nil, images),
	})
}
