package statement

import (
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// Change is an affine change of variables. A new variable takes the number of an old one of the same owner.
type Change struct {
	Old map[int]poly.Poly // each old variable that changes, in terms of the new ones
	New map[int]poly.Poly // the inverse
}

// Changed returns the statement in new variables, or false unless the change is
// a bijection of each owner's continuous variables, which keeps best replies best.
func (s *Statement) Changed(c Change) (*Statement, bool) {
	if len(c.Old) != len(c.New) {
		return nil, false
	}
	for v, image := range c.Old {
		inverse, given := c.New[v]
		if !given || !s.keepsOwner(c, v, image) || !s.keepsOwner(c, v, inverse) || !image.Substitute(c.New).Equal(poly.Var(v)) {
			return nil, false
		}
	}
	changed := *s
	changed.Variables = slices.Clone(s.Variables)
	if len(c.Old) > 0 {
		changed.rewrite(func(p poly.Poly) poly.Poly { return exact.Compose(p, c.Old) })
	}
	return &changed, true
}

func (s *Statement) keepsOwner(c Change, v int, image poly.Poly) bool {
	if v >= len(s.Variables) || s.Variables[v].Integer || s.Variables[v].Owner == Local || image.Degree() > 1 {
		return false
	}
	return !slices.ContainsFunc(image.Variables(), func(w int) bool {
		_, changes := c.Old[w]
		return !changes || !s.OwnedBy(s.Variables[v].Owner)(w)
	})
}

// rewrite replaces every polynomial, in copies of the slices that hold them.
func (s *Statement) rewrite(image func(poly.Poly) poly.Poly) {
	each := func(constraints []Constraint) []Constraint {
		constraints = slices.Clone(constraints)
		for j := range constraints {
			constraints[j].Poly = image(constraints[j].Poly)
		}
		return constraints
	}
	s.Objective, s.Constraints = image(s.Objective), each(s.Constraints)
	s.Followers, s.ForAlls = slices.Clone(s.Followers), slices.Clone(s.ForAlls)
	for k := range s.Followers {
		s.Followers[k].Objective = image(s.Followers[k].Objective)
	}
	for k, all := range s.ForAlls {
		s.ForAlls[k] = ForAll{all.Variables, each(all.Where), each(all.Body)}
	}
}
