package search

import (
	"testing"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/infertest"
	"github.com/blv-lang/blv/runtime/internal/statement"
)

func TestRowsAreSolvedOverOneDenominator(t *testing.T) {
	m := infertest.New(t, "upper { var x; var a; var b; var c; minimize x }")
	path := statement.Path{Curve: statement.Curve{poly.Var(statement.Time), {}, {}, {}}}
	rows := []poly.Poly{m.Poly("a*x^2 - 1"), m.Poly("b*x*(5 - 2*x) - a"), m.Poly("c*a - 3")}
	for i, row := range rows {
		if !solveOn(&path, row, i+1) {
			t.Fatalf("row %d is not solved", i)
		}
	}
	for i, row := range rows {
		if rest, _ := path.Quotient(path.Of(row)); !rest.IsZero() {
			t.Errorf("row %d is left at %v", i, rest)
		}
	}
	if !path.Denominator.Equal(m.Poly("v0*(v0 - 5/2)")) || !path.Curve[3].Equal(m.Poly("3*v0^2")) {
		t.Errorf("got %v", path)
	}
	if solveOn(&path, m.Poly("c*(a*x^2 - 1) + 1"), 3) {
		t.Error("a row with no slope is solved")
	}
}

func TestRootsAreExact(t *testing.T) {
	m := infertest.New(t, "upper { var x; minimize x }")
	for _, c := range []struct {
		radicand       string
		order, stretch int
		root           string
	}{
		{"(3*x^2 - x + 1/2)^2", 2, 1, "3*x^2 - x + 1/2"}, {"(1 - x)^2", 2, 1, "x - 1"}, {"-8*x", 3, 3, "-2*x"}, {"x^6", 4, 2, "x^3"}, {"0", 2, 1, "0"},
		{"2*x^2", 2, 1, ""}, {"x^2 + 1", 2, 1, ""}, {"-x^2", 2, 1, ""},
	} {
		path := statement.Path{Curve: statement.Curve{m.Poly(c.radicand)}}
		stretch, exists := takeRoot(&path, 0, c.order)
		if exists != (c.root != "") || stretch != c.stretch || (exists && !path.Curve[0].Equal(m.Poly(c.root))) {
			t.Errorf("root %d of %s: got %v, stretched by %d, %t", c.order, c.radicand, path.Curve[0], stretch, exists)
		}
	}
}
