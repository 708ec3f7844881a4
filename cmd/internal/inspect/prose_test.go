package inspect

import (
	"strings"
	"testing"

	"github.com/blv-lang/blv/cmd/internal/typeset"
	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

func TestOnlyAnUnbrokenRunOfElementsGetsDots(t *testing.T) {
	names := strings.Fields("x[1] x[2] x[3] x[4] x[5] x[7] x[8] y[9] t")
	if got, want := newNotation(&bytecode.Model{}).variables(names).String(), "x[1], …, x[5], x[7], x[8], y[9], t"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestRemarksSetTheirFormulas(t *testing.T) {
	s := scope{notation: newNotation(&bytecode.Model{
		Symbols:   []bytecode.Symbol{{Name: "y"}, {Name: "a"}, {Name: "h2"}},
		Variables: []bytecode.Variable{{Name: "abs(y - 1)", Lifted: true}, {Name: "abs(y - 1)~2", Lifted: true}},
	})}
	for text, want := range map[string]string{
		"stationarity in y[1]":             `stationarity in $y_{1}$`,
		"dual(need[2]) <= 3":               `$\lambda_{\text{need},2} \leq 3$`,
		"abs(y - 1)~2 >= abs(y - 1)":       `$\tau_{2} \geq \tau_{1}$`,
		"g12 > 0":                          `$g_{12} > 0$`,
		"a in [-1.5, 2]":                   `$a$ in {[}$- 1.5$, $2${]}`,
		"it equals g1 + 3/4*y[4]^2 - a":    `it equals $g_{1} + \tfrac{3}{4} y_{4}^{2} - a$`,
		"y in [-Inf, +Inf]":                `$y$ in {[}$- \infty$, $\infty${]}`,
		"sign of a multiplier":             `sign of a multiplier`,
		"h2 is the author's":               `h2 is the author's`,
		"so is each (y[1]^2: it is), - + ": `so is each ($y_{1}^{2}$: it is),$- +$`,
		"1/0 1e+999 Inf x[ * ^":            `1/0 1e+999 Inf x{[} {*} \texttt{\symbol{94}}`,
	} {
		if got := (typeset.Document{typeset.Paragraph(s.remark(text))}).LaTeX(); !strings.Contains(got, "\n"+want+"\n") {
			t.Errorf("%q is set as %s, want %s", text, got, want)
		}
	}
}

func TestARunsLongNumbersAreRounded(t *testing.T) {
	for want, c := range map[string]poly.Rat{"2.16667": poly.Frac(13, 6), "0.828427": poly.Frac(868669, 1<<20), "1234.5678": poly.Frac(12345678, 10000)} {
		if got := (scope{}).ofRun().computed(poly.Const(c)).line().String(); got != want {
			t.Errorf("%v is shown as %s, want %s", c, got, want)
		}
	}
}
