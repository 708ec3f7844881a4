package load_test

import (
	"context"
	"errors"
	"os"
	"testing"

	"github.com/blv-lang/blv/compiler"
	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/load"
	"github.com/blv-lang/blv/runtime/internal/statement"
)

const coupled = `
	upper { var x[2] in [0, 1]; minimize sumsq(x) - 2*y[1] }
	lower { var y[2]; minimize (y[1] + y[2] - x[1])^2 + (y[1] - y[2] - x[2])^2 + x[1]*x[2]; y[1] >= y[2] }`

func compile(t *testing.T, source string) *bytecode.Program {
	t.Helper()
	program, err := compiler.Compile(t.Context(), "model.blv", []byte(source), compiler.Options{SkipArticle: true})
	if err != nil {
		t.Fatal(err)
	}
	return program
}

func loaded(t *testing.T, program *bytecode.Program, values map[string]string) *load.Loaded {
	t.Helper()
	parameters, err := program.Model.Bind(values)
	if err != nil {
		t.Fatal(err)
	}
	l, err := load.Program(t.Context(), program, parameters)
	if err != nil {
		t.Fatal(err)
	}
	return l
}

func decoded(t *testing.T, name string) *bytecode.Program {
	t.Helper()
	file, err := os.ReadFile("../../../testdata/" + name)
	if err != nil {
		t.Fatal(err)
	}
	program, err := bytecode.Decode(file)
	if err != nil {
		t.Fatal(err)
	}
	return program
}

func quarters(values ...int64) (point statement.Point) {
	for _, v := range values {
		point = append(point, poly.Frac(v, 4))
	}
	return point
}

func TestTheCompilersChangeOfVariablesUncouples(t *testing.T) {
	l := loaded(t, compile(t, coupled), nil)
	if len(l.Parts) != 2 || len(l.Change.Old) != 2 {
		t.Fatalf("got %d parts after changing %d variables", len(l.Parts), len(l.Change.Old))
	}
	if !l.Whole.Objective.Substitute(l.Change.New).Equal(l.Written.Objective) {
		t.Error("the objective is another")
	}
	if l.Written.Variables[2].Name != "y[1]" || l.Whole.Variables[2].Name[0] != 'v' {
		t.Errorf("the names are %v, and then %v", l.Written.Variables, l.Whole.Variables)
	}
}

func TestAChangeThatDoesNotCheckIsIgnored(t *testing.T) {
	program := compile(t, coupled)
	for i, share := range program.Parts[0].Shares {
		program.Parts[0].Shares[i].Value = share.Value.Scale(poly.Int(2))
	}
	l := loaded(t, program, nil)
	if len(l.Parts) != 1 || len(l.Change.Old) != 0 || l.Whole != l.Written || l.Parts[0].Expressions() != nil {
		t.Errorf("got %d parts after changing %d variables", len(l.Parts), len(l.Change.Old))
	}
}

func TestEveryKindOfModelLoads(t *testing.T) {
	for source, parts := range map[string]int{
		"upper { var x integer in [0, 3]; minimize x - y[1] }; lower { var y[2] integer; minimize (y[1] + y[2] - x)^2 + (y[1] - y[2])^2 }":          1,
		"upper { var x[2] in [0, 1]; minimize a + b }; lower p { var a; minimize (a - x[1])^2 + b*x[1] }; lower q { var b; minimize (b - x[2])^2 }": 2,
		"upper { var x in [0, 4]; minimize sqrt(x) - y }; lower { var y; minimize (y - x)^2 }":                                                      1,
		"upper { var x[2]; minimize sumsq(x); for all u in [0, 1] { x[1] >= u } }":                                                                  2,
		"param p = 0; upper { var x[2] in [0, 1]; minimize p*prod(x) + sum(x) }":                                                                    2,
	} {
		if got := len(loaded(t, compile(t, source), nil).Parts); got != parts {
			t.Errorf("%s: got %d parts, want %d", source, got, parts)
		}
	}
}

