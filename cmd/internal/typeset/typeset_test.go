package typeset

import (
	"encoding/xml"
	"errors"
	"io"
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/blv-lang/blv/cmd/internal/typeset/latextest"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

func algebra(names ...string) Algebra {
	return Algebra{Variable: func(v int) Line { return Name(names[v]) }}
}

func constant(n, d int64) poly.Poly { return poly.Const(poly.Frac(n, d)) }

func TestFormulas(t *testing.T) {
	x, y := poly.Var(0), poly.Var(1)
	exact := algebra("x[1]", "y")
	decimals, rounded := exact, exact
	decimals.Style, rounded.Style = Decimals, Rounded
	for _, c := range []struct {
		line        Line
		text, latex string
	}{
		{Name("x[12]"), "x[12]", `x_{12}`},
		{Name("A[1,2]"), "A[1,2]", `A_{1,2}`},
		{Name("alpha"), "alpha", `\alpha`},
		{Name("Gamma[2]"), "Gamma[2]", `\Gamma_{2}`},
		{Name("Alpha"), "Alpha", `\textit{Alpha}`},
		{Name("λ"), "λ", `\lambda`},
		{Name("unit_cost"), "unit_cost", `\textit{unit\_cost}`},
		{Name("dual(need[2])"), "dual(need[2])", `\text{dual} ( \textit{need}_{2} )`},
		{Fractions.Number(poly.Frac(-1, 3)), "-1/3", `- \tfrac{1}{3}`},
		{Decimals.Number(poly.Frac(1333, 1000)), "1.333", `1.333`},
		{Words("--all"), "--all", `\text{-{}-all}`},
		{Name("g′[2]"), "g′[2]", `g'_{2}`},
		{Name("g′").Raised("2"), "g′^2", `{g'}^{2}`},
		{decimals.Poly(x.Add(y).Mul(x.Mul(constant(6, 5)).Add(constant(7, 20)))), "(1.2*x[1] + 0.35)*(x[1] + y)", `( 1.2 x_{1} + 0.35 ) ( x_{1} + y )`},
		{Float(-1.5e-7, 6), "-1.5e-07", `- 1.5\cdot 10^{-7}`},
		{Float(math.Copysign(0, -1), 6), "0", `0`},
		{algebra("price", "y").Poly(x.Mul(y).Mul(constant(2, 1))), "2*price*y", `2 \, \textit{price} \cdot y`},
		{Quotient(exact.Poly(x.Add(y)), exact.Poly(x.Mul(y))), "(x[1] + y) / (x[1]*y)", `( x_{1} + y ) / ( x_{1} y )`},
		{exact.Poly(constant(1, 1).Sub(y.Pow(2))), "1 - y^2", `1 - y^{2}`},
		{exact.Poly(x.Mul(y).Mul(constant(-1, 2))), "-1/2*x[1]*y", `- \tfrac{1}{2} x_{1} y`},
		{exact.Poly(x.Sub(y).Pow(3).Mul(x).Mul(constant(-2, 1))), "2*x[1]*(y - x[1])^3", `2 x_{1} ( y - x_{1} )^{3}`},
		{exact.Poly(x.Sub(y).Pow(4).Neg()), "-(x[1] - y)^4", `- ( x_{1} - y )^{4}`},
		{rounded.Poly(y.Scale(poly.FromFloat(math.Pi)).Add(x.Scale(poly.FromFloat(1 + 1e-12)))), "x[1] + 3.14159*y", `x_{1} + 3.14159 y`},
	} {
		if got := c.line.String(); got != c.text {
			t.Errorf("text is %q, want %q", got, c.text)
		}
		if got := c.line.latexMath(); got != c.latex {
			t.Errorf("LaTeX of %s is %q, want %q", c.text, got, c.latex)
		}
	}
}

func TestWrappingKeepsEveryAtomWithinTheWidth(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := constant(1, 1)
		for _, c := range rapid.SliceOfN(rapid.Int64Range(-99, 99), 1, 6).Draw(t, "coefficients") {
			p = p.Mul(poly.Var(0).Add(poly.Var(1).Mul(constant(c, 7))).Add(constant(c, 1)))
		}
		line, width := algebra("x[1]", "price").Poly(p), float64(rapid.IntRange(30, 100).Draw(t, "width"))
		lines := textPage.wrap(line, width)
		if !slices.Equal(Cat(lines...), line) {
			t.Fatalf("%s was wrapped as %v", line, lines)
		}
		for _, l := range lines {
			if textPage.measure(l) > width {
				t.Fatalf("%q is wider than %g", l, width)
			}
		}
	})
}

// everywhere puts one text in each place that a document has for it.
func everywhere(text string) Document {
	cells := []Line{Words(text), Name(text)}
	return Document{
		Heading{Title: text}, Say(cells...), Listing(text), Table{Header: cells, Rows: [][]Line{cells}},
		Equations{Define(Name(text), Symbol(text, "").Noted(Words(text))), {Words(text), Call(text, Symbol("x", text).Raised(text))}},
		Matrix{Name: Name(text), Rows: [][]Line{{Name(text)}}},
	}
}

var hostile = []string{
	`\stop`, `}$&#^_%~{`, `^^5cstop`, `[1pt]*`, `</p><b>`, `"'&lt;`, "a\n\nb\x1b[0m", "中\u202e\xff", "é²Ωθ΢", `x[\stop]`,
}

func TestHostileTextStaysTextInLaTeX(t *testing.T) {
	var document Document
	for _, text := range hostile {
		document = append(document, everywhere(text)...)
	}
	source := append(document, Listing(`\end{verbatim}\end{document}`)).StandaloneLaTeX()
	if strings.Contains(source, `\stop`) || strings.Contains(source, "^^") || strings.Count(source, `\end{document}`) != 1 {
		t.Fatalf("text became a command in:\n%s", source)
	}
	latextest.Compile(t, source)
}

