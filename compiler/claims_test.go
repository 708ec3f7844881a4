package compiler_test

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"testing"

	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// The runtime trusts what a program claims. These checks test each claim by
// arithmetic of their own, and count how often they had one to test.
type auditor struct {
	*testing.T
	tested map[string]int
}

func (a auditor) require(claim string, holds bool, format string, operands ...any) {
	a.Helper()
	if a.tested[claim]++; !holds {
		a.Fatalf("%s: %s", claim, fmt.Sprintf(format, operands...))
	}
}

// audit checks everything that can be checked of a program at points of its model.
func (a auditor) audit(program *bytecode.Program, samples []sample) {
	for _, parts := range formulations(program) {
		for _, s := range samples {
			a.equivalent(&program.Model, parts, s)
		}
	}
	for i, p := range problems(program) {
		a.identity(&p)
		for _, s := range samples {
			a.ranges(&p, s.point.in(&p))
			a.signs(&p, s.point.in(&p))
			if i < len(program.Parts) {
				a.signs(&p, s.rival.in(&p))
			}
			a.extension(&p, s, samples)
		}
	}
}

// identity checks W·G = diag(d) and φ = W·∇f.
func (a auditor) identity(p *bytecode.Problem) {
	for _, g := range p.Groups {
		for j, m := range g.Multipliers {
			along := func(f poly.Poly) (sum poly.Poly) {
				for i, y := range g.Variables {
					sum = sum.Add(m.W[i].Mul(f.Derivative(y)))
				}
				return sum
			}
			for l, index := range g.Constraints {
				c, want := p.Lower.Constraints[index].Poly, poly.Poly{}
				if l == j {
					want = m.D
				}
				got := along(c).Add(m.W[len(g.Variables)+l].Mul(c))
				a.require("identity", got.Equal(want), "entry (%d, %d) of W·G is %v, want %v", j, l, got, want)
			}
			a.require("identity", m.Phi.Equal(along(p.Lower.Objective)), "φ is %v, which is not W·∇f", m.Phi)
		}
	}
}

func (a auditor) signs(p *bytecode.Problem, at point) {
	least := map[bytecode.Sign]int{bytecode.Unsigned: -1, bytecode.Nonnegative: 0, bytecode.Positive: 1}
	for _, g := range p.Groups {
		for _, m := range g.Multipliers {
			d := at.value(m.D)
			a.require("sign", d.Sign() >= least[m.Sign], "d = %v is %v at %v, though %s", m.D, d, at, m.Why)
		}
	}
}

func (a auditor) ranges(p *bytecode.Problem, at point) {
	for v, variable := range p.Variables {
		inside := (variable.Lo == nil || variable.Lo.Cmp(at[v]) <= 0) && (variable.Hi == nil || variable.Hi.Cmp(at[v]) >= 0)
		a.require("range", inside, "%s is %v, outside [%v, %v]", variable.Name, at[v], variable.Lo, variable.Hi)
	}
}

// equivalent checks that the parts keep a point of U, its objective, and what the follower gains by the rival.
func (a auditor) equivalent(m *bytecode.Model, parts []bytecode.Problem, s sample) {
	var objective, gain poly.Rat
	back := point{}
	for _, p := range parts {
		at, rival := s.point.in(&p), s.rival.in(&p)
		a.require("presolve", at.meets(p.Upper, p.Lower) && rival.meets(p.Lower), "%v or %v is lost", s.point, s.rival)
		objective = objective.Add(at.value(p.Upper.Objective))
		gain = gain.Add(at.value(p.Lower.Objective)).Sub(rival.value(p.Lower.Objective))
		for _, share := range p.Shares {
			back[share.Variable] = back[share.Variable].Add(at.value(share.Value))
		}
	}
	for v := range m.Variables {
		a.require("presolve", back[v].Equal(s.point[v]), "%v comes back as %v", s.point, back)
	}
	a.require("presolve", objective.Equal(minimized(m.Upper, s.point)), "F is %v at %v", objective, s.point)
	a.require("presolve", gain.Equal(minimized(m.Lower, s.point).Sub(minimized(m.Lower, s.rival))), "the gain is %v at %v", gain, s)
}

func minimized(level bytecode.Level, at point) poly.Rat {
	if level.Maximize {
		return at.value(level.Objective).Neg()
	}
	return at.value(level.Objective)
}

