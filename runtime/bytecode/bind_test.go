package bytecode_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/blv-lang/blv/runtime/bytecode"
)

func TestBindReadsValuesExactly(t *testing.T) {
	model := &fixture(t).Model
	for text, want := range map[string]string{
		"6": "6", " -0.1 ": "-1/10", "+.5": "1/2", "1e-3": "1/1000", "2E2": "200", "1/3": "1/3", "0.5 / -2": "-1/4", "−7": "-7", "010": "10",
	} {
		if got := must(model.Bind(map[string]string{"demand": text}))(t)[0].String(); got != want {
			t.Errorf("%q reads as %s, want %s", text, got, want)
		}
	}
	values := must(model.Bind(map[string]string{"weight": "[[1, 2], [3,4,],]"}))(t)
	if got, want := fmt.Sprint(values), "[4 1 1/3 1 2 3 4]"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	if got := model.Parameters[2].Default[0]; got.Sign() != 0 {
		t.Errorf("a default changed to %v", got)
	}
}

func TestBindNamesTheFault(t *testing.T) {
	const list = "the parameters are demand (a number), cost (a vector of length 2), weight (a 2 by 2 matrix)"
	model := &fixture(t).Model
	for setting, want := range map[string]string{
		"price=1":                              `no parameter "price"; ` + list,
		"demand=[1]":                           "it must be a number; " + list,
		"cost=1":                               "it must be a vector of length 2",
		"cost[3]=1":                            "from cost[1] to cost[2]",
		"cost[0]=1":                            "no element cost[0]",
		"weight[1]=1":                          "from weight[1,1] to weight[2,2]",
		"demand[1]=1":                          "demand is a number",
		"cost=@costs.csv":                      "wrong shape",
		"cost=[1,2,3]":                         "it must be a vector of length 2",
		"weight=[[1,2],[3]]":                   "it must be a 2 by 2 matrix",
		"cost=[1,]]":                           "wrong shape",
		"demand=":                              "is not a number",
		"demand=0,5":                           "is not a number",
		"demand=0x10":                          "is not a number",
		"demand=NaN":                           "is not a number",
		"demand=1/0":                           "divides by zero",
		"demand=1e999999999":                   "beyond the limit",
		"demand=1e200/1e-200":                  "beyond the limit",
		"demand=" + strings.Repeat("1", 10000): "longer than the limit",
	} {
		name, text, _ := strings.Cut(setting, "=")
		if _, err := model.Bind(map[string]string{name: text}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40s: got %v, want %q", setting, err, want)
		}
	}
	if _, err := new(bytecode.Model).Bind(map[string]string{"a": "1"}); err == nil || !strings.Contains(err.Error(), "has no parameters") {
		t.Errorf("got %v", err)
	}
}

func TestBindSetsElementsAfterTheWhole(t *testing.T) {
	values := must(fixture(t).Model.Bind(map[string]string{"cost[2]": "5", "weight": "[[1,2],[3,4]]", "weight[2, 1]": "7", "weight[1][2]": "8"}))(t)
	if got, want := fmt.Sprint(values), "[4 1 5 1 8 7 4]"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestValueFromCSV(t *testing.T) {
	model := &fixture(t).Model
	for _, c := range []struct{ name, text, column, want string }{
		{"cost", "1.5\n2\n", "", "[3/2,2]"},
		{"cost", "1.5,2\n", "", "[3/2,2]"},
		{"cost", "price\n1,5\n2,5\n", "", "[3/2,5/2]"},
		{"cost", "year;Cost\n2030;1,5\n2031;2\n", "", "[3/2,2]"},
		{"cost", "town,price\nAvon,1\nBree,2\n", "", "[1,2]"},
		{"cost", "cost,price\n8,1\n9,2\n", "price", "[1,2]"},
		{"weight", "a,b\n1,2\n3,4\n", "", "[[1,2],[3,4]]"},
		{"demand", "6\n", "", "6"},
		{"cost[1]", "6\n", "", "6"},
		{"cost", "year,price\n2030,1\n2031,\n", "", "parameter cost: f.csv: several columns have numbers"},
		{"cost", "Avon,1\nBree,2\nDale,3\n", "", `parameter cost: f.csv: row 1, column 1: "Avon" is not a number`},
		{"cost", "cost\n1\nn/a\n", "", `parameter cost: f.csv: row 3, column 1 ("cost"): "n/a" is not a number`},
		{"cost", "1\n2\n3\n", "", "parameter cost: it must be a vector of length 2, and f.csv gives 3 by 1"},
		{"weight", "1,2,3,4\n", "", "parameter weight: it must be a 2 by 2 matrix, and f.csv gives 1 by 4"},
	} {
		got, err := model.ValueFromCSV(c.name, "f.csv", []byte(c.text), c.column)
		if err != nil {
			got = err.Error()
		}
		if !strings.HasPrefix(got, c.want) {
			t.Errorf("%q gives %s, want %s", c.text, got, c.want)
		}
	}
}
