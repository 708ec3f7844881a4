package load

import (
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/internal/optimality"
)

// dealGroups gives each part its groups, from the compiled optimality conditions.
// A part is grouped afresh where a change of variables or the parameters' values made them finer.
func (l *Loaded) dealGroups(p *bytecode.Program, home []*Part) {
	conditions := p.Conditions
	if conditions == nil { // format 1
		conditions = p.Model.Conditions()
	}
	stale := map[*Part]bool{}
	for _, c := range conditions {
		part := home[c.Variables[0]]
		g, fits := part.groupOf(c, len(p.Model.Upper.Constraints))
		part.Groups = append(part.Groups, g)
		for _, v := range c.Variables {
			if _, changes := l.Change.Old[v]; changes || !fits {
				stale[home[v]] = true
			}
		}
	}
	for part := range stale {
		part.Groups = optimality.Groups(part.Statement)
	}
}

// groupOf returns the conditions' group in the part's numbers, and whether it suits the part as it is bound.
// The lower constraints of the whole statement start at firstLower.
func (p *Part) groupOf(c bytecode.Conditions, firstLower int) (g optimality.Group, fits bool) {
	g.Follower = c.Follower
	for _, w := range c.Variables {
		v, found := slices.BinarySearch(p.Origin.Variables, w)
		if !found || p.Variables[v].Integer {
			return g, false
		}
		g.Variables = append(g.Variables, v)
	}
	among := func(v int) bool { return has(g.Variables, v) }
	for _, lower := range c.Constraints {
		j, found := slices.BinarySearch(p.Origin.Constraints, firstLower+lower)
		normalised := has(c.Normalised, lower)
		if !found || p.Constraints[j].Poly.DegreeIn(among) == 0 || normalised == optimality.HasConstantGradient(p.Constraints[j], among) {
			return g, false
		}
		if g.Constraints = append(g.Constraints, j); normalised {
			g.Normalised = append(g.Normalised, j)
		}
	}
	return g, true
}

func has(rising []int, n int) bool {
	_, found := slices.BinarySearch(rising, n)
	return found
}
