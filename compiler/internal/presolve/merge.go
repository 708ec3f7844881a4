package presolve

import (
	"github.com/blv-lang/blv/compiler/internal/algebra"
	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// side is the tightest bound that one of the constraints puts on a form.
type side struct {
	known      bool
	constraint int
	value      poly.Rat
}

// slab gathers the constraints that bound one form, a monic polynomial with no constant term.
type slab struct{ lo, hi side }

// merge drops the constraints that are constant and true, or that a parallel one
// implies, and makes two that meet one equality. The rest stay as written, in order.
func merge(constraints []bytecode.Constraint) []bytecode.Constraint {
	keep := make([]bool, len(constraints))
	slabs := map[string]*slab{}
	for i, c := range constraints {
		constant := c.Poly.Constant()
		form := c.Poly.Sub(poly.Const(constant))
		if form.IsZero() {
			keep[i] = constant.Sign() < 0 || c.Equality && constant.Sign() > 0
			continue
		}
		key := algebra.Key(form, true)
		if slabs[key] == nil {
			slabs[key] = &slab{}
		}
		lead := form.Terms()[0].Coefficient
		bound := side{true, i, constant.Neg().Quo(lead)}
		if c.Equality || lead.Sign() > 0 {
			slabs[key].lo.tighten(bound, 1)
		}
		if c.Equality || lead.Sign() < 0 {
			slabs[key].hi.tighten(bound, -1)
		}
	}
	for _, s := range slabs {
		s.settle(constraints, keep)
	}
	var kept []bytecode.Constraint
	for i, c := range constraints {
		if keep[i] {
			kept = append(kept, c)
		}
	}
	return kept
}

func (s *side) tighten(bound side, direction int) {
	if !s.known || bound.value.Cmp(s.value) == direction {
		*s = bound
	}
}

// settle marks the constraints that say all that the slab's do.
func (s *slab) settle(constraints []bytecode.Constraint, keep []bool) {
	if s.lo.known && s.hi.known && s.lo.value.Equal(s.hi.value) {
		first := min(s.lo.constraint, s.hi.constraint)
		keep[first], constraints[first].Equality = true, true
		return
	}
	for _, bound := range []side{s.lo, s.hi} {
		if bound.known {
			keep[bound.constraint] = true
		}
	}
}
