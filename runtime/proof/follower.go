package proof

import "slices"

// follower minimizes an objective. It is indexed by variable, so that a step about a few of them costs little.
type follower struct {
	objective   poly
	constraints map[int]constraint
	// terms and rows list, for each variable, the objective's terms and the constraints that have it.
	terms, rows map[int][]int
}

func newFollower(objective poly) *follower {
	f := &follower{objective, map[int]constraint{}, map[int][]int{}, map[int][]int{}}
	for i, t := range objective {
		for v := range t.monomial.powers() {
			f.terms[v] = append(f.terms[v], i)
		}
	}
	return f
}

func (f *follower) constrain(j int, c constraint) {
	f.constraints[j] = c
	for _, t := range c.poly {
		for v := range t.monomial.powers() {
			if rows := f.rows[v]; len(rows) == 0 || rows[len(rows)-1] != j {
				f.rows[v] = append(rows, j)
			}
		}
	}
}

// near returns the terms of the objective, and the rising numbers of the constraints, that have one of the variables.
func (f *follower) near(variables []int) (objective poly, constraints []int) {
	union := func(lists map[int][]int) (all []int) {
		for _, v := range variables {
			all = append(all, lists[v]...)
		}
		slices.Sort(all)
		return slices.Compact(all)
	}
	return mapped(union(f.terms), func(i int) term { return f.objective[i] }), union(f.rows)
}

// attain shows that a nested problem has a minimizer, if it has a point in the case of the ranges.
func (s *section) attain(e *entry) {
	require(s.nested() && s.attained == nil, "it belongs in a nested proof, once")
	scope := s.scopeOf(e)
	if scope != nil {
		_, isLevel := scope.hypothesis.plus(s.objective).value()
		require(scope.parent == nil && isLevel, "its ranges rest on a hypothesis other than one limit on the objective")
	}
	ends := map[bool]set{false: {}, true: {}}
	for _, id := range e.ranges {
		v, lower := s.facts[id].bound()
		ends[lower][v] = true
	}
	for v := range s.free {
		require(ends[false][v] && ends[true][v], "its ranges do not bound every variable on both sides")
	}
	s.conclude(scope, claim{nil, nonnegative})
	s.attained = s.fact(e.id)
}

// replier returns the follower that a step takes to reply best, who must own the step's variables.
func (s *section) replier(e *entry) *follower {
	require(e.follower >= 0 && e.follower < len(s.followers), "there is no such follower here")
	require(!s.nested() || slices.Contains(mapped(e.facts, s.fact), s.attained), `in a nested proof it must cite the fact of "attained"`)
	for _, v := range e.variables {
		if !s.free[v] && (s.nested() || s.whole.owner(v) != e.follower) {
			refuse("variable %d is not the follower's", v)
		}
	}
	return s.followers[e.follower]
}

// reply returns the substitution of a step's values for its variables, which exist.
func (s *section) reply(e *entry) *substitution {
	require(len(setOf(e.variables)) == len(e.polys), "it must have as many values as variables")
	images := map[int]poly{}
	for i, v := range e.variables {
		images[v] = s.known(e.polys[i])
		require(!s.isInteger(v) || s.isWhole(images[v]), "the value of an integer variable may not be whole")
	}
	return substituting(images)
}

// shows reports whether a claim is a true constant, or is implied by one of the facts with the same polynomial.
func (s *section) shows(ids []int, c claim) bool {
	if holds, known := c.truth(); known && holds {
		return true
	}
	return slices.ContainsFunc(ids, func(id int) bool {
		f := s.fact(id)
		return (c.relation == nonnegative || f.relation == c.relation) && f.poly.equals(c.poly)
	})
}

func (s *section) exchange(e *entry) {
	f := s.replier(e)
	reply := s.reply(e)
	objective, constraints := f.near(e.variables)
	for _, j := range constraints {
		c := f.constraints[j].claim()
		if moved := reply.of(c.poly); !moved.equals(c.poly) && !s.shows(e.facts, claim{moved, c.relation}) {
			refuse("no fact shows that the reply meets constraint %d", j)
		}
	}
	s.conclude(s.scopeOf(e), claim{reply.of(objective).minus(objective).reduced(), nonnegative})
}

