package search

import (
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/internal/contact"
	"github.com/blv-lang/blv/runtime/internal/moment"
	"github.com/blv-lang/blv/runtime/internal/piece"
)

// choosePair takes the open pair whose complementarity the relaxation violates most, or else the one that pushes hardest.
func (v *visit) choosePair() (best int, violated bool) {
	const clearly, spareContacts = 1e-5, 30
	point, pairOf := v.probes[0], map[int]int{}
	for i, pair := range v.Pairs {
		pairOf[pair.Constraint] = i
	}
	activity := func(g contact.LowerGroup, c contact.Contact) piece.Activity {
		if i, has := pairOf[g.Conditions.Constraints[c.Index]]; has && (!c.Equality || v.Activity[i] == piece.Open) {
			return v.Activity[i]
		}
		return piece.Active
	}
	best, bestScore := slices.Index(v.Activity, piece.Open), math.Inf(-1)
	for _, g := range v.lower.Groups {
		isOpen := func(c contact.Contact) bool { return activity(g, c) == piece.Open }
		contacts := slices.DeleteFunc(g.Contacts(point), func(c contact.Contact) bool { return activity(g, c) == piece.Inactive })
		if !slices.ContainsFunc(contacts, isOpen) {
			continue
		}
		contacts = nearest(contacts, isOpen, spareContacts+4*len(g.Variables))
		g.Balance(point, contacts)
		for _, c := range contacts {
			if !isOpen(c) {
				continue
			}
			i := pairOf[g.Conditions.Constraints[c.Index]]
			force := max(c.Force, v.price(i))
			score := force * min(c.Distance, 10)
			if c.Equality {
				score = min(point[v.Pairs[i].Variable], point[v.Pairs[i].Variable-1])
			}
			if !(score > clearly) {
				score = clearly * force / (1 + force)
			}
			if score > bestScore {
				best, bestScore = i, score
			}
		}
	}
	return best, bestScore > clearly
}

// price returns the scaled value of a pair's multiplier, if that is a variable of the statement.
func (v *visit) price(pair int) float64 {
	if variable := v.Pairs[pair].Variable; variable < len(v.theory.Statement().Variables) {
		return v.probes[0][variable] / v.Units[variable]
	}
	return 0
}

// nearest keeps the decided contacts and so many of the open ones, as fitting them all takes cubic time.
func nearest(contacts []contact.Contact, isOpen func(contact.Contact) bool, most int) []contact.Contact {
	var distances []float64
	for _, c := range contacts {
		if isOpen(c) {
			distances = append(distances, c.Distance)
		}
	}
	if len(distances) <= most {
		return contacts
	}
	slices.Sort(distances)
	return slices.DeleteFunc(contacts, func(c contact.Contact) bool { return isOpen(c) && c.Distance > distances[most] })
}

// side is one part of a split, yet to be opened.
type side struct {
	cell *cellOfNode
	node *node
}

// divide splits on a pair.
func (v *visit) divide(whole side, i int) (active, slack side) {
	constraint := v.theory.Statement().Constraints[v.Pairs[i].Constraint]
	whole.cell.Outcome = "split on complementarity"
	slack.cell, active.cell = whole.cell.Split(v.Pairs[i].Slack.Poly())
	if slack.cell.Decision, active.cell.Decision = constraint.Name+" > 0", constraint.Name+" = 0"; constraint.Equality {
		slack.cell.Decision, active.cell.Decision = "multiplier of "+constraint.Name+" > 0", "multiplier of "+constraint.Name+" <= 0"
	}
	slack.node, active.node = whole.node.child(), whole.node.child()
	slack.node.level, active.node.level = moment.Level{}, moment.Level{}
	active.node.Activate(i, active.cell.Case().Hypothesis())
	slack.node.Release(i, slack.cell.Case().Hypothesis())
	return active, slack
}

func (v *visit) splitOnPair(i int) {
	active, slack := v.divide(side{v.cell, v.node}, i)
	active.cell.Open(active.node, v.estimate)
	slack.cell.Open(slack.node, v.estimate)
}

// splitOnPairs is for a point that violates none. The piece that keeps it would have the same
// relaxation again, so that is split on at once, for every constraint that the point is far from.
func (v *visit) splitOnPairs(first int) {
	const far = 1e-2
	rest := side{v.cell, v.node}
	for _, g := range v.lower.Groups {
		for _, c := range g.Contacts(v.probes[0]) {
			i := slices.IndexFunc(v.Pairs, func(p piece.Pair) bool { return p.Constraint == g.Conditions.Constraints[c.Index] })
			if i >= 0 && v.Activity[i] == piece.Open && !c.Equality && c.Distance > far {
				var active side
				active, rest = v.divide(rest, i)
				active.cell.Open(active.node, v.estimate)
			}
		}
	}
	if rest.cell == v.cell {
		v.splitOnPair(first)
	} else {
		rest.cell.Open(rest.node, v.estimate)
	}
}
