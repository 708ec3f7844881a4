package infer_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/blv-lang/blv/runtime/internal/infer"
)

func TestPremisesMustShareACaseAndATheory(t *testing.T) {
	m, other := plain(t), plain(t)
	above, below := m.Split(nil, m.Poly("z"))
	inner, _ := m.Split(above.Case(), m.Poly("n"))
	for _, f := range []*infer.Fact{m.Sum(times(1, inner), times(1, above)), m.Sum(times(1, above), times(1, inner))} {
		if proves(t, m, f, "z + n > 0").Case() != inner.Case() {
			t.Error("a conclusion is not in the narrowest case of its premises")
		}
	}
	foreign, _ := other.Split(nil, other.Poly("z"))
	shape := infer.NewShape(m.Poly("0"))
	refused(t, map[string]*infer.Fact{
		"both sides":           m.Sum(times(1, above), times(1, below)),
		"cousins":              m.Sum(times(1, inner, below)),
		"both sides as ranges": m.Combine(m.Poly("z"), m.Box(above, below)),
		"both sides as rows":   m.Linear(shape, nil, infer.Weighted{Fact: above, Weight: 1}, infer.Weighted{Fact: below, Weight: 1}),
		"both sides as facts":  m.Equate(above, below),
		"another theory":       m.Sum(times(1, other.Constraint(0))),
		"its case":             first(m.Split(foreign.Case(), m.Poly("z"))),
		"nil":                  m.Sum(times(1, nil)),
	})
}

func TestFactsMentionOnlyVariablesThatExist(t *testing.T) {
	m := plain(t)
	unborn := m.Poly("v4")
	_, definition := m.Define(unborn)
	refused(t, map[string]*infer.Fact{
		"define":  definition,
		"split":   first(m.Split(nil, unborn)),
		"sum":     m.Sum(infer.Multiple(unborn, m.Given("m - 1"))),
		"combine": m.Combine(unborn.Pow(2), nil),
		"restate": m.Restate(m.Constraint(0), m.Poly("x - 1 + v4*(m - 1)"), infer.Images{3: m.Given("m - 1")}),
	})
}

func TestWithinFollowsTheParents(t *testing.T) {
	m, r := plain(t), rand.New(rand.NewPCG(1, 1))
	cases := []*infer.Case{nil}
	for range 150 {
		a, b := m.Split(cases[len(cases)-1-r.IntN(min(3, len(cases)))], m.Poly("z"))
		cases = append(cases, a.Case(), b.Case())
	}
	for _, c := range cases {
		ancestors := []*infer.Case{nil}
		for up := c; up != nil; up = up.Parent() {
			ancestors = append(ancestors, up)
		}
		for _, outer := range cases {
			if c.Within(outer) != slices.Contains(ancestors, outer) {
				t.Fatalf("Within is wrong for depths %d and %d", c.Depth(), outer.Depth())
			}
		}
	}
}

func TestJoinKeepsTheWeakerFact(t *testing.T) {
	m := plain(t)
	above, below := m.Split(nil, m.Poly("n"))
	zero := m.Given("z - 2*x")
	weak, strict := m.Combine(zero.Poly(), nil, times(1, zero)), m.Sum(times(1, zero), times(1))
	looser, absurd := m.Sum(times(1, zero), times(2)), m.Sum(times(1, m.Assume(m.Poly("-x"))), times(1, m.Constraint(0)))
	join := func(a, b *infer.Fact) *infer.Fact { return m.Join(above.Case(), inCase(above, a), inCase(below, b)) }
	for _, c := range []struct {
		a, b *infer.Fact
		want string
	}{
		{zero, zero, "z - 2*x = 0"}, {zero, weak, "z - 2*x >= 0"}, {strict, strict, "z - 2*x + 1 > 0"}, {weak, strict, "z - 2*x + 1 > 0"},
		{strict, looser, "z - 2*x + 2 > 0"}, {absurd, zero, "z - 2*x = 0"},
	} {
		for _, f := range []*infer.Fact{join(c.a, c.b), join(c.b, c.a)} {
			if proves(t, m, f, c.want).Case() != nil || slices.Equal(f.Assumptions(), absurd.Assumptions()) != (c.a == absurd) {
				t.Errorf("%s has the wrong case or assumptions", c.want)
			}
		}
	}
	refused(t, map[string]*infer.Fact{"unlike": join(zero, m.Constraint(0))})
}

