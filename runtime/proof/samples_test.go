package proof_test

import (
	"slices"
	"testing"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/certificate"
	"github.com/blv-lang/blv/runtime/internal/infer"
	"github.com/blv-lang/blv/runtime/internal/infertest"
	"github.com/blv-lang/blv/runtime/internal/statement"
)

// sample makes a valid certificate with the solver's rules and its writer.
type sample func(testing.TB) (*infertest.Model, certificate.Claim)

var samples = map[string]sample{
	"exchange": exchangeSample, "stationary": stationarySample, "integer": integerSample, "squares": squaresSample,
	"forall": forAllSample, "implicit": implicitSample, "curvature": curvatureSample, "change": changeSample,
	"prices": pricesSample, "parts": partsSample, "curve": curveSample, "compact": compactSample,
}

func curveOf(point statement.Point) (curve statement.Curve) {
	for _, value := range point {
		curve = append(curve, poly.Const(value))
	}
	return curve
}

func optimal(m *infertest.Model, bound string, f *infer.Fact, point statement.Point, nested ...certificate.Nested) certificate.Claim {
	return certificate.Claim{
		Status: "optimal", Bound: &m.Point(bound)[0], Gap: 1e-6, Bounds: []certificate.Proof{m.Proof(f)}, Curve: curveOf(point), Nested: nested,
	}
}

// onBox bounds a theory's objective on its ranges, less some terms.
func onBox(m *infertest.Model, terms ...infer.Term) *infer.Fact {
	return m.Combine(m.Statement().Objective, m.Box(), terms...)
}

func reply(n *infertest.Model, f *infer.Fact) certificate.Nested {
	return certificate.Nested{Proof: n.Proof(f), Kind: certificate.Reply}
}

func exchangeSample(t testing.TB) (*infertest.Model, certificate.Claim) {
	m := infertest.New(t, "upper {\n var x in [0, 1]\n minimize x - 2*y\n}\nlower {\n var y\n minimize y\n subject to\n y >= x\n y <= 2\n}")
	cut := m.Exchange(0, infer.Reply{1: m.Poly("x")}, m.Sum(infer.Product(m.Given("1 - x")), infer.Product()))
	bound := m.Linear(infer.NewShape(m.Statement().Objective), m.Box(), infer.Weighted{Fact: cut, Weight: 2})
	point := m.Point("1", "1")
	n := m.On(m.Statement().Replies(0, point)[0])
	return m, optimal(m, "-1", bound, point, reply(n, onBox(n)))
}

// The follower's own problem is bounded by an exchange, once its minimum is known to be attained.
func stationarySample(t testing.TB) (*infertest.Model, certificate.Claim) {
	m := infertest.New(t, "upper {\n var x in [0, 1]\n maximize y\n}\nlower {\n var y in [-5, 5]\n minimize (y - x)^2\n subject to\n y^2 <= 36\n}")
	// Where y > x every force points the same way, so none can be there; but their weights add up to 1.
	s := m.Stationary(0, []int{1}, []int{4}, poly.Frac(1, 2))
	above, rest := m.Split(nil, m.Poly("y - x"))
	far := m.Combine(m.Poly("y"), m.Box(), infer.Product(above))
	gap := m.Sum(infer.Product(m.Given("y + 5"), m.Given("5 - y")), infer.Scaled(poly.Int(11)))
	vanishes := func(k int, slack *infer.Fact) *infer.Fact {
		some, none := m.Split(above.Case(), poly.Var(s.Multipliers[k].Variable))
		absurd := m.Sum(infer.Product(some, slack), infer.Scaled(poly.Int(-1), s.Multipliers[k].Product))
		return m.Equate(s.Multipliers[k].Sign, m.Join(some.Case(), absurd, none))
	}
	images := infer.Images{s.Multipliers[0].Variable: vanishes(0, m.Sum(infer.Product(far), infer.Scaled(poly.Int(5)))), s.Multipliers[2].Variable: vanishes(2, gap)}
	absurd := m.Sum(infer.Scaled(poly.Int(2), above), infer.Product(s.Multipliers[1].Sign), infer.Scaled(poly.Int(-1), m.Substitute(s.Rows[0], images)))
	bound := m.Join(above.Case(), absurd, onBox(m, infer.Product(rest)))

	point := m.Point("1", "1")
	n := m.On(m.Statement().Replies(0, point)[0])
	below, atLeast := n.Split(nil, n.Poly("2*y - y^2"))
	n.Attained(n.Box(n.Combine(n.Poly("y"), nil, infer.Scaled(poly.Frac(1, 2), below), infer.Term{Weight: poly.Frac(1, 2), Square: n.Poly("y")})))
	least := n.Sum(infer.Product(n.Exchange(0, infer.Reply{0: n.Poly("1")})), infer.Term{Weight: poly.Int(2), Square: n.Poly("y - 1")})
	return m, optimal(m, "1", bound, point, reply(n, n.Join(below.Case(), least, atLeast)))
}

