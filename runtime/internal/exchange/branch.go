package exchange

import (
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/internal/interval"
	"github.com/blv-lang/blv/runtime/internal/machine"
	"github.com/blv-lang/blv/runtime/internal/search"
)

// Settle implements search.Follower.
func (b *Bilevel) Settle(box interval.Box, activity []machine.Activity) (settled []machine.Activity, changed bool) {
	settled = slices.Clone(activity)
	for j, a := range activity {
		if a == machine.Open && !b.Lower.Constraints[j].Equality && b.ranges[j].Range(box).Lo > 0 {
			settled[j], changed = machine.Slack, true
		}
	}
	return settled, changed
}

// Branch implements search.Follower. It takes the open constraint whose
// complementarity the point violates most, or else the one that pushes hardest.
func (b *Bilevel) Branch(point []float64, activity []machine.Activity) search.Branching {
	const violated, spareContacts = 1e-5, 30
	best, bestScore := -1, math.Inf(-1)
	for group := range b.Groups {
		contacts := slices.DeleteFunc(b.contacts(group, point), func(c contact) bool { return activity[c.index] == machine.Slack })
		if !slices.ContainsFunc(contacts, func(c contact) bool { return activity[c.index] == machine.Open }) {
			continue
		}
		contacts = nearest(contacts, activity, spareContacts+4*len(b.Groups[group].Variables))
		b.balance(group, point, contacts)
		for _, c := range contacts {
			if activity[c.index] != machine.Open {
				continue
			}
			if c.equality {
				return search.Branching{Constraint: c.index, Violated: true, Choices: b.choices(c.index)}
			}
			force := max(c.force, b.price(c.index, point))
			score := force * min(c.distance, 10)
			if !(score > violated) {
				score = violated * force / (1 + force)
			}
			if best < 0 || score > bestScore {
				best, bestScore = c.index, score
			}
		}
	}
	return search.Branching{Constraint: best, Violated: bestScore > violated, Choices: b.choices(best)}
}

// nearest keeps the decided contacts and so many of the open ones, as fitting them all takes cubic time.
func nearest(contacts []contact, activity []machine.Activity, most int) []contact {
	var distances []float64
	for _, c := range contacts {
		if activity[c.index] == machine.Open {
			distances = append(distances, c.distance)
		}
	}
	if len(distances) <= most {
		return contacts
	}
	slices.Sort(distances)
	return slices.DeleteFunc(contacts, func(c contact) bool { return activity[c.index] == machine.Open && c.distance > distances[most] })
}

var slantNames = map[machine.Activity]string{machine.Rising: "rising", machine.Falling: "falling", machine.Flat: "flat", machine.Idle: "idle"}

// choices returns the ways to decide lower constraint j.
func (b *Bilevel) choices(j int) []search.Choice {
	name, equality := b.LowerName(j), b.Lower.Constraints[j].Equality
	choices := []search.Choice{{Activity: machine.Active, Name: name + " = 0"}}
	if slants := b.Slants(j); slants != nil {
		choices = nil
		for _, slant := range slants {
			choices = append(choices, search.Choice{Activity: slant, Name: name + " = 0, " + slantNames[slant], Rescales: b.KeptWith(j)})
		}
	} else if equality {
		choices = []search.Choice{
			{Activity: machine.Active, Name: "multiplier of " + name + " >= 0"},
			{Activity: machine.Pulled, Name: "multiplier of " + name + " <= 0"},
		}
	}
	if equality {
		return choices
	}
	return append(choices, search.Choice{Activity: machine.Slack, Name: name + " > 0"})
}

// price returns the scaled value of constraint j's dual variable, or 0 if it has none.
func (b *Bilevel) price(j int, point []float64) float64 {
	for v, variable := range b.Variables {
		if variable.Role == bytecode.Dual && variable.Prices == j {
			return point[v] / b.units()[v]
		}
	}
	return 0
}
