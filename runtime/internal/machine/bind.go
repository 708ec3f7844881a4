package machine

import (
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// Binding maps each parameter's variable number to its value.
func Binding(parameters []poly.Rat) map[int]poly.Poly {
	values := make(map[int]poly.Poly, len(parameters))
	for i, value := range parameters {
		values[bytecode.FirstParameter+i] = poly.Const(value)
	}
	return values
}

// bind copies the problem with the parameters substituted into all that the runtime reads.
func bind(original *bytecode.Problem, parameters []poly.Rat) *bytecode.Problem {
	if len(parameters) == 0 {
		return original
	}
	values, p := Binding(parameters), *original
	set := func(q *poly.Poly) { *q = q.Substitute(values) }
	for _, level := range []*bytecode.Level{&p.Upper, &p.Lower} {
		set(&level.Objective)
		edit(&level.Constraints, func(c *bytecode.Constraint) { set(&c.Poly) })
	}
	for _, routine := range []*bytecode.Routine{&p.Relaxed, &p.Check} {
		edit(&routine.Code, func(in *bytecode.Instruction) { set(&in.Poly) })
	}
	edit(&p.Definitions, set)
	edit(&p.Shares, func(s *bytecode.Share) { set(&s.Value) })
	edit(&p.Extension.Q, set)
	edit(&p.Extension.Guards, set)
	edit(&p.Extension.Slots, func(s *bytecode.Slot) {
		set(&s.Numerator)
		set(&s.Denominator)
	})
	return &p
}

// edit replaces a slice with a changed copy, since the program may be shared.
func edit[T any](items *[]T, change func(*T)) {
	*items = slices.Clone(*items)
	for i := range *items {
		change(&(*items)[i])
	}
}

// roundUp returns the least float that is at least r.
func roundUp(r poly.Rat) float64 {
	f := r.Float()
	if math.IsInf(f, -1) || (!math.IsInf(f, 1) && poly.FromFloat(f).Cmp(r) < 0) {
		return math.Nextafter(f, math.Inf(1))
	}
	return f
}
