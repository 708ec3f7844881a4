// Package template fills the compiler's closed forms of the polynomial extension
// q (the article's section 4.2) from a candidate and a rival reply.
package template

import (
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// Template is the closed form of q for one group of a compiled problem.
type Template struct {
	Kind string
	// Moves says that q depends on x, and Unproved lists the lower constraints that it may fail somewhere on U.
	Moves    bool
	Unproved []int
	// HasRoots says that filling it may round.
	HasRoots bool

	extension *bytecode.Extension
	q         map[int]poly.Poly
	slots     []int
	guards    []poly.Poly
}

// Of returns the template of each of p's groups.
func Of(p *bytecode.Problem) []Template {
	e := &p.Extension
	place, next := make([]int, len(p.Variables)), 0
	for v, variable := range p.Variables {
		if variable.Role == bytecode.Follower {
			place[v], next = next, next+1
		}
	}
	templates := make([]Template, len(p.Groups))
	for i, g := range p.Groups {
		t := Template{Kind: e.Kinds[i], extension: e, q: make(map[int]poly.Poly, len(g.Variables))}
		for _, v := range g.Variables {
			t.q[v] = e.Q[place[v]]
			t.Moves = t.Moves || t.q[v].DegreeIn(isUnknown) > 0
		}
		for _, j := range g.Constraints {
			if _, listed := slices.BinarySearch(e.Unproved, j); listed {
				t.Unproved = append(t.Unproved, j)
			}
		}
		templates[i] = t
	}
	for i, slot := range e.Slots {
		t := &templates[slot.Group]
		t.slots, t.HasRoots = append(t.slots, i), t.HasRoots || slot.Root > 1
	}
	for _, guard := range e.Guards {
		if slots := slices.DeleteFunc(guard.Variables(), func(v int) bool { return v < bytecode.FirstSlot }); len(slots) > 0 {
			t := &templates[e.Slots[slots[0]-bytecode.FirstSlot].Group]
			t.guards = append(t.guards, guard)
		}
	}
	return templates
}

func isUnknown(v int) bool { return v < bytecode.FirstParameter }

// Values are what a template is filled from. The functions take the compiled problem's variables.
type Values struct {
	Parameters   []poly.Rat
	Point, Rival func(v int) poly.Rat
	// Slack is how far below zero a guard may be, and how small a denominator
	// counts as zero beside its terms. It is 0 for exact points.
	Slack float64
}

// Fill returns q for the group's variables, in the problem's variables alone, or
// false if a guard fails. Only an irrational root is rounded, to the side that the guards allow.
func (t *Template) Fill(at Values) (map[int]poly.Poly, bool) {
	for _, side := range []float64{1, -1} {
		f := filling{Values: at, slots: map[int]poly.Rat{}, side: side}
		for _, i := range t.slots {
			f.slots[bytecode.FirstSlot+i] = f.fill(t.extension.Slots[i])
		}
		if !slices.ContainsFunc(t.guards, f.fails) {
			q := make(map[int]poly.Poly, len(t.q))
			for v, form := range t.q {
				q[v] = f.instantiate(form)
			}
			return q, true
		}
		if !f.rounded {
			break
		}
	}
	return nil, false
}

type filling struct {
	Values
	slots   map[int]poly.Rat
	side    float64 // to which roots are rounded
	rounded bool
}

func (f *filling) value(v int) poly.Rat {
	switch {
	case v >= bytecode.FirstRival:
		return f.Rival(v - bytecode.FirstRival)
	case v >= bytecode.FirstSlot:
		return f.slots[v]
	case v >= bytecode.FirstParameter:
		return f.Parameters[v-bytecode.FirstParameter]
	}
	return f.Point(v)
}

func (f *filling) fails(guard poly.Poly) bool {
	return guard.Eval(f.value).Add(poly.FromFloat(f.Slack)).Sign() < 0
}

func (f *filling) fill(slot bytecode.Slot) poly.Rat {
	filled := slot.Default
	if denominator := slot.Denominator.Eval(f.value); !f.vanishes(slot.Denominator, denominator) {
		filled = f.root(slot.Numerator.Eval(f.value).Quo(denominator), slot.Root)
	}
	if slot.Lo != nil && filled.Cmp(*slot.Lo) < 0 {
		return *slot.Lo
	}
	if slot.Hi != nil && filled.Cmp(*slot.Hi) > 0 {
		return *slot.Hi
	}
	return filled
}

func (f *filling) vanishes(p poly.Poly, value poly.Rat) bool {
	if value.Sign() == 0 || f.Slack == 0 {
		return value.Sign() == 0
	}
	size := 0.0
	for _, t := range p.Terms() {
		size += math.Abs(poly.FromTerms([]poly.Term{t}).Eval(f.value).Float())
	}
	return math.Abs(value.Float()) <= f.Slack*size
}

// root returns the n-th root of r, or 0 for a negative r if n > 1.
func (f *filling) root(r poly.Rat, n int) poly.Rat {
	// A few units in the last place: more than math.Pow can be off by.
	const margin = 0x1p-48
	if n == 1 {
		return f.shorten(r)
	}
	root := math.Pow(max(r.Float(), 0), 1/float64(n))
	if root == 0 || math.IsInf(root, 0) {
		return poly.Rat{}
	}
	if short := poly.Simplest(root, margin*root); short.Pow(n).Equal(r) {
		return short
	}
	f.rounded = true
	return poly.Simplest(root*(1+2*margin*f.side), margin*root)
}

// shorten drops the digits of a long fraction that only come from the rounding of the points.
func (f *filling) shorten(r poly.Rat) poly.Rat {
	const longBits, share = 40, 0.01
	if size := math.Abs(r.Float()); f.Slack > 0 && r.BitLen() > longBits && !math.IsInf(size, 0) {
		return poly.Simplest(r.Float(), share*f.Slack*(size+share))
	}
	return r
}

func (f *filling) instantiate(form poly.Poly) poly.Poly {
	numbers := map[int]poly.Poly{}
	for _, v := range form.Variables() {
		if !isUnknown(v) {
			numbers[v] = poly.Const(f.value(v))
		}
	}
	return form.Substitute(numbers)
}

// Bind returns p with the parameters at their values, in time that does not depend on how many there are.
func Bind(p poly.Poly, parameters []poly.Rat) poly.Poly {
	if p.DegreeIn(func(v int) bool { return !isUnknown(v) }) == 0 {
		return p
	}
	f := filling{Values: Values{Parameters: parameters}}
	return f.instantiate(p)
}
