package bytecode_test

import (
	"strings"
	"testing"

	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

func TestVerifyNamesTheFault(t *testing.T) {
	type (
		model   = bytecode.Model
		problem = bytecode.Problem
	)
	// The priced part has a leader, a follower and a dual; the ring has a leader, a follower and slots.
	for want, spoil := range map[string]func(m *model, priced, ring *problem){
		"the model, two symbols share":       func(m *model, _, _ *problem) { m.Symbols[1].First = 0 },
		"a symbol's variables are out":       func(m *model, _, _ *problem) { m.Symbols[0].Len = 9 },
		"a parameter's shape":                func(m *model, _, _ *problem) { m.Parameters[1].Shape = []int{1 << 30} },
		"a parameter's values do not match":  func(m *model, _, _ *problem) { m.Parameters[1].Default = nil },
		"a supplied row has the wrong":       func(m *model, _, _ *problem) { m.Supplied[0].Entries = nil },
		"degree is too high":                 func(m *model, _, _ *problem) { m.Upper.Objective = poly.Var(0).Pow(251) },
		"a number is too long":               func(m *model, _, _ *problem) { m.Parameters[0].Default[0] = poly.Int(2).Pow(1 << 17) },
		"part 1, a polynomial uses":          func(_ *model, p, _ *problem) { p.Lower.Objective = poly.Var(2) },
		"a dual variable has no constraint":  func(_ *model, p, _ *problem) { p.Variables[2].Prices = 1 },
		"range is empty":                     func(_ *model, p, _ *problem) { p.Variables[0].Lo = new(poly.Int(3)) },
		"a level maximizes":                  func(_ *model, p, _ *problem) { p.Upper.Maximize = true },
		"variables and definitions differ":   func(_ *model, p, _ *problem) { p.Definitions = nil },
		"a share is of no variable":          func(_ *model, p, _ *problem) { p.Shares[0].Variable = -1 },
		"the groups do not partition":        func(_ *model, _, p *problem) { p.Groups[0].Constraints = []int{0} },
		"multipliers for only some":          func(_ *model, _, p *problem) { p.Groups[0].Multipliers = make([]bytecode.Multiplier, 1) },
		"part 2, a polynomial uses":          func(_ *model, _, p *problem) { p.Extension.Slots[0].Numerator = poly.Var(bytecode.FirstSlot) },
		"a slot's root":                      func(_ *model, _, p *problem) { p.Extension.Slots[0].Root = 0 },
		"a slot's group":                     func(_ *model, _, p *problem) { p.Extension.Slots[0].Group = 1 },
		"the extension has the wrong length": func(_ *model, _, p *problem) { p.Extension.Q = nil },
		"an unproved constraint":             func(_ *model, _, p *problem) { p.Extension.Unproved = []int{2} },
		"an order is out of range":           func(_ *model, _, p *problem) { p.Relaxed.Order = 0 },
		"does not start with the basis":      func(_ *model, _, p *problem) { p.Check.Code = p.Check.Code[1:] },
		"degree does not fit":                func(_ *model, _, p *problem) { p.Relaxed.Code[2].Degree = 1 },
		"a generator's origin":               func(_ *model, _, p *problem) { p.Relaxed.Code[2].Index = 2 },
		"one objective":                      func(_ *model, _, p *problem) { p.Check.Code = p.Check.Code[:2] },
		"an instruction of the relaxed":      func(_ *model, _, p *problem) { p.Check.Code[2] = bytecode.Instruction{Op: bytecode.OpCuts} },
	} {
		program := fixture(t)
		spoil(&program.Model, &program.Parts[0], &program.Parts[1])
		if _, err := bytecode.Encode(program); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
