// Package emit truncates the ideal and the quadratic module, and writes the
// routines that assemble the relaxations of (P_k) and (Q_k).
//
// A routine's order is the least that reaches every generator that it needs. A
// generator that is only implied does not raise the order: it gets a negative
// degree, and the runtime uses it if it goes that high anyway.
package emit

import (
	"github.com/blv-lang/blv/compiler/internal/algebra"
	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// Conditions are the follower's optimality conditions, as a formulation states them.
type Conditions struct {
	// Relaxed and Check are the rows of K for each routine, with no Degree set.
	Relaxed, Check []bytecode.Instruction
	// Implied says that the rows only tighten what the rest of the routine states.
	Implied bool
	// Stationary lists the groups whose multipliers are variables.
	Stationary []int
}

// Routines sets p's two routines.
func Routines(p *bytecode.Problem, k Conditions) {
	roles := algebra.Roles(p.Variables)

	relaxed := start(roles, algebra.IsUnknown)
	relaxed.constraints(p.Upper.Constraints, bytecode.FromUpper)
	relaxed.constraints(p.Lower.Constraints, bytecode.FromLower)
	for _, row := range k.Relaxed {
		relaxed.generator(row, k.Implied)
	}
	for _, group := range k.Stationary {
		relaxed.Code = append(relaxed.Code, bytecode.Instruction{Op: bytecode.OpStationary, Group: group})
	}
	relaxed.Code = append(relaxed.Code, bytecode.Instruction{Op: bytecode.OpCuts})
	p.Relaxed = relaxed.finish(p.Upper.Objective)

	check := start(roles, roles.IsFollower)
	check.constraints(p.Lower.Constraints, bytecode.FromLower)
	for _, row := range k.Check {
		if roles.Degree(row.Poly) > 0 { // with x fixed, the others say nothing of z
			check.generator(row, k.Implied)
		}
	}
	p.Check = check.finish(p.Lower.Objective)
}

type assembler struct {
	bytecode.Routine
	inBasis func(v int) bool
	stated  map[string]bool
}

func start(roles algebra.Roles, inBasis func(v int) bool) *assembler {
	code := []bytecode.Instruction{{Op: bytecode.OpBasis, Variables: roles.Select(inBasis)}, {Op: bytecode.OpMoment}}
	return &assembler{bytecode.Routine{Order: 1, Code: code}, inBasis, map[string]bool{}}
}

// constraints states every one, even a repeat, so that the runtime finds each under its index.
func (a *assembler) constraints(constraints []bytecode.Constraint, origin bytecode.Origin) {
	for i, c := range constraints {
		in := bytecode.Instruction{Op: bytecode.OpLocalize, Poly: c.Poly, Origin: origin, Index: i}
		if c.Equality {
			in.Op = bytecode.OpIdeal
		}
		a.stated[algebra.Key(c.Poly, c.Equality)] = true
		a.reach(c.Poly)
		a.Code = append(a.Code, in)
	}
}

// generator states a row of K, unless it is zero, a true constant or a repeat.
func (a *assembler) generator(row bytecode.Instruction, implied bool) {
	equality := row.Op == bytecode.OpIdeal
	key := algebra.Key(row.Poly, equality)
	if row.Poly.IsZero() || a.stated[key] || !equality && row.Poly.Degree() == 0 && row.Poly.Constant().Sign() > 0 {
		return
	}
	a.stated[key] = true
	if !implied {
		a.reach(row.Poly)
	}
	a.Code = append(a.Code, row)
}

func (a *assembler) reach(p poly.Poly) { a.Order = max(a.Order, half(p.DegreeIn(a.inBasis))) }

func half(degree int) int { return (degree + 1) / 2 }

func (a *assembler) finish(objective poly.Poly) bytecode.Routine {
	a.reach(objective)
	for i := range a.Code {
		switch in := &a.Code[i]; in.Op {
		case bytecode.OpBasis, bytecode.OpMoment:
			in.Degree = a.Order
		case bytecode.OpLocalize:
			in.Degree = a.Order - half(in.Poly.DegreeIn(a.inBasis))
		case bytecode.OpIdeal:
			in.Degree = 2*a.Order - in.Poly.DegreeIn(a.inBasis)
		case bytecode.OpStationary, bytecode.OpCuts, bytecode.OpMinimize:
		}
	}
	a.Code = append(a.Code, bytecode.Instruction{Op: bytecode.OpMinimize, Poly: objective})
	return a.Routine
}