func integerSample(t testing.TB) (*infertest.Model, certificate.Claim) {
	m := infertest.New(t, "upper {\n var n integer\n var b\n minimize n\n subject to\n b^2 == b\n 3*(n + b) >= 1\n 3*(n + b) <= 2\n}")
	sum, definition := m.Define(m.Poly("n + b"))
	images := infer.Images{sum: definition}
	third := func(given, restated string) *infer.Fact {
		return m.Round(m.Restate(m.Sum(infer.Scaled(poly.Frac(1, 3), m.Given(given))), m.Poly(restated), images))
	}
	absurd := m.Sum(infer.Product(third("3*(n + b) - 1", "v2 - 1/3")), infer.Product(third("2 - 3*(n + b)", "2/3 - v2")))
	return m, certificate.Claim{Status: "infeasible", Bounds: []certificate.Proof{m.Proof(absurd)}}
}

func squaresSample(t testing.TB) (*infertest.Model, certificate.Claim) {
	m := infertest.New(t, "upper {\n var x in [997, 1003]\n var z\n minimize (x - 1000)^2 + (x - 1000 - z)^2 + 1/3\n}")
	box := m.Box(m.Assume(m.Poly("z + 8")), m.Assume(m.Poly("8 - z")))
	gram := &infer.Gram{Basis: []poly.Monomial{poly.Power(1, 1), poly.Power(0, 1)}, Rows: [][]int64{{-1 << 40, 3<<40 + 1}, {3 << 40}}}
	bound := m.Frame([]infer.Axis{{Variable: 0, Centre: 1000, Radius: 3}}).Rounded(infer.NewShape(m.Statement().Objective), box, infer.Term{Weight: poly.FromFloat(0x1p-80), Gram: gram})
	return m, optimal(m, "0.333333", bound, m.Point("1000", "0"))
}

func forAllSample(t testing.TB) (*infertest.Model, certificate.Claim) {
	m := infertest.New(t, "upper {\n var x in [1, 9]\n var w\n minimize w\n subject to\n for all u in [0, x] {\n w >= 2*u\n }\n}")
	body := m.Instance(0, infer.Reply{2: m.Poly("x")}, m.Sum(infer.Product(m.Given("x - 1")), infer.Product()))
	point := m.Point("1", "2", "0")
	n := m.On(m.Statement().Worst(0, m.Statement().ForAlls[0].Body[0].Poly, point))
	return m, optimal(m, "2", onBox(m, infer.Product(body[0])), point, certificate.Nested{Proof: n.Proof(onBox(n)), Kind: certificate.ForAll, Side: 1})
}

func implicitSample(t testing.TB) (*infertest.Model, certificate.Claim) {
	m := infertest.New(t, "upper {\n var x in [1, 2]\n maximize y\n}\nlower {\n var y\n minimize y\n subject to\n y^3 - y == x\n}")
	unknown := poly.Var(infer.Unknown).Add(m.Poly("3/2"))
	equation := unknown.Pow(3).Sub(unknown).Sub(m.Poly("x"))
	root := m.Frame([]infer.Axis{{Variable: 0, Centre: 1.5, Radius: 0.5}}).Implicit([]poly.Poly{equation}, []float64{0.25}, m.Box())[0]
	cut := m.Exchange(0, infer.Reply{1: m.Poly("v2 + 3/2")}, root.Equation)
	bound := m.Combine(m.Statement().Objective, m.Box(root.Range.Hi), infer.Product(cut))
	return m, certificate.Claim{Status: "unknown", Bound: &m.Point("7/4")[0], Bounds: []certificate.Proof{m.Proof(bound)}}
}

func curvatureSample(t testing.TB) (*infertest.Model, certificate.Claim) {
	m := infertest.New(t, "upper {\n var x\n minimize y\n}\nlower {\n var y <= 1\n minimize x*y - y^2\n}")
	slack, tight := m.Split(nil, m.Poly("1 - y"))
	bound := m.Join(slack.Case(), m.Curvature(0, infer.Reply{1: m.Poly("1")}, slack), tight)
	return m, certificate.Claim{Status: "unknown", Bound: &m.Point("1")[0], Bounds: []certificate.Proof{m.Proof(bound)}}
}

