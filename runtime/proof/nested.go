package proof

// ending takes the bound that a section proves, which is nil if it has no feasible point.
type ending func(bound *number)

// open begins a nested proof about the witness.
func (w *witness) open(e *entry) (*section, ending) {
	switch e.proof {
	case "reply":
		e.only("proof", "follower", "variables")
		return w.openReply(e)
	case "forall":
		e.only("proof", "forall", "body", "side")
		return w.openForAll(e)
	case "compact":
		e.allow([]string{"proof", "variables", "radius"}, "scales")
		return w.openCompact(e)
	case "admits":
		e.allow([]string{"proof", "variables", "constraint", "side"}, "scales")
		return w.openAdmits(e)
	case "costs":
		e.allow([]string{"proof", "variables", "margin"}, "scales")
		return w.openCosts(e)
	}
	refuse("a proof of kind %q does not belong here", e.proof)
	return nil, nil
}

// section returns the problem of minimizing an objective over the free variables, under the constraints.
func (w *witness) section(e *entry, free set, objective poly, constraints map[int]constraint) *section {
	view := w.view(e)
	objective = view(objective).reduced()
	f := newFollower(objective)
	for j, c := range constraints {
		c.poly = view(c.poly)
		constraints[j] = c
		f.constrain(j, c)
	}
	s := &section{whole: w.statement, objective: objective, constraints: constraints, followers: []*follower{f}, free: free, curved: w.curved}
	if w.curved {
		s.constraints[fromStart] = constraint{poly: variable(w.t())}
	}
	if e.has("scales") {
		s.constraints[untilEnd] = constraint{poly: constant(one).minus(variable(w.t()))}
	}
	return s
}

// block is variables of one follower that share no constraint, and no term of its objective, with its others.
type block struct {
	follower    int
	free        set
	objective   poly
	constraints map[int]constraint
}

func (w *witness) blockOf(variables []int) block {
	require(len(variables) > 0 && w.statement.owner(variables[0]) >= 0, "its variables are not a follower's")
	b := block{follower: w.statement.owner(variables[0]), free: setOf(variables), constraints: map[int]constraint{}}
	for _, v := range variables {
		require(w.statement.owner(v) == b.follower, "its variables are not of one follower")
	}
	isInside := func(v int) bool { return b.free[v] || w.isParameter(v) }
	f := w.followers[b.follower]
	objective, constraints := f.near(variables)
	require(objective.within(isInside), "a term of the follower's objective joins its variables to others")
	for _, j := range constraints {
		if b.constraints[j] = f.constraints[j]; !f.constraints[j].poly.within(isInside) {
			refuse("constraint %d joins its variables to others of the follower", j)
		}
	}
	b.objective = objective
	return b
}

func (w *witness) settle(b block) {
	for v := range b.free {
		require(!w.settled[v], "an earlier proof is about one of its variables")
		w.settled[v] = true
	}
}

// exactly is the ending of a section that allows no tolerance.
func exactly(bound *number) {
	if bound != nil && bound.sign() < 0 {
		refuse("along a curve the bound must be at least 0, and it is %v", bound)
	}
}

func (w *witness) openReply(e *entry) (*section, ending) {
	b := w.blockOf(e.variables)
	require(b.follower == e.follower, "its variables are not that follower's")
	w.settle(b)
	s := w.section(e, b.free, b.objective.minus(w.fixing(none).of(b.objective)), b.constraints)
	if w.curved {
		return s, exactly
	}
	return s, func(bound *number) {
		// A block that does better than every exactly feasible reply must not offset what another can gain.
		if bound != nil && bound.sign() < 0 {
			w.gains[b.follower] = w.gains[b.follower].minus(bound)
		}
	}
}

func sided(c constraint, side int) poly {
	require(side == 1 || (side == -1 && c.equality), "the side must be 1, or -1 for an equality")
	return c.poly.mapped(integer(int64(side)).times)
}

func (w *witness) openForAll(e *entry) (*section, ending) {
	require(e.index >= 0 && e.index < len(w.statement.forAlls), "there is no such for-all")
	all := w.statement.forAlls[e.index]
	require(e.body >= 0 && e.body < len(all.body), "its body has no such constraint")
	free, constraints := setOf(all.variables), map[int]constraint{}
	fix := w.fixing(free.has)
	for j, c := range all.where {
		constraints[j] = constraint{poly: fix.of(c.poly).reduced(), equality: c.equality}
	}
	s := w.section(e, free, fix.of(sided(all.body[e.body], e.side)), constraints)
	if w.bodies[demand{e.index, e.body, e.side}] = true; w.curved {
		return s, exactly
	}
	return s, func(bound *number) {
		if bound == nil {
			return
		}
		if w.violation = greater(w.violation, bound.negated()); w.violation.compare(feasibilityTolerance) > 0 {
			refuse("the point may fail the for-all by %v", bound.negated())
		}
	}
}