// nothingGained checks the converse of equivalent: a point or a reply that the parts allow is one of the model's.
func (a auditor) nothingGained(m *bytecode.Model, parts []bytecode.Problem, parameters point, draw func(int) poly.Rat) {
	back, reply := maps.Clone(parameters), maps.Clone(parameters)
	for _, p := range parts {
		at := parameters.redrawn(p.Variables, draw, bytecode.Leader, bytecode.Follower)
		if !at.meets(p.Upper, p.Lower) {
			return
		}
		rival := at.rival(p.Variables, p.Lower, draw)
		for _, share := range p.Shares {
			back[share.Variable] = back[share.Variable].Add(at.value(share.Value))
			reply[share.Variable] = reply[share.Variable].Add(rival.value(share.Value))
		}
	}
	a.require("converse", back.meets(m.Upper, m.Lower) && reply.meets(m.Lower), "the parts allow %v, with the reply %v", back, reply)
}

// rowsOfK checks that a KKT point of the model meets every generator of both routines.
func (a auditor) rowsOfK(p *bytecode.Problem, at point) {
	for _, in := range slices.Concat(p.Relaxed.Code, p.Check.Code) {
		if sign := at.value(in.Poly).Sign(); in.Origin >= bytecode.FromStationarity {
			a.require("K", sign == 0 || sign > 0 && in.Op == bytecode.OpLocalize, "%v fails at the KKT point %v", in.Poly, at)
		}
	}
}

// rootError covers the rounding of the slots that are roots. All others are exact here.
const rootError = 1e-9

// fill returns the slots for a sample, in a problem's variables.
func fill(p *bytecode.Problem, s sample) point {
	at, slots := s.point.in(p), point{}
	for v, z := range s.rival.in(p) {
		if v < bytecode.FirstParameter {
			at[bytecode.FirstRival+v] = z
		}
	}
	for i, slot := range p.Extension.Slots {
		value := slot.Default
		if denominator := at.value(slot.Denominator); math.Abs(denominator.Float()) > 1e-14 {
			if value = at.value(slot.Numerator).Quo(denominator); slot.Root > 1 {
				value = poly.FromFloat(math.Pow(value.Float(), 1/float64(slot.Root)))
			}
		}
		if slot.Lo != nil && value.Cmp(*slot.Lo) < 0 {
			value = *slot.Lo
		}
		if slot.Hi != nil && value.Cmp(*slot.Hi) > 0 {
			value = *slot.Hi
		}
		at[bytecode.FirstSlot+i], slots[bytecode.FirstSlot+i] = value, value
	}
	return slots
}

// extended returns (x, q) for a point (x, y) in a problem's variables.
func extended(p *bytecode.Problem, slots, at point) point {
	maps.Copy(at, slots)
	image, next := maps.Clone(at), 0
	for v, variable := range p.Variables {
		if variable.Role == bytecode.Follower {
			image[v], next = at.value(p.Extension.Q[next]), next+1
		}
	}
	return image
}

// applies reports whether the guards hold and q is z at the sample, as the runtime checks before it cuts.
func applies(p *bytecode.Problem, slots point, s sample) bool {
	q, z := extended(p, slots, s.point.in(p)), s.rival.in(p)
	for v := range p.Variables {
		if math.Abs(q[v].Sub(z[v]).Float()) > rootError*max(1, z[v].Abs().Float()) {
			return false
		}
	}
	return !slices.ContainsFunc(p.Extension.Guards, func(guard poly.Poly) bool { return slots.value(guard).Float() < -rootError })
}

// extension checks that the q of one sample meets, at all the others, each constraint that it claims to.
func (a auditor) extension(p *bytecode.Problem, s sample, all []sample) {
	slots := fill(p, s)
	if !applies(p, slots, s) {
		return
	}
	for _, other := range all {
		q := extended(p, slots, other.point.in(p))
		for j, c := range p.Lower.Constraints {
			if slices.Contains(p.Extension.Unproved, j) {
				continue
			}
			value, allowed := q.value(c.Poly).Float(), rootError*max(1, size(c.Poly, q))
			a.require("extension", value >= -allowed && (!c.Equality || value <= allowed),
				"%q from %v gives g%d = %g at %v", p.Extension.Kinds, s, j+1, value, other.point)
		}
	}
}

func size(p poly.Poly, at point) (sum float64) {
	for _, t := range p.Terms() {
		sum += at.value(poly.FromTerms([]poly.Term{t})).Abs().Float()
	}
	return sum
}
