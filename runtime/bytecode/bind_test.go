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
