package bytecode

import "slices"

func (v *verifier) players(s scope, m *Model) {
	if len(m.Followers) == 0 {
		return
	}
	const notPartition = "the followers do not partition the lower variables and constraints"
	chosen, taken := make([]bool, len(m.Variables)), make([]bool, len(m.Lower.Constraints))
	count := 0
	for _, p := range m.Followers {
		v.require(len(p.Variables) > 0 && slices.IsSorted(p.Variables) && slices.IsSorted(p.Constraints), "a follower's lists are empty or out of order")
		for _, y := range p.Variables {
			v.require(s.isFollower(y), notPartition)
			v.claim(chosen, y, notPartition)
		}
		count += len(p.Variables)
		for _, j := range p.Constraints {
			v.claim(taken, j, notPartition)
		}
		v.polynomials(s, p.Objective)
	}
	v.require(count == len(s.followers()) && !slices.Contains(taken, false), notPartition)
	if only := m.Followers[0]; len(m.Followers) == 1 {
		v.require(only.Maximize == m.Lower.Maximize && only.Objective.Equal(m.Lower.Objective), "the follower has two objectives")
	} else {
		v.require(m.Lower.Objective.IsZero(), "several followers share an objective")
	}
}

func (v *verifier) forAll(s scope, m *Model) {
	const notOwn = "a for-all constraint's variables are not its own"
	bound := make([]bool, len(m.Variables))
	for _, f := range m.ForAll {
		v.require(slices.IsSorted(f.Variables), notOwn)
		for _, u := range f.Variables {
			v.claim(bound, u, notOwn)
			v.require(v.err != nil || m.Variables[u].Role == Local, notOwn)
		}
		s.locals = f.Variables
		v.level(s.withDuals(), Level{Constraints: f.Where})
		v.level(s.withDuals(), Level{Constraints: f.Body})
	}
	for i, variable := range m.Variables {
		v.require(variable.Role != Local || bound[i], "a local variable has no for-all constraint")
	}
}

func (v *verifier) conditions(m *Model, all []Conditions) {
	const notOwn = "a group has what is not its own, or out of order"
	s := scope{variables: m.Variables, parameters: v.parameters, multipliers: len(m.Lower.Constraints)}
	players := m.Players()
	grouped, taken := make([]bool, len(m.Variables)), make([]bool, len(m.Lower.Constraints))
	for _, c := range all {
		if !v.require(within(c.Follower, len(players)), "a group has no follower") {
			return
		}
		player := players[c.Follower]
		v.require(len(c.Variables) > 0 && isSubset(c.Variables, player.Variables) && isSubset(c.Constraints, player.Constraints), notOwn)
		v.require(isSubset(c.Normalised, c.Constraints), "a normalised constraint is not in its group")
		v.require(len(c.Stationarity) == len(c.Variables), "variables and rows of stationarity differ in number")
		for _, y := range c.Variables {
			v.claim(grouped, y, notOwn)
		}
		for _, j := range c.Constraints {
			v.claim(taken, j, notOwn)
		}
		v.polynomials(s, c.Stationarity...)
		v.polynomials(s, c.Duality)
	}
	for _, y := range s.followers() {
		v.require(grouped[y] != m.Variables[y].Integer, "the groups leave out a continuous variable, or have an integer")
	}
}

// isSubset reports whether some is a rising list of members of the rising list all.
func isSubset(some, all []int) bool {
	for i, n := range some {
		if _, found := slices.BinarySearch(all, n); !found || i > 0 && some[i-1] >= n {
			return false
		}
	}
	return true
}
