// Package flows solves network interdiction: a leader lowers capacities to lessen what a follower gains from a flow.
//
// The follower's multipliers have no bounds there, so its optimality conditions say little. But
// a unit of capacity is never worth more than a unit of flow gains, and with that bound on
// the prices, the follower's dual is a strong relaxation. It only proposes: its duals are a
// flow, and a node's bound is proved by exchanging the reply for what survives of that flow.
package flows

import (
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/derive"
	"github.com/blv-lang/blv/runtime/internal/interval"
	"github.com/blv-lang/blv/runtime/internal/statement"
)

// Network is a statement read as network interdiction.
type Network struct {
	statement *statement.Statement
	follower  int
	// weight is what a unit of the follower's gain costs the leader.
	weight poly.Rat

	arcs []arc
	// junctions has the constraint that balances each node, or exact.None for a ground that has none.
	junctions  []int
	capacities []capacity
	// decisions lists the leader's variables, and rules its constraints that are not bounds.
	decisions, rules []int
	ranges           interval.Box
	// best has the greatest gain of an arc that leaves the ground, and of another that enters it.
	best [2]poly.Rat
}

// ground is the node where flow begins and ends.
const ground = 0

// The ends of an arc.
const (
	tail = iota
	head
)

type arc struct {
	variable int
	ends     [2]int
	gain     poly.Rat
	// sign is its constraint y ≥ 0, and link its capacity that the leader can lower, or exact.None.
	sign, link int
}

// capacity is the constraint Σ weight·flow ≤ room + slope·x.
type capacity struct {
	constraint  int
	loads       []load
	room, slope poly.Rat
	decision    int // x, or exact.None
}

type load struct {
	arc    int
	weight poly.Rat
}

func (c *capacity) at(x float64) float64 { return c.room.Float() + c.slope.Float()*x }

// Of reads a statement, and returns nil if it is of another kind.
func Of(s *statement.Statement) *Network {
	k := slices.IndexFunc(s.Followers, func(f statement.Follower) bool { return len(f.Variables) > 0 })
	if k < 0 || s.Nested || len(s.Prices)+len(s.ForAlls) > 0 || s.Objective.Degree() != 1 ||
		slices.ContainsFunc(s.Constraints, func(c statement.Constraint) bool { return c.Poly.Degree() != 1 }) {
		return nil
	}
	n := &Network{statement: s, follower: k, junctions: []int{exact.None}, ranges: interval.Space(len(s.Variables))}
	isOwn := func(m poly.Monomial) bool { return exact.Mentions(m, s.OwnedBy(k)) }
	gain := s.Followers[k].Objective.Filter(isOwn).Neg()
	var opposed bool
	if n.weight, opposed = derive.Ratio(s.Objective.Filter(isOwn), gain); !opposed || n.weight.Sign() < 0 {
		return nil
	}
	arcOf := make([]int, len(s.Variables))
	for v, variable := range s.Variables {
		switch {
		case variable.Owner == statement.Leader:
			n.decisions = append(n.decisions, v)
		case variable.Owner != k || variable.Integer:
			return nil
		default:
			arcOf[v], n.arcs = len(n.arcs), append(n.arcs, arc{variable: v, gain: gain.Coefficient(poly.Power(v, 1)), sign: exact.None, link: exact.None})
		}
	}
	for j := range s.Constraints {
		if !n.read(j, arcOf) {
			return nil
		}
	}
	if !n.isComplete() {
		return nil
	}
	return n
}

func (n *Network) read(j int, arcOf []int) bool {
	c, owns := n.statement.Constraints[j], n.statement.OwnedBy(n.follower)
	terms := c.Poly.Terms()
	switch {
	case c.Poly.DegreeIn(owns) == 0:
		n.readRule(j)
		return true
	case c.Owner != n.follower:
		return false
	case c.Equality:
		return n.readJunction(j, arcOf)
	case len(terms) == 1 && terms[0].Coefficient.Sign() > 0:
		a := &n.arcs[arcOf[exact.First(terms[0].Monomial)]]
		isFirst := a.sign == exact.None
		a.sign = j
		return isFirst
	}
	return n.readCapacity(j, arcOf)
}

