package statement_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/infertest"
	"github.com/blv-lang/blv/runtime/internal/statement"
)

// listing writes a statement on one line, with each item's owner after an @.
func listing(s *statement.Statement) string {
	name := func(v int) string { return s.Variables[v].Name }
	var items []string
	for _, v := range s.Variables {
		items = append(items, fmt.Sprint(v.Name, map[bool]string{true: " integer"}[v.Integer], " @", v.Owner))
	}
	items = append(items, "min "+s.Objective.Format(name))
	for _, c := range s.Constraints {
		items = append(items, fmt.Sprint(c.Poly.Format(name), map[bool]string{true: " = 0", false: " >= 0"}[c.Equality], " @", c.Owner))
	}
	for _, f := range s.Followers {
		items = append(items, fmt.Sprint("min ", f.Objective.Format(name), " by ", f.Variables, " under ", f.Constraints))
	}
	for _, all := range s.ForAlls {
		items = append(items, fmt.Sprint("all ", all.Variables, " ", all.Body[0].Poly.Format(name)))
	}
	return strings.Join(items, "; ")
}

func expect(t *testing.T, s *statement.Statement, want string) {
	t.Helper()
	if got := listing(s); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

const priced = `param p = 3
upper {
  var x
  maximize p*dual(need)
}
lower {
  var y
  var w
  maximize -x*y
  subject to
    need: y >= p
    w == y
}`

var prices = []statement.Price{{Constraint: 0, Variable: 3, Sign: 2, Product: 3}, {Constraint: 1, Variable: 4, Sign: -1, Product: -1}}

func TestPricesAskForKKTMultipliers(t *testing.T) {
	s := infertest.New(t, priced).Statement()
	expect(t, s, "x @-1; y @0; w @0; dual(need) @-1; mu_g2 @-1; min -3*dual(need); y - 3 >= 0 @0; -y + w = 0 @0; dual(need) >= 0 @-1; "+
		"y*dual(need) - 3*dual(need) = 0 @-1; x - dual(need) + mu_g2 = 0 @-1; -mu_g2 = 0 @-1; min x*y by [1 2] under [0 1]")
	if want := prices; !slices.Equal(s.Prices, want) {
		t.Errorf("got the prices %v, want %v", s.Prices, want)
	}
}

func TestOnlyAnOwnersEqualityMakesABinary(t *testing.T) {
	s := infertest.New(t, "upper {\n var a\n var b\n var c\n minimize a\n subject to\n 3*a == 3*a^2\n y^2 == y\n b^2 >= b\n c^2 == 2*c\n 0*c == 0\n}\nlower {\n var y\n minimize y^2\n}").Statement()
	for _, v := range s.Variables {
		if v.Integer != (v.Name == "a") {
			t.Errorf("%s is an integer: %t", v.Name, v.Integer)
		}
	}
}

const mixed = `upper {
  var x
  var n integer
  minimize x + n
  subject to
    for all u {
      u^2 >= x
    }
}
lower {
  var y
  var w
  minimize y*x
  subject to
    y + w >= 1
}`

func TestAChangeMustBeABijectionOfOneOwnersReals(t *testing.T) {
	m := infertest.New(t, mixed)
	before := listing(m.Statement())
	images := func(text string) map[int]poly.Poly {
		all := map[int]poly.Poly{}
		for assignment := range strings.SplitSeq(text, ", ") {
			name, image, _ := strings.Cut(assignment, " = ")
			all[m.Var(name)] = m.Poly(image)
		}
		return all
	}
	changed, valid := m.Statement().Changed(statement.Change{Old: images("x = 2*x + 1, y = y - w, w = w"), New: images("x = (x - 1)/2, y = y + w, w = w")})
	if !valid {
		t.Fatal("a bijection is refused")
	}
	expect(t, changed, "x @-1; n integer @-1; y @0; w @0; u @-2; min 2*x + n + 1; y - 1 >= 0 @0; min 2*x*y - 2*x*w + y - w by [2 3] under [0]; all [4] u^2 - 2*x - 1")
	expect(t, m.Statement(), before)
	for name, c := range map[string][2]string{
		"not inverse": {"x = 2*x", "x = 2*x"}, "an integer": {"n = 2*n", "n = n/2"}, "a local": {"u = 2*u", "u = u/2"},
		"two owners": {"y = y + x, x = x", "y = y - x, x = x"}, "curved": {"y = y + w^2, w = w", "y = y - w^2, w = w"},
		"an unchanged variable": {"y = y + w", "y = y - w"}, "a spare inverse": {"x = x", "x = x, y = y"}, "another inverse": {"x = x", "y = y"},
		"no variable": {"v9 = v9", "v9 = v9"},
	} {
		if _, valid := m.Statement().Changed(statement.Change{Old: images(c[0]), New: images(c[1])}); valid {
			t.Errorf("%s: the change is accepted", name)
		}
	}
}

const pair = `upper {
  var a
  var b
  minimize a + b + 7
  subject to
    for all u, s {
      u^2 >= b
    }
}
lower {
  var y
  var w
  minimize a*y + w^2 + a*b
  subject to
    w >= b
}`

func TestPartsAreIndependent(t *testing.T) {
	s := infertest.New(t, pair).Statement()
	sets := s.Components()
	parts, apart := s.Parts(sets)
	if fmt.Sprint(sets) != "[[0 2] [1 3 4 5]]" || !apart {
		t.Fatalf("got the sets %v", sets)
	}
	expect(t, parts[0], "a @-1; y @0; min a + 7; min a*y by [1] under []")
	expect(t, parts[1], "b @-1; w @0; u @-2; s @-2; min b; -b + w >= 0 @0; min w^2 by [1] under [0]; all [2 3] u^2 - b")
	for name, sets := range map[string][][]int{
		"a term": {{0}, {1, 2, 3, 4, 5}}, "a constraint": {{0, 2, 3}, {1, 4, 5}}, "a body": {{0, 2, 4, 5}, {1, 3}}, "locals": {{0, 2, 5}, {1, 3, 4}},
		"a repeat": {{0, 2}, {0, 1, 2, 3, 4, 5}}, "an omission": {{0, 2}}, "none": nil,
	} {
		if _, apart := s.Parts(sets); apart {
			t.Errorf("%s: %v is accepted", name, sets)
		}
	}
}

func TestALaterForAllDoesNotHideAStraddle(t *testing.T) {
	s := infertest.New(t, "upper {\n var a\n minimize a\n subject to\n for all u, s, w {\n 1 >= 0*u\n }\n}").Statement()
	if _, apart := s.Parts([][]int{{0, 1}, {2, 3}}); apart || len(s.Components()) != 2 {
		t.Errorf("a for-all is cut in two, or the components are %v", s.Components())
	}
}

func TestAConstantConstraintLosesOnlyItsPrice(t *testing.T) {
	s := infertest.New(t, "upper {\n var a\n minimize a + dual(need)\n}\nlower {\n var y\n minimize y\n subject to\n need: y >= 1\n 0*y >= 0\n 0*y == 0\n}").Statement()
	parts, _ := s.Parts(s.Components())
	var kept []statement.Price
	for _, part := range parts {
		kept = append(kept, part.Prices...)
	}
	if len(kept) != 1 {
		t.Errorf("got the prices %v of %v", kept, s.Prices)
	}
}

func TestPricesFollowTheirPart(t *testing.T) {
	s := infertest.New(t, strings.Replace(priced, "var x\n", "var other >= 0\n  var x\n", 1)).Statement()
	parts, _ := s.Parts(s.Components())
	if want := prices; len(parts) != 2 || !slices.Equal(parts[1].Prices, want) {
		t.Errorf("got %d parts, and the prices %v, want %v", len(parts), parts[len(parts)-1].Prices, want)
	}
}

func TestConstraintsAreNamed(t *testing.T) {
	s := infertest.New(t, "upper {\n var x[2]\n minimize x[1]\n subject to\n each: x >= 0\n x[1] <= 1\n one: x[2] <= 1\n}").Statement()
	var names []string
	for _, c := range s.Constraints {
		names = append(names, c.Name)
	}
	if got := strings.Join(names, " "); got != "each[1] each[2] h3 one" {
		t.Errorf("got %s", got)
	}
}

func TestNestedProblems(t *testing.T) {
	m := infertest.New(t, "upper {\n var x\n minimize x\n}\nlower {\n var y\n var k integer\n minimize x*y*k + y^2 + k + x + 1\n subject to\n x*y >= x - 1\n k >= x\n}")
	s := m.Statement()
	parts := s.Replies(0, m.Point("0", "5", "5"))
	expect(t, parts[0], "y @0; min y^2; min y^2 by [0] under []")
	expect(t, parts[1], "k integer @0; min k; k >= 0 @0; min k by [0] under [0]")
	if k := parts[1]; fmt.Sprint(k.Nested, k.Origin) != "true {[2] [1] []}" || !k.Lift(k.Restrict(m.Poly("y*k"), m.Point("0", "5", "5"))).Equal(m.Poly("5*k")) {
		t.Errorf("the part has the origin %v", k.Origin)
	}
	expect(t, s.Replies(0, m.Point("2", "0", "0"))[0], "y @0; k integer @0; min y^2 + 2*y*k + k; 2*y - 1 >= 0 @0; k - 2 >= 0 @0; min y^2 + 2*y*k + k by [0 1] under [0 1]")
	along := s.Along(statement.Path{Curve: statement.Curve{m.Poly("v0^2"), {}, m.Poly("v0")}}, []int{1}, m.Poly("x*y + k + v3"), s.Constraints[:1])
	expect(t, along, "y @0; t @-1; min y*t^2 + 2*t; y*t^2 - t^2 + 1 >= 0 @0; t >= 0 @-1; min y*t^2 + 2*t by [0] under [0]")

	m = infertest.New(t, mixed)
	expect(t, m.Statement().Worst(0, m.Poly("u^2 - x"), m.Point("3", "0", "0", "0", "0")), "u @0; min u^2 - 3; min u^2 - 3 by [0] under []")
}

func TestViolationIsRelativeToTheTermsAtThePoint(t *testing.T) {
	m := infertest.New(t, "upper {\n var a\n var b\n var n integer\n minimize a\n subject to\n a >= 0\n b == 1000\n}")
	for point, want := range map[[3]string]float64{
		{"7", "1000", "1"}: 0, {"-1/4", "1000", "1"}: 0.25, {"0", "3000", "1"}: 0.5, {"0", "-3000", "1"}: 1,
		{"-1e-400", "1000", "1"}: math.SmallestNonzeroFloat64, {"0", "1000", "1/2"}: math.Inf(1), {"1/2", "1000", "1"}: 0,
	} {
		if got := m.Statement().Violation(m.Point(point[:]...)); got != want {
			t.Errorf("at %v: got %g, want %g", point, got, want)
		}
	}
}

func TestTheGapIsTheFractionThatACertificateStates(t *testing.T) {
	m := infertest.New(t, mixed)
	for pair, want := range map[[2]string]bool{
		{"0.5", "0.4999"}: true, {"0.5", "0.4999 - 1e-30"}: false, {"-200", "-200.02"}: true, {"-200", "-200.03"}: false, {"0", "0.1"}: false,
	} {
		if values := m.Point(pair[:]...); statement.Closes(values[0], values[1], 1e-4) != want {
			t.Errorf("Closes of %v is not %t", pair, want)
		}
	}
}