func changeSample(t testing.TB) (*infertest.Model, certificate.Claim) {
	written := infertest.New(t, "upper {\n var a\n var b\n var n integer\n minimize a + b\n subject to\n a - b == 1\n}\nlower {\n var y\n minimize y^2\n}")
	change := statement.Change{
		Old: map[int]poly.Poly{0: written.Poly("(a + b)/2 + 1000000"), 1: written.Poly("(a - b)/2 - 1000000")},
		New: map[int]poly.Poly{0: written.Poly("a + b"), 1: written.Poly("a - b - 2000000")},
	}
	changed, _ := written.Statement().Changed(change)
	m := written.On(changed)
	point := m.Point("-7", "-1999999", "0", "0")
	n := m.On(changed.Replies(0, point)[0])
	claim := optimal(m, "-7", m.Assume(m.Poly("a + 7")), point, reply(n, onBox(n)))
	claim.Change = change
	return m, claim
}

func pricesSample(t testing.TB) (*infertest.Model, certificate.Claim) {
	m := infertest.New(t, "upper {\n var x in [1, 3]\n minimize dual(need)\n}\nlower {\n var y <= 9\n maximize -x*y\n subject to\n need: y >= 1\n}")
	last := m.Constraint(len(m.Statement().Constraints) - 1)
	bound := onBox(m, infer.Scaled(poly.Int(-1), last))
	point := make(statement.Point, 4)
	point[m.Var("x")], point[m.Var("y")], point[m.Var("dual(need)")] = poly.Int(1), poly.Int(1), poly.Int(1)
	n := m.On(m.Statement().Replies(0, point)[0])
	return m, optimal(m, "1", bound, point, reply(n, onBox(n)))
}

func partsSample(t testing.TB) (*infertest.Model, certificate.Claim) {
	m := infertest.New(t, "upper {\n var x[2] in [1, 2]\n minimize x[1] + x[2] + 10\n}\nlower {\n var y[2] in [0, 3]\n minimize x[1]*y[1] + x[2]*y[2]\n}")
	point := m.Point("1", "1", "0", "0")
	claim := certificate.Claim{Status: "optimal", Bound: &m.Point("12")[0], Gap: 1e-6, Curve: curveOf(point)}
	parts, _ := m.Statement().Parts(m.Statement().Components())
	for _, s := range parts {
		part := m.On(s)
		part.Define(poly.Var(0)) // never used, so never written
		v, definition := part.Define(poly.Var(1))
		bound, images := onBox(part), infer.Images{v: definition}
		detour := part.Restate(bound, bound.Poly().Add(definition.Poly()), images)
		claim.Bounds = append(claim.Bounds, part.Proof(part.Substitute(detour, images)))
		n := m.On(s.Replies(0, m.Point("1", "0"))[0])
		claim.Nested = append(claim.Nested, reply(n, onBox(n)).In(s.Origin, 4))
	}
	return m, claim
}

// along states a problem over the only follower's set, on a curve.
func along(m *infertest.Model, curve statement.Curve, objective poly.Poly) *infertest.Model {
	s := m.Statement()
	f := s.Followers[0]
	var constraints []statement.Constraint
	for _, j := range f.Constraints {
		constraints = append(constraints, s.Constraints[j])
	}
	n := s.Along(statement.Path{Curve: curve}, f.Variables, objective, constraints)
	n.Origin.Constraints = append(slices.Clone(f.Constraints), -1)
	return m.On(n)
}

func curveSample(t testing.TB) (*infertest.Model, certificate.Claim) {
	m := infertest.New(t, "upper {\n var x integer\n maximize y\n subject to\n x >= 0\n}\nlower {\n var y\n minimize x*y\n subject to\n y >= x\n}")
	triangle := m.Poly("(v0^2 + v0)/2")
	curve := statement.Curve{triangle, triangle}
	n := along(m, curve, m.Poly("x*y - x^2"))
	gain := n.Sum(infer.Term{Weight: poly.Frac(1, 2), Facts: []*infer.Fact{n.Constraint(0)}, Square: n.Poly("t")}, infer.Scaled(poly.Frac(1, 2), n.Constraint(0), n.Given("t")))
	return m, certificate.Claim{Status: "unbounded", Curve: curve, Nested: []certificate.Nested{reply(n, gain)}}
}

func compactSample(t testing.TB) (*infertest.Model, certificate.Claim) {
	m := infertest.New(t, "upper {\n var x\n minimize -x\n subject to\n x + y >= 0\n}\nlower {\n var y in [-1, 1]\n minimize y^4 - y^3 + x*y\n}")
	curve := statement.Curve{m.Poly("v0 + 1"), {}}
	set, upper := along(m, curve, m.Poly("1 - y^2")), along(m, curve, m.Poly("x + y"))
	return m, certificate.Claim{Status: "unbounded", Curve: curve, Nested: []certificate.Nested{
		{Proof: set.Proof(onBox(set)), Kind: certificate.Compact, Radius: m.Poly("1")},
		{Proof: upper.Proof(onBox(upper)), Kind: certificate.Admits, Side: 1},
	}}
}
