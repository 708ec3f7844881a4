package load_test

import (
	"reflect"
	"testing"

	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/infer"
	"github.com/blv-lang/blv/runtime/internal/load"
	"github.com/blv-lang/blv/runtime/internal/optimality"
	"github.com/blv-lang/blv/stdlib"
)

func checkFinest(t *testing.T, name string, l *load.Loaded) {
	t.Helper()
	for _, part := range l.Parts {
		if want := optimality.Groups(part.Statement); !reflect.DeepEqual(part.Groups, want) {
			t.Errorf("%s: got the groups %v, want %v", name, part.Groups, want)
		}
	}
}

func TestGroupsSuitTheBoundModel(t *testing.T) {
	for _, example := range stdlib.Examples() {
		checkFinest(t, example.Name, loaded(t, compile(t, example.Source), nil))
	}
	checkFinest(t, "uncoupled", loaded(t, compile(t, coupled), nil))
	for _, set := range []string{"y[1] + p*y[1]^2 <= x", "y[1] + p*y[2] >= 0", "p*y[1] <= x", "y[1]^2 == y[1]"} {
		program := compile(t, "param p = 1; upper { var x; minimize x*y[1] + y[2] }; lower { var y[2]; minimize y[1]^4 + y[2]^2; "+set+" }")
		for _, p := range []string{"0", "2"} {
			checkFinest(t, set+" at "+p, loaded(t, program, map[string]string{"p": p}))
		}
	}
}

func TestTheCompiledGroupsAreTheOnesUsed(t *testing.T) {
	program := compile(t, "upper { var x; minimize x*sum(y) }; lower { var y[2] >= 0; minimize sumsq(y - x) }")
	program.Conditions = []bytecode.Conditions{{Variables: []int{1, 2}, Constraints: []int{0, 1}}}
	if groups := loaded(t, program, nil).Parts[0].Groups; len(groups) != 1 {
		t.Errorf("got %v", groups)
	}
}

func TestFormat1GetsItsConditionsWhenLoaded(t *testing.T) {
	program := decoded(t, "format1.blvc")
	l := loaded(t, program, nil)
	if program.Conditions != nil || len(l.Parts[1].Groups) != 1 || len(l.Parts[1].Groups[0].Normalised) != 2 {
		t.Errorf("the file has %v, and the part %v", program.Conditions, l.Parts[1].Groups)
	}
	checkFinest(t, "format 1", l)
}

func TestTheCoreConfirmsTheCompiledRows(t *testing.T) {
	program := compile(t, "upper { var x; minimize x*sum(y) }; lower { var y[2]; maximize x*prod(y); sumsq(y) <= x; sum(y) == 1; y >= 0 }")
	part := loaded(t, program, nil).Parts[0]
	g := part.Groups[0]
	proved := infer.New(part.Statement, infer.Options{}).Stationary(g.Follower, g.Variables, g.Normalised)
	images := map[int]poly.Poly{bytecode.LeadingMultiplier: proved.Leading.Poly()}
	for _, m := range proved.Multipliers {
		images[bytecode.FirstMultiplier+m.Constraint] = poly.Var(m.Variable)
	}
	for i, row := range proved.Rows {
		if compiled := program.Conditions[0].Stationarity[i].Substitute(images); !compiled.Equal(row.Poly()) {
			t.Errorf("the compiler has %v, and the core %v", compiled, row.Poly())
		}
	}
}
