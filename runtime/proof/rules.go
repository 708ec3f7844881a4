package proof

// rule is a kind of step. apply refuses it, or adds its conclusions to the section.
type rule struct {
	required, optional []string
	apply              func(*section, *entry)
	// confirm, if set, finishes the check. It changes nothing in the section, so many run at once.
	confirm func(*section, *entry, *frame)
}

func keys(names ...string) []string { return names }

func stepKeys(names ...string) []string { return append(names, "id", "rule") }

var rules = map[string]rule{
	"constraint": {stepKeys("index"), nil, (*section).constraint, nil},
	"assume":     {stepKeys("poly"), nil, (*section).assume, nil},
	"define":     {stepKeys("poly"), nil, (*section).define, nil},
	"split":      {stepKeys("poly"), keys("facts"), (*section).split, nil},
	"join":       {stepKeys("facts"), nil, (*section).join, nil},
	"combine":    {stepKeys("poly", "is"), keys("rows", "terms", "ranges", "frame"), (*section).combine, (*section).confirmCombine},
	"equate":     {stepKeys("facts"), nil, (*section).equate, nil},
	"substitute": {stepKeys("facts", "variables"), keys("poly"), (*section).substitute, nil},
	"round":      {stepKeys("facts"), nil, (*section).round, nil},
	"implicit":   {stepKeys("equations", "radii"), keys("ranges", "frame"), (*section).implicit, (*section).confirmImplicit},
	"attained":   {stepKeys(), keys("ranges"), (*section).attain, nil},
	"exchange":   {stepKeys("follower", "variables", "values"), keys("facts"), (*section).exchange, nil},
	"instance":   {stepKeys("forall", "variables", "values"), keys("facts"), (*section).instance, nil},
	"stationary": {stepKeys("follower", "variables", "normalised", "weights"), keys("facts"), (*section).stationary, nil},
	"curvature":  {stepKeys("follower", "variables", "values"), keys("facts"), (*section).curvature, nil},
}

// step applies a line's rule, and returns it.
func (s *section) step(e *entry) rule {
	r, known := rules[e.rule]
	require(known, "there is no such rule")
	if e.allow(r.required, r.optional...); e.id != len(s.facts) {
		refuse("its id must be %d, the number of facts before it", len(s.facts))
	}
	r.apply(s, e)
	return r
}

// premises returns a step's facts, of which there must be n.
func (s *section) premises(e *entry, n int) []*fact {
	if len(e.facts) != n {
		refuse("it must cite %d facts, and cites %d", n, len(e.facts))
	}
	return mapped(e.facts, s.fact)
}

func (s *section) constraint(e *entry) {
	c, exists := s.constraints[e.index]
	require(exists, "there is no such constraint here")
	s.conclude(nil, c.claim())
}

func (s *section) assume(e *entry) {
	require(!s.nested(), "a nested proof may assume nothing")
	s.conclude(nil, claim{e.poly, nonnegative})
	v, _ := s.fact(e.id).bound()
	require(s.whole.has(v), "only a bound on a variable of the model may be assumed")
	s.assumed = append(s.assumed, e.poly)
}

func (s *section) define(e *entry) {
	v := s.introduce(s.isWhole(s.known(e.poly)))
	s.conclude(nil, claim{variable(v).minus(e.poly), null})
}

func (s *section) split(e *entry) {
	parent, p, opposite := s.scopeOf(e), s.known(e.poly), e.poly.negated()
	above, below := parent.child(p), parent.child(opposite)
	above.sibling, below.sibling = below, above
	s.conclude(above, claim{p, positive})
	s.conclude(below, claim{opposite, nonnegative})
}

func (s *section) join(e *entry) {
	facts := s.premises(e, 2)
	a, b := facts[0], facts[1]
	require(a.scope != nil && a.scope.sibling == b.scope, "its facts are not of the two cases of one split")
	s.conclude(a.scope.parent, weaker(a.claim, b.claim))
}

// weaker returns a claim that follows from each of two.
func weaker(a, b claim) claim {
	if a.isFalse() {
		return b
	}
	if b.isFalse() {
		return a
	}
	offsetA, restA := a.poly.split()
	offsetB, restB := b.poly.split()
	require(restA.equals(restB), "neither fact is false, and they differ by more than a constant")
	order := offsetA.compare(offsetB)
	if order < 0 {
		a, b = b, a
	}
	if (order == 0 && a.relation != b.relation) || (order != 0 && a.relation == null) {
		a.relation = nonnegative
	}
	return a
}

func (s *section) equate(e *entry) {
	facts := s.premises(e, 2)
	require(facts[0].poly.equals(facts[1].poly.negated()), "its facts are not about p and -p")
	s.conclude(s.scopeOf(e), claim{facts[0].poly, null})
}

func (s *section) substitute(e *entry) {
	facts, images := s.premises(e, 1+len(e.variables)), map[int]poly{}
	require(len(setOf(e.variables)) > 0, "it replaces no variable")
	for i, v := range e.variables {
		require(facts[1+i].relation == null, "a fact that gives a variable is no equality")
		images[v] = s.known(variable(v)).minus(facts[1+i].poly)
	}
	p := s.known(e.poly)
	if e.has("poly") {
		require(len(substituting(images).of(facts[0].poly.minus(p))) == 0, "the replacements do not make the two polynomials equal")
	} else {
		p = substituting(images).of(facts[0].poly).reduced()
	}
	s.conclude(s.scopeOf(e), claim{p, facts[0].relation})
}

func (s *section) round(e *entry) {
	f := s.premises(e, 1)[0]
	offset, rest := f.poly.split()
	require(f.relation != null && s.isWhole(rest), "its fact is no inequality with whole coefficients in integer variables")
	rounded := offset.floor()
	if f.relation == positive && offset.isWhole() {
		rounded = rounded.minus(one)
	}
	s.conclude(f.scope, claim{rest.plus(constant(rounded)), nonnegative})
}
