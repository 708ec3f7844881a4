package derive_test

import (
	"testing"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/derive"
	"github.com/blv-lang/blv/runtime/internal/infer"
	"github.com/blv-lang/blv/runtime/internal/infertest"
)

const source = "upper {\n var s\n var a\n var b\n minimize a\n subject to\n s*a >= 0\n s*b == 0\n (a - b)^3 == 0\n}"

func TestDerivedFactsPassTheChecker(t *testing.T) {
	m := infertest.New(t, source)
	positive, _ := m.Split(nil, m.Poly("s"))
	strict, _ := m.Split(positive.Case(), m.Poly("s*(a - b)"))
	product := m.Given("s*b")
	for claim, f := range map[string]*infer.Fact{
		"a >= 0":    derive.Quotient(m.Given("s*a"), m.Poly("a"), positive),
		"b = 0":     derive.Quotient(product, m.Poly("b"), positive),
		"a - b > 0": derive.Quotient(strict, m.Poly("a - b"), positive),
		"-s*b = 0":  derive.Negated(product),
		"-s*b >= 0": derive.Side(-1, product),
		"s + 1 > 0": derive.Weakened(positive, m.Poly("s + 1")),
		"b - a = 0": derive.Root(m.Given("(a - b)^3"), m.Poly("b - a"), 4),
		"a^2 >= 0":  m.Sum(derive.Squared(poly.Int(1), m.Poly("a")), derive.Squared(poly.Int(1), poly.Poly{})),
		"2*s > 0":   derive.Multiple(poly.Int(2), positive),
	} {
		m.Recheck(m.Expect(f, claim))
	}
	if derive.Narrowest(positive, nil, strict, product) != strict.Case() {
		t.Error("Narrowest is not the innermost case")
	}
}

func TestWhatDoesNotFollowGivesNil(t *testing.T) {
	m := infertest.New(t, source)
	positive, weak := m.Split(nil, m.Poly("s"))
	same := func(f *infer.Fact) *infer.Fact { return f }
	for name, f := range map[string]*infer.Fact{
		"a divisor that may be zero": derive.Quotient(m.Given("s*a"), m.Poly("-a"), weak),
		"another quotient":           derive.Quotient(m.Given("s*a"), m.Poly("b"), positive),
		"no dividend":                derive.Quotient(nil, m.Poly("a"), positive),
		"no divisor":                 derive.Quotient(m.Given("s*a"), m.Poly("a"), nil),
		"a negated inequality":       derive.Negated(positive),
		"a multiple of nil":          derive.Negated(nil),
		"the wrong side":             derive.Side(-1, positive),
		"a side of nil":              derive.Side(1, nil),
		"no contradiction":           derive.ByContradiction(m.Theory, nil, m.Poly("a"), same),
		"no strict contradiction":    derive.Strictly(m.Theory, nil, m.Poly("a"), same),
		"a variable to come":         derive.ByContradiction(m.Theory, nil, m.Poly("v99"), same),
		"a stronger bound":           derive.Weakened(positive, m.Poly("s - 1")),
		"another polynomial":         derive.Weakened(positive, m.Poly("s + a")),
		"nothing to weaken":          derive.Weakened(nil, m.Poly("s")),
		"too low a power":            derive.Root(m.Given("(a - b)^3"), m.Poly("a - b"), 2),
		"a root of nil":              derive.Root(nil, m.Poly("a"), 2),
		"half of an equality":        derive.Vanishing(weak, nil),
	} {
		if f != nil {
			t.Errorf("%s: got %s", name, infertest.Show(f))
		}
	}
}

func TestAContradictionStandsForAnEquality(t *testing.T) {
	m := infertest.New(t, source)
	absurd, _ := m.Split(nil, m.Poly("-1"))
	if derive.Vanishing(absurd, m.Constraint(0)) != absurd || derive.Vanishing(m.Constraint(0), absurd) != absurd || derive.Weakened(absurd, m.Poly("a")) != absurd {
		t.Error("the contradiction is lost")
	}
}

func TestRatio(t *testing.T) {
	m := infertest.New(t, source)
	if c, is := derive.Ratio(m.Poly("3 - 6*a"), m.Poly("4*a - 2")); !is || !c.Equal(poly.Frac(-3, 2)) {
		t.Errorf("got %v, %t", c, is)
	}
	for _, pair := range [][2]string{{"0", "0"}, {"a", "b"}, {"a + 1", "a"}, {"a + 1", "a + 2"}, {"s + a", "s + b"}} {
		if _, is := derive.Ratio(m.Poly(pair[0]), m.Poly(pair[1])); is {
			t.Errorf("%v have a ratio", pair)
		}
	}
}