func TestExtensionsPassThroughTheRivalAndStayFeasible(t *testing.T) {
	for _, set := range []string{"0 <= y <= p*x", "y >= 0; sum(y) <= x", "y >= 0; sum(y) == x", "sumsq(y) <= (p*x)^2", "sumsq(y) <= 3*x^2"} {
		source := "param p = 1; upper { var a in [0, 1]; var x in [1, 3]; minimize a + x*y[1] }; lower { var y[2]; minimize -prod(y); " + set + " }"
		part := loaded(t, compile(t, source), map[string]string{"p": "2"}).Parts[1]
		point, rival := quarters(4, 4, 0), quarters(4, 1, 3)
		replies := part.Extensions(0, point, rival)
		if len(replies) != 1 {
			t.Errorf("%s: got %d extensions", set, len(replies))
			continue
		}
		for _, x := range []int64{4, 7, 12} {
			at := quarters(x, 0, 0)
			for v, q := range replies[0] {
				at[v] = quarters(x, 0, 0).Value(q)
			}
			if part.Violation(at) > 0 {
				t.Errorf("%s: q is infeasible at %v", set, at)
			}
			if miss := at[2].Sub(rival[2]).Abs().Float(); (miss < 1e-12) != (x == 4) {
				t.Errorf("%s: q is %v", set, at)
			}
		}
	}
}

// checkIdentity multiplies out what the type Expression promises, with multipliers as further variables.
func checkIdentity(t *testing.T, part *load.Part, e load.Expression) {
	t.Helper()
	lambda := func(j int) poly.Poly { return poly.Var(len(part.Variables) + j) }
	lagrangian, rest := part.Followers[e.Follower].Objective, e.Phi.Sub(e.D.Mul(lambda(e.Constraint)))
	for i, j := range e.Constraints {
		product := lambda(j).Mul(part.Constraints[j].Poly)
		lagrangian, rest = lagrangian.Sub(product), rest.Add(e.W[len(e.Variables)+i].Mul(product))
	}
	for i, v := range e.Variables {
		rest = rest.Sub(e.W[i].Mul(lagrangian.Derivative(v)))
	}
	if !rest.IsZero() || e.D.IsZero() {
		t.Errorf("with d = %v, the identity for constraint %d leaves %v", e.D, e.Constraint, rest)
	}
}

func TestExpressionsFollowFromTheOptimalityConditions(t *testing.T) {
	for source, want := range map[string]int{
		coupled: 1,
		"param p = 3; upper { var x in [1, 2]; minimize y[1] }; lower { var y[2]; minimize p*x*y[1] - prod(y); y >= 0; sum(y) <= x }": 3,
		"upper { var x in [1, 2]; minimize y[1] }; lower { var y[2]; minimize x*y[1] - prod(y); sumsq(y) <= x }":                      1,
		"upper { var x in [1, 2]; minimize y }; lower { var y; minimize x*y; y >= 0; y >= -1 }":                                       0, // presolve drops one
	} {
		got := 0
		for _, part := range loaded(t, compile(t, source), nil).Parts {
			for _, e := range part.Expressions() {
				checkIdentity(t, part, e)
				got++
			}
		}
		if got != want {
			t.Errorf("%s: got %d expressions, want %d", source, got, want)
		}
	}
}

func TestFormat1Loads(t *testing.T) {
	l := loaded(t, decoded(t, "format1.blvc"), nil)
	if len(l.Parts) != 2 {
		t.Fatalf("got %d parts", len(l.Parts))
	}
	// At x[1] = 1 the rival makes 5, which is 1 more than is needed.
	replies := l.Parts[0].Extensions(0, quarters(4, 16, 0), quarters(4, 20, 0))
	if want := poly.Var(0).Scale(poly.Int(4)).Add(poly.Const(poly.Int(1))); len(replies) != 1 || !replies[0][1].Equal(want) {
		t.Errorf("got the extensions %v", replies)
	}
}

func TestLoadingStopsWithItsContext(t *testing.T) {
	program := compile(t, coupled)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := load.Program(ctx, program, nil); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
