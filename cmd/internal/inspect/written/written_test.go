package written

import (
	"fmt"
	"math/big"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/blv-lang/blv/cmd/internal/typeset"
	"github.com/blv-lang/blv/lang"
	"github.com/blv-lang/blv/stdlib"
)

func lambda(label string) typeset.Line { return typeset.Name("λ").Indexed(typeset.Upright(label)) }

func read(t *testing.T, sources ...string) *Model {
	t.Helper()
	m, err := Read(t.Context(), sources, lambda)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func joined(lines []typeset.Line) string { return strings.Join(each(lines, typeset.Line.String), "; ") }

func TestFormulas(t *testing.T) {
	for source, want := range map[string]string{
		"0.10*x + 1/3":                    "0.10*x + 1/3",
		"-x/2":                            "-x/2",
		"(x^2)^3 + x^2^3":                 "(x^2)^3 + x^2^3",
		"1e3^2":                           "(1e3)^2",
		"sum(x[i] + 1 for i in 1..n) + 1": "sum[i = 1..n] (x[i] + 1) + 1",
		"sum(x)*y":                        "(sum[i] x[i])*y",
		"SUM(x)^2":                        "(sum[i] x[i])^2",
		"sum(sum(A[i]) for i in 1..2)":    "sum[i = 1..2] sum[j] A[i,j]",
		"sum(x[2..3])":                    "sum[i] (x[2:3])[i]",
		"sum(x^2)":                        "sum[i] (x^2)[i]",
		"prod(c for (k, c) in rows if k > 1 or k < 0)": "prod[(k, c) in rows if k > 1 or k < 0] c",
		"dot(a - b, c + d)":                            "(a - b)'*(c + d)",
		"dot(a^2, b)^2":                                "((a^2)'*b)^2",
		"quad(v, Q)":                                   "v'*Q*v",
		"sumsq(v - c)^2":                               "(‖v - c‖^2)^2",
		"dual(need)[t]^2":                              "λ[need,t]^2",
		`t["unit cost"][2] + t.cap`:                    "t.unit cost[2] + t.cap",
		"2*(a if not (i == 1 and j == 2) else b)":      "2*(a if not (i = 1 and j = 2) else b)",
		"max(abs(v[i]) for i in 1..n)":                 "max(|v[i]| : i = 1, …, n)",
	} {
		if got := Formula(t.Context(), source, lambda).String(); got != want {
			t.Errorf("%s is set as %s, want %s", source, got, want)
		}
	}
}

// value is that of an expression in numbers, or nil if it divides by zero.
func value(e lang.Expr) *big.Rat {
	fold := func(start int64, operands []lang.Operand, apply, undo func(z, x, y *big.Rat) *big.Rat) *big.Rat {
		total := big.NewRat(start, 1)
		for _, o := range operands {
			switch v := value(o.Expr); {
			case v == nil || o.Inverse && start == 1 && v.Sign() == 0:
				return nil
			case o.Inverse:
				undo(total, total, v)
			default:
				apply(total, total, v)
			}
		}
		return total
	}
	switch e := e.(type) {
	case *lang.Sum:
		return fold(0, e.Terms, (*big.Rat).Add, (*big.Rat).Sub)
	case *lang.Product:
		return fold(1, e.Factors, (*big.Rat).Mul, (*big.Rat).Quo)
	case *lang.Power:
		if _, square := e.Exponent.(*lang.Number); !square {
			return nil
		}
		return fold(1, []lang.Operand{{Expr: e.Base}, {Expr: e.Base}}, (*big.Rat).Mul, nil)
	}
	r, _ := new(big.Rat).SetString(e.(*lang.Number).Text)
	return r
}

func TestBracketsKeepAFormulasValue(t *testing.T) {
	var draw func(t *rapid.T, depth int) string
	draw = func(t *rapid.T, depth int) string {
		if depth == 0 {
			return fmt.Sprint(rapid.IntRange(2, 9).Draw(t, "number"))
		}
		form := rapid.SampledFrom([]string{"A + B", "A - B", "A*B", "A/B", "-A", "(A)^2", "(A)", "(A)*(B)", "(A)/(B)", "A - (B)"}).Draw(t, "form")
		return strings.NewReplacer("A", draw(t, depth-1), "B", draw(t, rapid.IntRange(0, depth-1).Draw(t, "depth"))).Replace(form)
	}
	rapid.Check(t, func(t *rapid.T) {
		evaluate := func(text string) *big.Rat {
			file, err := lang.Parse(t.Context(), "", []byte("let it = "+text))
			if err != nil {
				t.Fatalf("%s: %v", text, err)
			}
			return value(file.Statements[0].(*lang.Value).Expr)
		}
		source := draw(t, 4)
		set := Formula(t.Context(), source, lambda).String()
		if want, got := evaluate(source), evaluate(set); want != nil && (got == nil || got.Cmp(want) != 0) {
			t.Fatalf("%s = %v is set as %s = %v", source, want, set, got)
		}
	})
}

func TestTheLibraryIsWrittenOutUnlessShadowed(t *testing.T) {
	m := read(t, `const i = 2; def sumsq(v) = v[i]
		upper { var x[2]; minimize sumsq(x) + sum(x); ball(x, 1, 2 + j) for j in 1..2; simplex(x - 1, 0, 3) }`)
	if got, want := m.Upper.Objective.String(), "sumsq(x) + sum[j] x[j]"; got != want {
		t.Errorf("the objective is %s, want %s", got, want)
	}
	if got, want := joined(m.Upper.Constraints), "‖x - 1‖^2 <= (2 + j)^2   for j = 1, …, 2; x - 1 >= 0; sum[j] (x - 1)[j] <= 3"; got != want {
		t.Errorf("the constraints are %s, want %s", got, want)
	}
}

func TestOnlyWhatIsUsedIsDefined(t *testing.T) {
	m := read(t, `import "costs.blv"; param p = 1; const spare = 0.5; upper { var x; minimize cost(x) }`,
		`const rate = 3; const v = 0.5; def cost(v) = rate*v; def other(v) = v`)
	data := each(m.Data, func(d Datum) string { return d.Name })
	if fmt.Sprint(data) != "[rate p]" || len(m.Definitions) != 1 || m.Definitions[0].Left.String() != "cost(v)" || m.Decimals {
		t.Errorf("the data are %v, the definitions %v, and decimals %v", data, m.Definitions, m.Decimals)
	}
}

func TestDecimalsAreNoticed(t *testing.T) {
	for number, want := range map[string]bool{"1/2": false, "20.0": false, "1e3": false, "0.5": true, "1e-3": true, `len(table("a.csv"))`: true} {
		if got := read(t, "upper { var x; minimize "+number+"*x }").Decimals; got != want {
			t.Errorf("with %s, decimals is %v", number, got)
		}
	}
}

// A program's source need only parse: nothing has checked its meaning.
func FuzzRead(f *testing.F) {
	for _, e := range stdlib.Examples() {
		f.Add(e.Source)
	}
	f.Add(`let a = a; def g() {}; const M = [[], [1]]; upper { var x in 3; minimize dot(a) + dual(1) + sum() + [][:]; box(x); g() } lower {}`)
	f.Fuzz(func(t *testing.T, source string) {
		m, err := Read(t.Context(), []string{source}, lambda)
		if err != nil {
			return
		}
		document := typeset.Document{typeset.Say(m.Upper.Objective), typeset.Say(m.Upper.Constraints...), m.Definitions}
		if latex := document.LaTeX(); strings.Count(latex, "{")-strings.Count(latex, `\{`) != strings.Count(latex, "}")-strings.Count(latex, `\}`) {
			t.Errorf("the braces do not match in\n%s", latex)
		}
	})
}
