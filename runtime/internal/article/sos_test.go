package article

import (
	"slices"
	"testing"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/article/internal/pop"
	"github.com/blv-lang/blv/runtime/internal/statement"
)

// The article's Example 4.2, where q = (x2/3, 2*x2/3) is one answer.
const wedge = `
upper { var x[2]; minimize x[1]; 3*x[1] - x[2] >= 0; x[2] >= 0; x[2] - x[1] + 1 >= 0 }
lower {
  var y[2]
  minimize x[1]*y[1] + x[2]*y[2]
  2*y[1] - y[2] >= 0; x[1] - y[1] >= 0; y[2] >= 0; x[2] - y[2] >= 0
}`

func TestSumOfSquaresExtensionIsFeasibleOnU(t *testing.T) {
	program, _ := compile(t, wedge)
	p, err := load(t.Context(), program.Article, nil, defaults)
	if err != nil {
		t.Fatal(err)
	}
	admissible, err := p.u.View(p.domain)
	if err != nil {
		t.Fatal(err)
	}
	inQuarters := func(values ...int64) statement.Point {
		point := make(statement.Point, len(p.names))
		for v, value := range values {
			point[v] = poly.Frac(value, 4)
		}
		return point
	}
	// The first is the article's. The second rival is inside the set, so no constant extends it.
	for _, c := range [][2]statement.Point{
		{inQuarters(4, 0, 4, 0), inQuarters(4, 0, 0, 0)},
		{inQuarters(4, 4, 4, 0), inQuarters(4, 4, 2, 2)},
	} {
		point, rival := c[0], c[1]
		e, found := (&extender{p, admissible, point, rival}).bySumsOfSquares(t.Context(), p.Groups[0])
		if !found {
			t.Fatalf("no extension of %v", rival)
		}
		for v, image := range e.images {
			if !point.Value(image).Equal(rival[v]) {
				t.Errorf("q = %v misses the rival %v", e.images, rival)
			}
		}
		for n := range int64(9 * 9 * 9 * 9) {
			at := inQuarters(n%9, n/9%9, n/81%9, n/729)
			if slices.ContainsFunc(p.u.Rows, func(row pop.Row) bool { return !row.HoldsFor(at.Value(row.Poly).Sign()) }) {
				continue
			}
			for _, g := range p.g {
				if at.Value(g.Poly.Substitute(e.images)).Float() < -1e-9 {
					t.Fatalf("q = %v breaks %v at %v", e.images, g.Poly, at)
				}
			}
		}
	}
}
