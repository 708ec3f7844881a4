package search

import (
	"fmt"
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/contact"
	"github.com/blv-lang/blv/runtime/internal/derive"
	"github.com/blv-lang/blv/runtime/internal/moment"
	"github.com/blv-lang/blv/runtime/internal/piece"
	"github.com/blv-lang/blv/runtime/internal/scaled"
	"github.com/blv-lang/blv/runtime/internal/statement"
	"github.com/blv-lang/blv/runtime/internal/tree"
)

type cellOfNode = tree.Cell[*node]

// open asks for a visit to a cell, with its hypothesis as a row.
func (v *visit) open(cell *cellOfNode, n *node, name string) {
	const longest = 60
	hypothesis := cell.Case().Hypothesis()
	n.Require(piece.Row{Fact: hypothesis, Name: name})
	if len(hypothesis.Poly().Terms()) < longest/4 {
		if text := hypothesis.Poly().Format(v.Name); len(text) <= longest {
			name = text
		}
	}
	cell.Decision = fmt.Sprintf("%s %v 0", name, hypothesis.Relation())
	cell.Open(n, v.estimate)
}

// fresh returns a child whose relaxation starts from the lowest order again.
func (v *visit) fresh() *node {
	n := v.child()
	n.level = moment.Level{}
	return n
}

// fractional returns the integer variable that is furthest from whole at a point, or -1.
func (v *visit) fractional(values []float64) int {
	worst, distance := -1, 1e-6
	for i, variable := range v.theory.Statement().Variables {
		if own := math.Abs(values[i] - math.Round(values[i])); variable.Integer && variable.Owner != statement.Local && own > distance {
			if r := v.Box.Interval(i); r.Lo <= math.Floor(values[i]) && math.Ceil(values[i]) <= r.Hi {
				worst, distance = i, own
			}
		}
	}
	return worst
}

func (v *visit) splitOnInteger(variable int) {
	v.splitAt(variable, math.Floor(v.probes[0][variable]))
	v.cell.Outcome = "split on an integer"
}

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

// splitOnFactor makes a piece where a factor vanishes, and one where it does not, or one for each of its signs.
func (v *visit) splitOnFactor(factor poly.Poly, bySign bool) {
	v.cell.Outcome = "split on factors"
	var zero *cellOfNode
	vanishes := v.fresh()
	if bySign {
		positive, rest := v.cell.Split(factor)
		negative, last := rest.Split(factor.Neg())
		v.open(positive, v.fresh(), "factor")
		v.open(negative, v.fresh(), "factor")
		zero = last
		vanishes.Require(piece.Row{Fact: v.theory.Equate(zero.Case().Hypothesis(), rest.Case().Hypothesis()), Name: "factor"})
	} else {
		var other *cellOfNode
		other, zero = v.cell.Split(factor.Pow(2))
		n := v.fresh()
		n.Require(piece.Row{Fact: other.Case().Hypothesis(), Name: "factor", Use: scaled.Implied})
		other.Decision = v.describe(factor) + " != 0"
		other.Open(n, v.estimate)
		square := v.theory.Equate(zero.Case().Hypothesis(), v.theory.Sum(derive.Squared(poly.Int(1), factor)))
		vanishes.Require(piece.Row{Fact: derive.Root(square, factor, 2), Name: "factor"})
	}
	zero.Decision = v.describe(factor) + " = 0"
	zero.Open(vanishes, v.estimate)
}

func (v *visit) describe(p poly.Poly) string {
	const mostTerms = 6
	if len(p.Terms()) > mostTerms {
		return "factor"
	}
	return p.Format(v.Name)
}
