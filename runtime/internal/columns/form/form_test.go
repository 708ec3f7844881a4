package form_test

import (
	"testing"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/columns/form"
	"github.com/blv-lang/blv/runtime/internal/infertest"
)

const tolls = `
upper {
  var t in [0, 9]
  maximize t*y[1]
}
lower {
  var y[2] >= 0
  minimize (2 + t)*y[1] + 9*y[2]
  y[1] + y[2] == 1
  -1 <= 3*y[1] - 6*y[2] <= 2
}`

func TestStrongDualityMakesRevenueLinear(t *testing.T) {
	m := infertest.New(t, tolls)
	p := form.Of(m.Theory)
	if p.Simplified.Degree() != 1 {
		t.Errorf("the objective has become %v", p.Simplified)
	}
	if want := m.Statement().Objective.Sub(p.Objective); !p.Link.Poly().Equal(want) {
		t.Errorf("the link is %v, not %v", p.Link.Poly(), want)
	}
	m.Recheck(p.Link)
}

func TestPairsAreProductsOfTheirGaps(t *testing.T) {
	m := infertest.New(t, tolls)
	p := form.Of(m.Theory)
	gaps := map[int]bool{}
	for _, pair := range p.Pairs {
		if want := pair.Gaps[0].Poly.Mul(pair.Gaps[1].Poly); !pair.Product().Poly().Equal(want) {
			t.Errorf("the product is %v, not %v", pair.Product().Poly(), want)
		}
		gaps[pair.Gaps[1].Side.Variable()] = true
	}
	if len(p.Pairs) != 4 || len(gaps) != 3 {
		t.Errorf("%d pairs are on %d variables; the two sides of a row should share a slack", len(p.Pairs), len(gaps))
	}
}

func TestRowsAgreeWithTheirFacts(t *testing.T) {
	m := infertest.New(t, "upper {\nvar a in [1, 4]\nvar n integer in [-2, 3]\nvar c in [-1, 5]\nminimize a*n + (c - 1/2)^2\n}")
	p := form.Of(m.Theory)
	lo := func(v int) form.Edge { return form.Edge{Side: form.Lower(v), Fact: p.Box[v].Lo} }
	hi := func(v int) form.Edge { return form.Edge{Side: form.Upper(v), Fact: p.Box[v].Hi} }
	var rows []*form.Row
	for _, w := range p.Products {
		if rows = append(rows, w.Envelope(lo(w.Left), hi(w.Right))); w.IsSquare() {
			rows = append(rows, w.Tangent(-0.75))
		} else {
			rows = append(rows, w.Envelope(hi(w.Left), hi(w.Right)))
		}
	}
	if len(rows) != 4 {
		t.Fatalf("there are %d products", len(p.Products))
	}
	for _, row := range rows {
		stated := poly.Const(poly.FromFloat(row.Constant))
		for _, e := range row.Entries {
			stated = stated.Add(poly.Var(e.Column).Scale(poly.FromFloat(e.Value)))
		}
		if !stated.Equal(row.Fact().Poly()) {
			t.Errorf("the row is %v, and its fact %v", stated, row.Fact().Poly())
		}
	}
}