func TestJoinWeakensTheRelationWhereItMust(t *testing.T) {
	m := plain(t)
	above, below := m.Split(nil, m.Poly("m - 2"))
	proves(t, m, m.Join(above.Case(), above, inCase(below, m.Given("m - 1"))), "m - 1 >= 0")
	above, below = m.Split(nil, m.Poly("x - 1"))
	proves(t, m, m.Join(below.Case(), inCase(below, m.Constraint(0)), above), "x - 1 >= 0")
	proves(t, m, m.Join(above.Case(), above, inCase(below, m.Constraint(0))), "x - 1 >= 0")
}

func TestJoinNeedsAFactOfEachSide(t *testing.T) {
	m, other := plain(t), plain(t)
	above, below := m.Split(nil, m.Poly("x - 2"))
	deeper, _ := m.Split(above.Case(), m.Poly("x - 3"))
	always, other0 := m.Constraint(0), other.Constraint(0)
	refused(t, map[string]*infer.Fact{
		"one side twice": m.Join(above.Case(), above, above), "the other twice": m.Join(above.Case(), below, always),
		"a part of a side": m.Join(above.Case(), deeper, inCase(below, always)),
		"no split":         m.Join(nil, always, always),
		"no first":         m.Join(above.Case(), nil, always), "no second": m.Join(above.Case(), always, nil),
		"a foreign first": m.Join(above.Case(), other0, below), "a foreign second": m.Join(above.Case(), above, other0),
	})
	absurd := m.Sum(times(1, m.Assume(m.Poly("-x"))), times(1, always))
	for i, c := range [][3]*infer.Fact{
		{always, below, always}, {above, always, always}, {always, m.Constraint(1), always}, {always, absurd, absurd},
		{absurd, inCase(below, absurd), absurd}, {always, inCase(below, absurd), always}, {absurd, m.Sum(times(2, absurd)), absurd},
	} {
		if m.Join(above.Case(), c[0], c[1]) != c[2] {
			t.Errorf("case %d: a fact that needs no hypothesis is not returned as it is", i)
		}
	}
}

func TestAssumptionsAreBoundsAndAreListed(t *testing.T) {
	m := plain(t)
	m.Define(m.Poly("x"))
	a, b := m.Assume(m.Poly("9 - z")), m.Assume(m.Poly("n"))
	if got := m.Sum(times(1, a, b), times(1, a)).Assumptions(); !slices.Equal(got, []*infer.Fact{a, b}) {
		t.Errorf("got %d assumptions, want both once", len(got))
	}
	nested := *m.Statement()
	nested.Nested = true
	refused(t, map[string]*infer.Fact{
		"two variables": m.Assume(m.Poly("x - z")), "three terms": m.Assume(m.Poly("x - z + 1")), "a square": m.Assume(m.Poly("1 - x^2")),
		"a constant": m.Assume(m.Poly("-1")), "a new variable": m.Assume(m.Poly("v4")), "nested": m.On(&nested).Assume(m.Poly("z")),
	})
}

func TestOnlyAFailingConstantIsFalse(t *testing.T) {
	m := plain(t)
	for text, want := range map[string][2]bool{"1": {false, true}, "0": {true, false}, "-1": {true, false}, "x - 1": {false, false}} {
		if a, b := m.Split(nil, m.Poly(text)); [2]bool{a.IsFalse(), b.IsFalse()} != want {
			t.Errorf("the sides of %s are not judged as %v", text, want)
		}
	}
	if infer.Zero.HoldsFor(1) || !infer.Zero.HoldsFor(0) || (*infer.Fact)(nil).IsFalse() {
		t.Error("an equality or nil is misjudged")
	}
}

func TestStepsAreKeptAndShownOnlyOnRequest(t *testing.T) {
	s, seen := plain(t).Statement(), 0
	quiet, observed := infer.New(s, infer.Options{}), infer.New(s, infer.Options{Observe: func(*infer.Fact, *infer.Step) { seen++ }})
	if quiet.Constraint(0).Step() != nil || observed.Constraint(0).Step() != nil || seen != len(s.Constraints) {
		t.Errorf("a step is kept, or %d were observed", seen)
	}
}
