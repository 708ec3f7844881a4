package expand_test

import (
	"fmt"
	"strings"
	"testing"
)

// The follower and W of Nie, Wang, Ye and Zhong, Example 5.3.
func TestArticleRowsAreAccepted(t *testing.T) {
	m := mustExpand(t, `
		upper { var x[2]; minimize sum(x) + sum(y) }
		lower {
		  var y[3]
		  minimize sumsq(y)
		  cut: -2*y[1] - y[2] + y[3] - x[1] + 2*x[2] >= 2
		  signs: y >= 0
		  let d = 2 + x[1] - 2*x[2]
		  multiplier cut = [y[1], y[2], y[3], -1, -1, -1, -1]
		  multiplier signs = [
		    [d + 2*y[1], 2*y[2], 2*y[3], -2, -2, -2, -2],
		    [y[1], d + y[2], y[3], -1, -1, -1, -1],
		    [-y[1], -y[2], d - y[3], 1, 1, 1, 1],
		  ]
		}`, nil)
	if len(m.Supplied) != 4 {
		t.Fatalf("got %d rows, want 4", len(m.Supplied))
	}
	for j, row := range m.Supplied {
		if row.Constraint != j || len(row.Entries) != 7 {
			t.Errorf("row %d is for constraint %d, with %d entries", j, row.Constraint, len(row.Entries))
		}
	}
	if got, want := show(m, m.Supplied[3].Entries[2]), "x[1] - 2*x[2] - y[3] + 2"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

// Row 4 of W in the article's Example 5.5 lacks two minus signs.
func TestMisprintedRowIsRefused(t *testing.T) {
	const model = `upper { var x[2]; minimize sum(x) + sum(y) }
		lower {
		  var y[4]
		  minimize sumsq(y)
		  x[2] <= y[1] - y[2] <= x[1]
		  y[1] + y[2] >= -sum(x)
		  top: y[1] + y[2] <= 4*x[1] - 2*x[2]
		  simplex(y[3..4], 0, 3)
		  let g = y[1] + y[2] + sum(x)
		  multiplier top = [%s, %[1]s, 0, 0, 0, 0, 2, 2, 0, 0, 0] %s
		}`
	checkDiagnostics(t, fmt.Sprintf(model, "g", "### fails W·G = diag(d) in column 3...model.blv:6:5: column 3 is"), nil)
	if m := mustExpand(t, fmt.Sprintf(model, "-g", ""), nil); len(m.Supplied) != 1 || m.Supplied[0].Constraint != 3 {
		t.Errorf("the mended row gives %v", m.Supplied)
	}
}

func TestRowMustHoldForEveryParameterValue(t *testing.T) {
	const model = `param cap = 1
		upper { var x; minimize x + y }
		lower {
		  var y <= cap
		  minimize x*y
		  floor: y >= 0
		  multiplier floor = [ENTRY - y, 1, 1] NOTE
		}`
	checkDiagnostics(t, strings.NewReplacer("ENTRY", "cap", "NOTE", "").Replace(model), nil)
	checkDiagnostics(t, strings.NewReplacer("ENTRY", "1", "NOTE", "### column 1: it gives cap - 1").Replace(model), nil)
}