func TestAnyTextStaysTextInHTMLAndOnATerminal(t *testing.T) {
	elements := func(t *rapid.T, page string) (names []string) {
		for decoder := xml.NewDecoder(strings.NewReader(page)); ; {
			token, err := decoder.Token()
			if errors.Is(err, io.EOF) {
				return slices.Compact(slices.Sorted(slices.Values(names)))
			} else if err != nil {
				t.Fatalf("%v in %s", err, page)
			}
			if start, ok := token.(xml.StartElement); ok {
				names = append(names, start.Name.Local)
			}
		}
	}
	rapid.Check(t, func(t *rapid.T) {
		document := everywhere(strings.Join(rapid.SliceOfN(rapid.OneOf(rapid.SampledFrom(hostile), rapid.String()), 1, 3).Draw(t, "text"), ""))
		ours := elements(t, everywhere("x[1]").HTML()+everywhere("x").HTML()+"<msup/><msub/><mrow/>")
		for _, name := range elements(t, document.HTML()) {
			if !slices.Contains(ours, name) {
				t.Fatalf("text became the element %s", name)
			}
		}
		if text := document.Text(); strings.ContainsAny(text, "\x1b\r\u202e") {
			t.Fatalf("a control character is in %q", text)
		}
	})
}

func TestLargeThingsFitThePage(t *testing.T) {
	a := algebra("W[10]", "market_price", "omega")
	long := poly.Sum(poly.Var(0), poly.Var(1).Mul(constant(-22, 7)), poly.Var(2), constant(1, 1)).Pow(6).Add(constant(1, 1))
	matrix := func(rows, columns int, entry Line) Matrix {
		return Matrix{Name: Symbol("W", ""), Rows: slices.Repeat([][]Line{slices.Repeat([]Line{entry}, columns)}, rows)}
	}
	row := []Line{Int(1), Words(strings.Repeat("closed by its bound ", 5)), a.Poly(poly.Var(1).Add(poly.Var(2)).Pow(5).Add(constant(1, 1)))}
	latextest.Compile(t, Document{
		Equations{Define(Symbol("F", ""), a.Poly(long))},
		matrix(3, 14, Int(0)), matrix(3, 12, Name("market_price")), matrix(1, 2, a.Poly(long)), matrix(60, 2, Int(1)),
		Table{Header: Cells("a", "b", "c"), Rows: slices.Repeat([][]Line{row}, 40)},
		Listing(strings.Repeat("W", 300) + "\n" + strings.Repeat("word ", 80)),
	}.StandaloneLaTeX())
}

func TestAWideMatrixIsCutIntoRunsOfColumns(t *testing.T) {
	wide := Name(strings.Repeat("a", 40))
	got := Document{Matrix{Name: Symbol("W", ""), Rows: [][]Line{{wide, wide, wide, Int(7)}}}}.Text()
	want := "  W(:, 1:2) = [ A  A ]\n\n  W(:, 3:4) = [ A  7 ]\n"
	if got = strings.ReplaceAll(got, wide.String(), "A"); got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}

func TestAStyleNeverWritesTheOtherKindOfNumber(t *testing.T) {
	for _, c := range []struct {
		value              poly.Rat
		fraction, decimals string
	}{
		{poly.Frac(-47, 100), "-47/100", "-0.47"},
		{poly.Frac(2, 3), "2/3", "0.666666…"},
		{poly.Frac(100_000_000, 3), "100000000/3", "33333333.3…"},
		{poly.Frac(1, 3_000_000_000), "1/3000000000", "3.33333…e-10"},
		{poly.Int(12), "12", "12"},
	} {
		if fraction, decimals := Fractions.Number(c.value).String(), Decimals.Number(c.value).String(); fraction != c.fraction || decimals != c.decimals {
			t.Errorf("%v is written %s and %s, want %s and %s", c.value, fraction, decimals, c.fraction, c.decimals)
		}
	}
}

func TestWhatNestsStillFitsThePage(t *testing.T) {
	long := Join(slices.Repeat([]Line{Name("price[1]")}, 40), Plus)
	var document Document
	for _, line := range []Line{
		Fraction(long, Root(long)), Name("x").Indexed(long).Power(long), Cat(Limits{From: long, To: long, If: long}.Sum(), Name("x")),
		Name(strings.Repeat("Wide", 60)), Literal(strings.Repeat("9", 200)), Words(strings.Repeat("中", 30)),
	} {
		document = append(document, Say(line), Equations{Define(line, line)}, Table{Rows: [][]Line{{line, line, Int(1)}}}, Matrix{Name: Name("A"), Rows: [][]Line{{line}}})
	}
	latextest.Compile(t, document.StandaloneLaTeX())
}

func TestAbridgingCountsWhatItLeavesOut(t *testing.T) {
	var items []Line
	var rows Equations
	for i := range 100 {
		items, rows = append(items, Int(i+1)), append(rows, Equation{Right: Int(i + 1)})
	}
	room := Room{Rows: 4, Atoms: 12}
	short, shortened := Document{Equations{{Right: Tuple(items...)}, {Right: Join(items, Plus)}}, rows}.Abridged(room)
	want := "(1, 2, … (97 more), 100) 1 + 2 + 3 + … (96 more) + 100 1 2 … (97 more) 100"
	if got := strings.Join(strings.Fields(short.Text()), " "); got != want || !shortened {
		t.Errorf("got %s (%v), want %s", got, shortened, want)
	}
	if _, shortened := (Document{rows[:4]}).Abridged(room); shortened {
		t.Error("what fits was cut short")
	}
}
