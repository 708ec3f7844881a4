package infertest

import (
	"context"
	"errors"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"math/big"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/blv-lang/blv/compiler"
	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/certificate"
	"github.com/blv-lang/blv/runtime/internal/infer"
	"github.com/blv-lang/blv/runtime/internal/statement"
	"github.com/blv-lang/blv/runtime/proof"
	"github.com/blv-lang/blv/runtime/proof/expanded"
)

// Model is the recording theory of a statement, with the model that it came from.
type Model struct {
	*infer.Theory
	Source     *bytecode.Model
	Parameters []poly.Rat
	t          testing.TB
}

// New states a model, given as source.
func New(t testing.TB, source string) *Model {
	t.Helper()
	m, err := compiler.Expand(t.Context(), "test.blv", []byte(source), compiler.Options{})
	if err != nil {
		t.Fatal(err)
	}
	parameters, err := m.Bind(nil)
	if err != nil {
		t.Fatal(err)
	}
	return &Model{infer.New(statement.Of(m, parameters), infer.Options{Record: true}), m, parameters, t}
}

// On returns a new theory, with the same options, of a statement that was made from this one.
func (m *Model) On(s *statement.Statement) *Model {
	return &Model{infer.New(s, m.Options()), m.Source, m.Parameters, m.t}
}

// Watching returns a new theory of the same statement, with a debug solution.
func (m *Model) Watching(s *Solution) *Model {
	return &Model{infer.New(m.Statement(), infer.Options{Record: true, Observe: s.Observe}), m.Source, m.Parameters, m.t}
}

// Poly reads a polynomial such as "x^2/2 - 3*(y[1] + v7)", with the names of Show.
func (m *Model) Poly(text string) poly.Poly {
	m.t.Helper()
	// Go's ^ binds as loosely as +, so a power is read as a call.
	expression, err := parser.ParseExpr(regexp.MustCompile(`\^(\d+)`).ReplaceAllString(text, "($1)"))
	if err != nil {
		m.t.Fatalf("%s: %v", text, err)
	}
	return m.evaluate(expression)
}

func (m *Model) evaluate(expression ast.Expr) poly.Poly {
	text := types.ExprString(expression)
	switch e := expression.(type) {
	case *ast.ParenExpr:
		return m.evaluate(e.X)
	case *ast.UnaryExpr:
		return m.evaluate(e.X).Neg()
	case *ast.CallExpr:
		n, _ := m.evaluate(e.Args[0]).Constant().Int64()
		return m.evaluate(e.Fun).Pow(int(n))
	case *ast.BinaryExpr:
		return m.operate(e.Op, m.evaluate(e.X), m.evaluate(e.Y))
	case *ast.BasicLit:
		if value, isNumber := new(big.Rat).SetString(text); isNumber {
			return poly.Const(poly.FromBig(value))
		}
	}
	return poly.Var(m.Var(text))
}

func (m *Model) operate(operator token.Token, a, b poly.Poly) poly.Poly {
	switch operator {
	case token.ADD:
		return a.Add(b)
	case token.SUB:
		return a.Sub(b)
	case token.MUL:
		return a.Mul(b)
	case token.QUO:
		return a.Scale(b.Constant().Inv())
	}
	m.t.Fatalf("a polynomial has the operator %s", operator)
	return a
}

// Var returns the number of a variable.
func (m *Model) Var(name string) int {
	if v := slices.IndexFunc(m.Statement().Variables, func(v statement.Variable) bool { return v.Name == name }); v >= 0 {
		return v
	}
	v, err := strconv.Atoi(strings.TrimPrefix(name, "v"))
	if err != nil {
		m.t.Fatalf("there is no variable %s", name)
	}
	return v
}

// Point reads the values of the variables, such as "1/3".
func (m *Model) Point(values ...string) (point statement.Point) {
	for _, value := range values {
		point = append(point, m.Poly(value).Constant())
	}
	return point
}

// Given returns the constraint with this polynomial.
func (m *Model) Given(text string) *infer.Fact {
	m.t.Helper()
	p := m.Poly(text)
	j := slices.IndexFunc(m.Statement().Constraints, func(c statement.Constraint) bool { return c.Poly.Equal(p) })
	if j < 0 {
		m.t.Fatalf("no constraint is about %s", text)
	}
	return m.Constraint(j)
}

// Box returns the ranges that the constraints and some further facts give.
func (m *Model) Box(further ...*infer.Fact) infer.Box {
	box := make(infer.Box, m.Variables())
	for j := range m.Statement().Constraints {
		box.Tighten(m.Constraint(j))
	}
	for _, f := range further {
		box.Tighten(f)
	}
	return box
}

// Expect fails the test unless f is a claim such as "x - 1 >= 0", and returns f.
func (m *Model) Expect(f *infer.Fact, claim string) *infer.Fact {
	m.t.Helper()
	if f == nil {
		m.t.Fatalf("got no fact, want %s", claim)
	}
	if left, sameRelation := strings.CutSuffix(claim, " "+f.Relation().String()+" 0"); !sameRelation || !f.Poly().Equal(m.Poly(left)) {
		m.t.Fatalf("got %s, want %s", Show(f), claim)
	}
	return f
}

// Proof places a fact of this theory in the whole statement.
func (m *Model) Proof(f *infer.Fact) certificate.Proof {
	m.t.Helper()
	if f == nil {
		m.t.Fatal("the proof is missing")
	}
	s := m.Statement()
	if s.Origin.Variables != nil {
		return certificate.Proof{Fact: f, Origin: s.Origin}
	}
	return certificate.Proof{Fact: f, Origin: statement.Origin{
		Variables: exact.NewSets(len(s.Variables)), Constraints: exact.NewSets(len(s.Constraints)), ForAlls: exact.NewSets(len(s.ForAlls)),
	}}
}

// Write returns the certificate of a claim about this statement, which must be a whole one. It fills in the model.
func (m *Model) Write(c certificate.Claim) string {
	m.t.Helper()
	c.Model, c.Parameters, c.Variables = m.Source, m.Parameters, len(m.Statement().Variables)
	var text strings.Builder
	if err := certificate.Write(&text, &c); err != nil {
		m.t.Fatal(err)
	}
	return text.String()
}

// Verify gives a certificate to the checker.
func (m *Model) Verify(text string) (*proof.Report, error) {
	return proof.Verify(context.Background(), expanded.Model(m.Source, m.Parameters), strings.NewReader(text))
}

// Recheck fails the test unless the checker accepts every step behind a fact, and
// comes to the same fact. The theory must be that of the unchanged statement, or of a part.
func (m *Model) Recheck(f *infer.Fact) {
	m.t.Helper()
	whole := &Model{infer.New(statement.Of(m.Source, m.Parameters), infer.Options{}), m.Source, m.Parameters, m.t}
	// Most steps leave their conclusions to the checker, and a sum spells it out.
	text := whole.Write(certificate.Claim{Status: "unknown", Bounds: []certificate.Proof{m.Proof(m.Sum(infer.Product(f)))}})
	_, err := m.Verify(text)
	// The fact need not bound the objective, so the line that ends the proof may fail.
	if failure, _ := errors.AsType[*proof.Error](err); err != nil && (failure == nil || failure.Line != strings.Count(text, "\n")-1) {
		m.t.Fatalf("the checker refuses the proof of %s: %v\n%s", Show(f), err, text)
	}
}
