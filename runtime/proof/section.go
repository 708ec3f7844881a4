package proof

import "slices"

// relation is how a polynomial compares with zero.
type relation uint8

const (
	nonnegative relation = iota
	positive
	null
)

var relationSigns = [...]string{">=", ">", "="}

// claim says that a polynomial has a relation to zero.
type claim struct {
	poly     poly
	relation relation
}

// truth returns whether a claim about a constant holds, and whether it is one.
func (c claim) truth() (holds, known bool) {
	value, known := c.poly.value()
	return (value.sign() > 0 && c.relation != null) || (value.sign() == 0 && c.relation != positive), known
}

func (c claim) isFalse() bool {
	holds, known := c.truth()
	return known && !holds
}

// fact is a claim that holds at every feasible point of its case.
type fact struct {
	claim
	scope *branch
	// root is set for an inequality a·v + c, and is -c/a.
	root *number
}

// bound returns the variable that a fact with a root bounds, and whether from below.
func (f *fact) bound() (v int, lower bool) {
	require(f.root != nil, "a fact that must be a range is no linear inequality in one variable")
	last := f.poly[len(f.poly)-1]
	return last.monomial.first(), last.coefficient.sign() > 0
}

// branch is a case: the points that meet a chain of hypotheses. The nil branch has none.
type branch struct {
	parent, sibling *branch
	// jump leads further up, so that any ancestor is reached in logarithmic time.
	jump       *branch
	level      int
	hypothesis poly
}

func (b *branch) depth() int {
	if b == nil {
		return 0
	}
	return b.level
}

func (b *branch) child(hypothesis poly) *branch {
	c := &branch{parent: b, jump: b, level: b.depth() + 1, hypothesis: hypothesis}
	if b != nil && b.jump != nil && b.level-b.jump.level == b.jump.level-b.jump.jump.depth() {
		c.jump = b.jump.jump
	}
	return c
}

func (b *branch) within(outer *branch) bool {
	for outer != nil && b.depth() > outer.level {
		if b.jump.depth() >= outer.level {
			b = b.jump
		} else {
			b = b.parent
		}
	}
	return outer == nil || b == outer
}

// section is one proof of a lower bound: on the model's objective, or on that of a nested problem at the point.
type section struct {
	whole       *statement
	objective   poly
	constraints map[int]constraint
	followers   []*follower
	// free is nil unless the section is nested. Then it has the variables of its one follower, and curved says whether t exists too.
	free   set
	curved bool

	facts []*fact
	// integers says of each introduced variable whether it is one.
	integers []bool
	// attained lets a nested section use the rules about best replies.
	attained *fact
	assumed  []poly
}

func boundSection(s *statement) *section {
	bound := &section{whole: s, objective: s.objective.minimized(), constraints: map[int]constraint{}}
	for _, f := range s.followers {
		bound.followers = append(bound.followers, newFollower(f.minimized()))
	}
	for j, c := range s.constraints {
		if bound.constraints[j] = c; c.owner >= 0 {
			bound.followers[c.owner].constrain(j, c)
		}
	}
	return bound
}

func (s *section) nested() bool { return s.free != nil }

// exists reports whether a fact may mention a variable: the statement's count from 0, then comes t, and then those introduced so far.
func (s *section) exists(v int) bool {
	switch t := len(s.whole.variables); {
	case v > t:
		return v-t <= len(s.integers)
	case v == t:
		return s.curved
	}
	return !s.nested() || s.free[v]
}

// known returns p, and refuses it if it mentions a variable that does not exist: it could constrain one that is yet to come.
func (s *section) known(p poly) poly {
	require(p.within(s.exists), "a polynomial has a variable that does not exist here")
	return p
}

func (s *section) introduce(integer bool) int {
	s.integers = append(s.integers, integer)
	return len(s.whole.variables) + len(s.integers)
}

func (s *section) isInteger(v int) bool {
	if t := len(s.whole.variables); v >= t {
		return v > t && s.integers[v-t-1]
	}
	return s.whole.variables[v].Integer
}

// isWhole reports whether a known polynomial has whole coefficients and only integer variables.
func (s *section) isWhole(p poly) bool {
	return p.within(s.isInteger) && !slices.ContainsFunc(p, func(t term) bool { return !t.coefficient.isWhole() })
}

func (s *section) fact(id int) *fact {
	if id < 0 || id >= len(s.facts) {
		refuse("it cites fact %d, which does not come before it", id)
	}
	return s.facts[id]
}

// narrowest returns the innermost case of a scope and some facts, whose cases must lie each within the next.
func (s *section) narrowest(scope *branch, ids ...int) *branch {
	for _, id := range ids {
		if f := s.fact(id); !scope.within(f.scope) {
			if !f.scope.within(scope) {
				refuse("fact %d belongs to another case than the other premises", id)
			}
			scope = f.scope
		}
	}
	return scope
}

// scopeOf returns the case of a step's premises.
func (s *section) scopeOf(e *entry) *branch {
	scope := s.narrowest(s.narrowest(nil, e.facts...), e.ranges...)
	for _, r := range e.rows {
		scope = s.narrowest(scope, r.fact)
	}
	for _, p := range e.products {
		scope = s.narrowest(scope, p.facts...)
	}
	return scope
}

func (s *section) conclude(scope *branch, claims ...claim) {
	for _, c := range claims {
		f := &fact{claim: c, scope: scope}
		if offset, rest := c.poly.split(); c.relation != null && len(rest) == 1 && rest[0].monomial.degree() == 1 {
			f.root = offset.over(rest[0].coefficient.negated())
		}
		s.facts = append(s.facts, f)
	}
}

// end returns the bound on the objective that the facts prove, or nil if they show that there is no feasible point.
func (s *section) end(ids []int) *number {
	var rest sum
	rest.addMultiple(term{"", one}, s.objective)
	for _, id := range ids {
		f := s.fact(id)
		if f.scope != nil {
			refuse("fact %d holds only in one case of a split, and the other is missing", id)
		}
		if f.isFalse() {
			return nil
		}
		rest.addMultiple(term{"", minusOne}, f.poly)
	}
	bound, isConstant := rest.poly().value()
	require(isConstant, "the facts do not add up to the objective less a constant")
	return bound
}
