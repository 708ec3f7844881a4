package extension

import (
	"slices"
	"strings"

	"github.com/blv-lang/blv/compiler/internal/algebra"
	"github.com/blv-lang/blv/compiler/internal/sign"
	"github.com/blv-lang/blv/compiler/internal/work"
	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// template is one group's extension in the making. Its slots are numbered from
// the first, and named by their stems.
type template struct {
	meter, proofs *work.Meter
	u             *sign.Region
	roles         algebra.Roles
	constraints   []bytecode.Constraint // of the whole lower level
	group         bytecode.Group
	room          int // for slots

	q      map[int]poly.Poly
	slots  []bytecode.Slot
	guards []poly.Poly
	proved map[int]bool
	forms  []string
}

// newTemplate returns the constant extension, with nothing proved.
func newTemplate(p *bytecode.Problem, g bytecode.Group) *template {
	t := &template{roles: p.Variables, constraints: p.Lower.Constraints, group: g, q: map[int]poly.Poly{}, proved: map[int]bool{}}
	for _, y := range g.Variables {
		t.q[y] = t.value("z", t.atRival(poly.Var(y)))
	}
	return t
}

func isSlot(v int) bool { return bytecode.FirstSlot <= v && v < bytecode.FirstRival }

// moves reports whether p depends on x. A parameter does not move: a template is filled and used at one value of it.
func (t *template) moves(p poly.Poly) bool { return p.DegreeIn(t.roles.IsLeader) > 0 }

// follows reports whether q moves at all.
func (t *template) follows() bool {
	return slices.ContainsFunc(t.group.Variables, func(y int) bool { return t.moves(t.q[y]) })
}

// atRival returns p with z in place of y.
func (t *template) atRival(p poly.Poly) poly.Poly {
	return algebra.Rename(p, t.roles.IsFollower, func(y int) int { return bytecode.FirstRival + y })
}

func (t *template) add(s bytecode.Slot) poly.Poly {
	if s.Denominator.IsZero() {
		s.Denominator = algebra.Int(1)
	}
	if t.meter != nil && len(t.slots) >= t.room {
		t.meter.Exhaust()
	}
	s.Root = max(s.Root, 1)
	t.slots = append(t.slots, s)
	return poly.Var(bytecode.FirstSlot + len(t.slots) - 1)
}

// value returns a number that is p at the candidate.
func (t *template) value(stem string, p poly.Poly) poly.Poly {
	if p.Degree() == 0 {
		return p
	}
	return t.add(bytecode.Slot{Name: stem, Numerator: p})
}

// nonnegative returns a number that is p at the candidate, or zero if that is more.
func (t *template) nonnegative(stem string, p poly.Poly) poly.Poly {
	return t.add(bytecode.Slot{Name: stem, Numerator: p, Lo: new(poly.Rat)})
}

// fraction returns a number in [0, 1] that is top/bottom at the candidate.
func (t *template) fraction(top, bottom poly.Poly) poly.Poly {
	if bottom.IsZero() {
		return poly.Poly{}
	}
	return t.add(bytecode.Slot{Name: "mu", Numerator: top, Denominator: bottom, Lo: new(poly.Rat), Hi: new(poly.Int(1))})
}

// require makes the template depend on p ≥ 0, for a p in slots and parameters.
func (t *template) require(p poly.Poly) {
	if p.DegreeIn(func(v int) bool { return !isSlot(v) }) > 0 {
		p = t.value("c", p)
	}
	if p.Degree() > 0 || p.Constant().Sign() < 0 {
		t.guards = append(t.guards, p)
	}
}

func (t *template) requireZero(p poly.Poly) {
	t.require(p)
	t.require(p.Neg())
}

func (t *template) proves(p poly.Poly, want bytecode.Sign) bool {
	_, proved := t.u.Proves(t.proofs, p, want)
	return proved
}

func (t *template) unproved() []int {
	return slices.DeleteFunc(slices.Clone(t.group.Constraints), func(j int) bool { return t.proved[j] })
}

func (t *template) uses(form string) {
	if !slices.Contains(t.forms, form) {
		t.forms = append(t.forms, form)
	}
}

func (t *template) kind() string {
	switch {
	case len(t.forms) > 0:
		return strings.Join(t.forms, " and ")
	case len(t.unproved()) > 0:
		return "none"
	}
	return "constant"
}

// compact drops the slots that nothing needs, and numbers the rest from first.
func (t *template) compact(first int) {
	needed := make([]bool, len(t.slots))
	need := func(ps ...poly.Poly) {
		for _, p := range ps {
			for _, v := range algebra.VariablesOf(p, isSlot) {
				needed[v-bytecode.FirstSlot] = true
			}
		}
	}
	need(t.guards...)
	for _, q := range t.q {
		need(q)
	}
	for i, s := range slices.Backward(t.slots) {
		if needed[i] {
			need(s.Numerator, s.Denominator)
		}
	}
	number := make([]int, len(t.slots))
	renumber := func(p poly.Poly) poly.Poly {
		return algebra.Rename(p, isSlot, func(v int) int { return number[v-bytecode.FirstSlot] })
	}
	var slots []bytecode.Slot
	for i, s := range t.slots {
		if needed[i] {
			number[i] = bytecode.FirstSlot + first + len(slots)
			s.Numerator, s.Denominator = renumber(s.Numerator), renumber(s.Denominator)
			slots = append(slots, s)
		}
	}
	t.slots = slots
	for i, guard := range t.guards {
		t.guards[i] = renumber(guard)
	}
	for y, q := range t.q {
		t.q[y] = renumber(q)
	}
}