func (n *Network) readRule(j int) {
	c := n.statement.Constraints[j]
	variables := c.Poly.Variables()
	if len(variables) > 1 || c.Equality {
		n.rules = append(n.rules, j)
		return
	}
	slope := c.Poly.Terms()[0].Coefficient
	if r, end := &n.ranges[variables[0]], c.Poly.Constant().Quo(slope).Neg().Float(); slope.Sign() > 0 {
		r.Lo = max(r.Lo, end)
	} else {
		r.Hi = min(r.Hi, end)
	}
}

// readJunction takes the terms of one sign as flow that leaves a node, and the others as flow that enters it.
func (n *Network) readJunction(j int, arcOf []int) bool {
	terms := n.statement.Constraints[j].Poly.Terms()
	if slices.ContainsFunc(terms, func(t poly.Term) bool {
		return t.Monomial.Degree() == 0 || !n.statement.OwnedBy(n.follower)(exact.First(t.Monomial)) || !t.Coefficient.Abs().Equal(poly.Int(1))
	}) {
		return false
	}
	for _, t := range terms {
		end := &n.arcs[arcOf[exact.First(t.Monomial)]].ends[(1-t.Coefficient.Sign())/2]
		if *end != ground {
			return false
		}
		*end = len(n.junctions)
	}
	n.junctions = append(n.junctions, j)
	return true
}

func (n *Network) readCapacity(j int, arcOf []int) bool {
	c := capacity{constraint: j, decision: exact.None}
	for _, t := range n.statement.Constraints[j].Poly.Terms() {
		switch v := exact.First(t.Monomial); {
		case v == exact.None:
			c.room = t.Coefficient
		case n.statement.Variables[v].Owner == statement.Leader && c.decision == exact.None:
			c.decision, c.slope = v, t.Coefficient
		case n.statement.Variables[v].Owner == statement.Leader || t.Coefficient.Sign() > 0:
			return false
		default:
			c.loads = append(c.loads, load{arcOf[v], t.Coefficient.Neg()})
		}
	}
	for i := 0; i < len(c.loads) && c.decision != exact.None; i++ {
		a := &n.arcs[c.loads[i].arc]
		if a.link != exact.None {
			return false
		}
		a.link = len(n.capacities)
	}
	n.capacities = append(n.capacities, c)
	return true
}

// isComplete reports whether no flow is feasible for every decision, and flow gains only where it begins or ends.
func (n *Network) isComplete() bool {
	const vast = 1e9
	if slices.ContainsFunc(n.decisions, func(v int) bool { return !(n.ranges[v].Magnitude() < vast) || n.ranges[v].Empty() }) ||
		!slices.ContainsFunc(n.arcs, func(a arc) bool { return a.link != exact.None }) {
		return false
	}
	for _, c := range n.capacities {
		least := c.room.Float()
		if c.decision != exact.None {
			least = min(c.at(n.ranges[c.decision].Lo), c.at(n.ranges[c.decision].Hi))
		}
		if least < -1e-12*math.Abs(c.room.Float()) {
			return false
		}
	}
	n.findGround()
	for _, a := range n.arcs {
		end := slices.Index(a.ends[:], ground)
		if a.sign == exact.None || (a.gain.Sign() > 0 && end < 0) {
			return false
		}
		if end >= 0 && a.gain.Cmp(n.best[end]) > 0 {
			n.best[end] = a.gain
		}
	}
	return n.worth() > 0
}

// findGround makes a node the ground if the flow is a circulation, where one balance follows from the others.
func (n *Network) findGround() {
	gainful := slices.IndexFunc(n.arcs, func(a arc) bool { return a.gain.Sign() > 0 })
	if gainful < 0 || slices.ContainsFunc(n.arcs, func(a arc) bool { return a.ends[tail] == ground || a.ends[head] == ground }) {
		return
	}
	// The end with more gainful arcs is the source or the sink.
	count := func(end int) (arcs int) {
		for _, a := range n.arcs {
			if a.gain.Sign() > 0 && a.ends[end] == n.arcs[gainful].ends[end] {
				arcs++
			}
		}
		return arcs
	}
	chosen := n.arcs[gainful].ends[tail]
	if count(head) > count(tail) {
		chosen = n.arcs[gainful].ends[head]
	}
	n.junctions[ground], n.junctions[chosen] = n.junctions[chosen], exact.None
	for i := range n.arcs {
		if end := slices.Index(n.arcs[i].ends[:], chosen); end >= 0 {
			n.arcs[i].ends[end] = ground
		}
	}
}

// worth returns the most that a unit of flow gains.
func (n *Network) worth() float64 { return n.best[tail].Add(n.best[head]).Float() }
