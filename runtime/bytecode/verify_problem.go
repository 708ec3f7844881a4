package bytecode

import "slices"

func (v *verifier) problem(p *Problem, m *Model) {
	s := scope{variables: p.Variables, parameters: v.parameters}
	v.require(!p.Upper.Maximize && !p.Lower.Maximize, "a level maximizes")
	v.levels(s, p.Upper, p.Lower)
	v.require(len(p.Definitions) == len(p.Variables), "variables and definitions differ in number")
	v.polynomials(scope{variables: m.Variables, parameters: v.parameters, duals: true}, p.Definitions...)
	for _, share := range p.Shares {
		v.require(within(share.Variable, len(m.Variables)), "a share is of no variable")
		v.polynomials(s.withDuals(), share.Value)
	}
	if v.err != nil {
		return
	}
	v.groups(s, p)
	v.extension(s, p)
	all := make([]int, len(p.Variables))
	for i := range all {
		all[i] = i
	}
	v.routine(s.withDuals(), p, p.Relaxed, all)
	v.routine(s, p, p.Check, s.followers())
	v.require(!slices.ContainsFunc(p.Check.Code, func(in Instruction) bool {
		return in.Op == OpCuts || in.Op == OpStationary
	}), "the lower check has an instruction of the relaxed problem")
}

func (v *verifier) groups(s scope, p *Problem) {
	const notPartition = "the groups do not partition the follower's variables and constraints"
	owner := make([]int, len(p.Variables)) // a group's index plus one
	taken := make([]bool, len(p.Lower.Constraints))
	grouped := 0
	for i, g := range p.Groups {
		for _, y := range g.Variables {
			if v.require(s.isFollower(y) && owner[y] == 0, notPartition) {
				owner[y] = i + 1
			}
		}
		grouped += len(g.Variables)
		for _, j := range g.Constraints {
			if v.claim(taken, j, notPartition); v.err != nil {
				return
			}
			for _, y := range p.Lower.Constraints[j].Poly.Variables() {
				v.require(!s.isFollower(y) || owner[y] == i+1, "a constraint has a variable of another group")
			}
		}
		v.multipliers(s, g)
	}
	v.require(grouped == len(s.followers()) && !slices.Contains(taken, false), notPartition)
}

func (v *verifier) multipliers(s scope, g Group) {
	v.require(len(g.Multipliers) == 0 || len(g.Multipliers) == len(g.Constraints), "a group has multipliers for only some constraints")
	for _, m := range g.Multipliers {
		v.require(len(m.W) == len(g.Variables)+len(g.Constraints), "a row of W has the wrong length")
		v.require(!m.D.IsZero() && m.Sign <= Positive, "a multiplier has no denominator or no sign")
		v.polynomials(s, m.W...)
		v.polynomials(s, m.D, m.Phi)
	}
}

func (v *verifier) extension(s scope, p *Problem) {
	e := p.Extension
	v.require(len(e.Kinds) == len(p.Groups), "the extension's kinds and the groups differ in number")
	v.require(len(e.Q) == len(s.followers()), "the extension has the wrong length")
	v.require(len(e.Slots) <= rangeSize, "there are too many slots")
	filling := s
	filling.rival = true
	for i, slot := range e.Slots {
		filling.slots = i
		v.polynomials(filling, slot.Numerator, slot.Denominator)
		v.numbers(&slot.Default, slot.Lo, slot.Hi)
		v.require(within(slot.Group, len(p.Groups)), "a slot's group is out of range")
		v.require(1 <= slot.Root && slot.Root <= maxDegree, "a slot's root is out of range")
		v.require(v.err != nil || ordered(slot.Lo, slot.Hi), "a slot's range is empty")
	}
	s.slots = len(e.Slots)
	v.polynomials(s, e.Q...)
	v.polynomials(scope{slots: len(e.Slots), noVariables: true}, e.Guards...)
	listed := make([]bool, len(p.Lower.Constraints))
	for _, j := range e.Unproved {
		v.claim(listed, j, "an unproved constraint is out of range or repeated")
	}
}

// routine checks a routine whose basis must be the given variables.
func (v *verifier) routine(s scope, p *Problem, r Routine, basis []int) {
	v.require(1 <= r.Order && r.Order <= maxDegree/2, "an order is out of range")
	starts := len(r.Code) > 0 && r.Code[0].Op == OpBasis && slices.Equal(r.Code[0].Variables, basis)
	if !v.require(starts, "a routine does not start with the basis of its variables") {
		return
	}
	inBasis := func(number int) bool {
		_, found := slices.BinarySearch(basis, number)
		return found
	}
	var uses [OpMinimize + 1]int
	stationary := make([]bool, len(p.Groups))
	for _, in := range r.Code {
		v.polynomials(s, in.Poly)
		if !v.require(OpBasis <= in.Op && in.Op <= OpMinimize, "an opcode is unknown") {
			return
		}
		uses[in.Op]++
		v.truncation(in, r.Order, in.Poly.DegreeIn(inBasis))
		if in.Op == OpStationary {
			v.claim(stationary, in.Group, "a stationarity condition's group is out of range or repeated")
		}
		if in.Op == OpLocalize || in.Op == OpIdeal {
			v.require(hasOrigin(s, p, in), "a generator's origin is out of range")
		}
	}
	once := uses[OpBasis] == 1 && uses[OpMoment] == 1 && uses[OpMinimize] == 1 && uses[OpCuts] <= 1
	v.require(once, "a routine needs one basis, one moment block and one objective, and its cuts at most once")
}

// truncation checks that an instruction whose polynomial has the given degree
// needs no moment beyond twice the order.
func (v *verifier) truncation(in Instruction, order, degree int) {
	const fault = "an instruction's degree does not fit its routine's order"
	v.require(-maxDegree <= in.Degree && in.Degree <= maxDegree, fault)
	switch in.Op {
	case OpBasis, OpMoment:
		v.require(in.Degree == order, fault)
	case OpLocalize:
		v.require(2*in.Degree+degree <= 2*order, fault)
	case OpIdeal:
		v.require(in.Degree+degree <= 2*order, fault)
	case OpMinimize:
		v.require(degree <= 2*order, fault)
	case OpStationary, OpCuts:
	}
}

func hasOrigin(s scope, p *Problem, in Instruction) bool {
	switch in.Origin {
	case FromUpper:
		return within(in.Index, len(p.Upper.Constraints))
	case FromStationarity:
		return s.isFollower(in.Index)
	case FromLower, FromSign, FromComplementarity:
		return within(in.Index, len(p.Lower.Constraints))
	}
	return false
}