func (s *section) instance(e *entry) {
	require(!s.nested() && e.index >= 0 && e.index < len(s.whole.forAlls), "there is no such for-all here")
	all := s.whole.forAlls[e.index]
	require(slices.Equal(slices.Sorted(slices.Values(e.variables)), slices.Sorted(slices.Values(all.variables))), "its variables are not those of the for-all")
	reply, scope := s.reply(e), s.scopeOf(e)
	for j, c := range all.where {
		if !s.shows(e.facts, claim{reply.of(c.poly), c.claim().relation}) {
			refuse("no fact shows that the values meet constraint %d of the set", j)
		}
	}
	for _, c := range all.body {
		s.conclude(scope, claim{reply.of(c.poly).reduced(), c.claim().relation})
	}
}

// continuous returns a step's variables, which exist, and refuses an integer among them.
func (s *section) continuous(e *entry) set {
	require(!slices.ContainsFunc(e.variables, s.isInteger), "one of its variables is an integer")
	return setOf(e.variables)
}

func (s *section) curvature(e *entry) {
	f := s.replier(e)
	moving, direction := s.continuous(e), s.reply(e)
	for _, rate := range e.polys {
		require(!rate.mentions(every), "the direction is not constant")
	}
	along := func(p poly) poly {
		var slope sum
		for v, derivative := range p.gradient(moving.has) {
			slope.addProduct(direction.of(variable(v)), derivative)
		}
		return slope.poly()
	}
	objective, constraints := f.near(e.variables)
	for _, j := range constraints {
		if c := f.constraints[j]; len(along(c.poly)) > 0 && (c.equality || !s.shows(e.facts, claim{c.poly, positive})) {
			refuse("constraint %d changes along the direction, and no fact shows it slack", j)
		}
	}
	s.conclude(s.scopeOf(e), claim{along(along(objective)).reduced(), nonnegative})
}

// stationary introduces the multipliers of Fritz John's conditions.
func (s *section) stationary(e *entry) {
	f := s.replier(e)
	moving, scope := s.continuous(e), s.scopeOf(e)
	require(len(e.normalised) == len(e.numbers), "it must have as many weights as normalised constraints")
	objective, constraints := f.near(e.variables)
	var lagrangian sum
	leading, next := constant(one), 0
	for _, j := range constraints {
		c := f.constraints[j]
		isNormalised := next < len(e.normalised) && e.normalised[next] == j
		if !isNormalised && c.poly.degreeIn(moving.has) > 1 {
			refuse("constraint %d is neither affine in the variables nor normalised", j)
		}
		force, size := s.multiplier(scope, c, isNormalised)
		if isNormalised {
			require(e.numbers[next].sign() > 0, "a weight is not positive")
			force, leading, next = force.mapped(e.numbers[next].times), leading.minus(size), next+1
		}
		lagrangian.addProduct(force.negated(), c.poly)
	}
	require(next == len(e.normalised), "the normalised constraints are not rising, or one has none of the variables")
	lagrangian.addProduct(leading, objective)
	gradient := lagrangian.poly().gradient(moving.has)
	for _, v := range e.variables {
		s.conclude(scope, claim{gradient[v].reduced(), null})
	}
	if next > 0 {
		s.conclude(scope, claim{leading, nonnegative})
	}
}

// multiplier introduces that of one constraint, and returns it with its absolute value, if it is normalised.
func (s *section) multiplier(scope *branch, c constraint, normalised bool) (force, size poly) {
	mu := variable(s.introduce(false))
	switch {
	case !c.equality:
		s.conclude(scope, claim{mu, nonnegative}, claim{mu.times(c.poly), null})
	case normalised:
		nu := variable(s.introduce(false))
		s.conclude(scope, claim{mu, nonnegative}, claim{nu, nonnegative}, claim{mu.times(nu), null})
		return mu.minus(nu), mu.plus(nu)
	}
	return mu, mu
}
