package expand_test

import (
	"fmt"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"
)

const arcs = "from,to,Unit cost,cap\nNîmes,2,1.5,4\n2,Arles,-2,\nNîmes,Arles,3,n/a\n"

func TestDataExpressions(t *testing.T) {
	data := files{"data/arcs.csv": arcs, "m.csv": "a,b\n1,2\n3,4\n", "data/lib.blv": `const t = table("arcs.csv")`}
	for expression, want := range map[string]string{
		`dot(t.unit_cost, x)`:                                      "3/2*x[1] - 2*x[2] + 3*x[3]",
		`t["unit cost"][2] + t[1].CAP + t[3, "unit cost"]`:         "5",
		`len(t) + 10*len(unique(t.from, t.to, 2))`:                 "33",
		`sum(x[a] for a in 1..len(t) if t.from[a] == "Nîmes")`:     "x[1] + x[3]",
		`sum(x[a] for a in 1..3 if t.to[a] != 2)`:                  "x[2] + x[3]",
		`sum(r.cap for r in t if r.cap != "" and r.cap != "n/a")`:  "4",
		`sum(t.cap[1..1])`:                                         "4",
		`sum(c for (_, to, c, _) in t if to == "Arles")`:           "1",
		`sum(c*x[i] for (i, c) in M)`:                              "2*x[1] + 4*x[3]",
		`sum(x[i] for i in 1..3 if not i == 1 and i < 3 or i > 2)`: "x[2] + x[3]",
		`sum(x[j] for i in 1..3 if 1 < i <= 2, j in 1..i)`:         "x[1] + x[2]",
		`x[9] if "b" < "a" else x[1 if (2 + 1) > 2 else 2]`:        "x[1]",
		`1 if 1 == 1 or 1/0 > 0 else 2`:                            "1",
		`sum(X[:, 2]) + 2*sum(X[1, :]) + X[:, 2..2][2, 1]`:         "2*X[1,1] + 3*X[1,2] + 2*X[2,2]",
		`(transpose(M)*X)[1, 2]`:                                   "X[1,2] + 3*X[2,2]",
		`(x[1..2]*M)[2]`:                                           "2*x[1] + 4*x[2]",
		`sum(max([-1, 2], 0)) + min(k^2 for k in 2..4)`:            "6",
		`norm([3, 4]) + sum(floor([2.5, -2.5]))`:                   "4",
	} {
		m := mustExpand(t, `import "data/lib.blv"; const M = matrix("m.csv"); upper { var x[3], X[2, 2]; min `+expression+" }", data)
		if got := show(m, m.Upper.Objective); got != want {
			t.Errorf("%s: got %s, want %s", expression, got, want)
		}
		if s := m.Symbols[1]; s.Len != 4 || s.Columns != 2 || m.Symbols[0].Columns != 0 {
			t.Fatalf("the symbols are %v", m.Symbols)
		}
	}
}

func TestSavedFormsOfATableGiveOneModel(t *testing.T) {
	const source = `const t = table("t.csv"); upper { var x[len(t)]; min sum(t.unit_cost[a]*x[a] for a in 1..len(t) if t.from[a] == "Nîmes") }`
	wide, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(strings.ReplaceAll(arcs, ",", "\t"))
	if err != nil {
		t.Fatal(err)
	}
	want := meaning(mustExpand(t, source, files{"t.csv": arcs}))
	for _, saved := range []string{
		strings.NewReplacer(",", ";", ".", ",", "\n", "\r\n", "î", "\xee").Replace(arcs),
		"\ufeffArcs of 2024,,,\n,,,\n" + strings.NewReplacer("\n", "\n\n", ",", " , ", "-", "−").Replace(arcs),
		wide,
	} {
		if got := meaning(mustExpand(t, source, files{"t.csv": saved})); got != want {
			t.Errorf("%q gives\n%s", saved, got)
		}
	}
}

func TestDataErrors(t *testing.T) {
	checkDiagnostics(t, `const t = table("t.csv")
		const gone = table("gone.csv") ### cannot read gone.csv: file does not exist
		const words = matrix("t.csv")  ### t.csv: row 2, column 1
		const listed = matrix([1, 2])  ### matrix takes the name of a CSV file
		param cap = t.cap              ### a number is needed here: t.csv: row 3, column 4 ("cap")
		upper {
			var x[3]
			minimize t                   ### a number is needed here, not a table; take one of its columns: from, to
			x <= t.cots                  ### cots
			x[a] <= 1 for a in 1..3 if t.cap[a] == 4 ### t.csv: row 3, column 4
			x <= t[4].cap                ### index 4 is out of range: t has 3 rows
			x <= t[1..2]                 ### a table cannot be sliced
			x <= c for (a, b, c) in t    ### this loop has 3 names, and each item is a vector of 4
			x <= c for (a, c) in table("bare.csv") ### bare.csv: row 1: the header has the number "2", so it may be a row of data
		}`, files{"t.csv": arcs, "bare.csv": "Avon,2\nBree,1\n"})
}

func TestALongTable(t *testing.T) {
	const rows = 100_000
	var csv strings.Builder
	csv.WriteString("town,amount\n")
	for i := range rows {
		fmt.Fprintf(&csv, "t%d,%d\n", i%2, i)
	}
	m := mustExpand(t, `const t = table("t.csv"); upper { var x; min x*sum(t.amount[i] for i in 1..len(t) if t.town[i] == "t1") }`, files{"t.csv": csv.String()})
	if got, want := show(m, m.Upper.Objective), "2500000000*x"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
