package bytecode_test

import (
	"reflect"
	"strings"
	"testing"

	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// wider is the fixture with everything that format 2 adds to a model.
func wider(t *testing.T) *bytecode.Program {
	p := fixture(t)
	m := &p.Model
	m.Followers = m.Players()
	m.Followers[0].Name = "buyer"
	m.Variables[0].Integer, p.Parts[1].Variables[0].Integer = true, true
	m.Symbols[0].Vector, m.Symbols[0].Columns = true, 1
	u := len(m.Variables)
	m.Variables = append(m.Variables, bytecode.Variable{Name: "abs(u)", Role: bytecode.Local, Lifted: true})
	rows := []bytecode.Constraint{{Poly: poly.Var(u)}}
	m.ForAll = []bytecode.ForAll{{Variables: []int{u}, Where: rows, Body: rows}}
	return p
}

func TestAWiderModelComesBackInFormat2(t *testing.T) {
	program := wider(t)
	file := must(bytecode.Encode(program))(t)
	if loaded := must(bytecode.Decode(file))(t); !reflect.DeepEqual(loaded, program) || file[len(magic)] != 2 {
		t.Errorf("it has version %d, and comes back as %v", file[len(magic)], loaded.Model)
	}
}

func TestVerifyNamesTheFaultOfAWiderModel(t *testing.T) {
	for want, spoil := range map[string]func(m *bytecode.Model){
		"do not fill its rows":       func(m *bytecode.Model) { m.Symbols[0].Columns = 7 },
		"followers do not partition": func(m *bytecode.Model) { m.Followers[0].Constraints = nil },
		"has two objectives":         func(m *bytecode.Model) { m.Followers[0].Objective = poly.Var(0) },
		"are not its own":            func(m *bytecode.Model) { m.ForAll[0].Variables = []int{0} },
		"has no for-all":             func(m *bytecode.Model) { m.ForAll = nil },
		"is not allowed there":       func(m *bytecode.Model) { m.Upper.Objective = m.ForAll[0].Body[0].Poly },
	} {
		program := wider(t)
		spoil(&program.Model)
		if err := program.Verify(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
