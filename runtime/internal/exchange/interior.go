package exchange

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/qp"
	"github.com/blv-lang/blv/runtime/internal/system"
)

// interiorExtension gives up part of the rival's gain to move it off the
// constraints that the leader controls. It is then feasible for all nearby x,
// however degenerate the rival was, so its cut always removes a neighbourhood.
func (b *Bilevel) interiorExtension(group int, point, rival system.Point) (extension, bool) {
	const halvings = 30
	g, z := b.Groups[group], rival.Floats()
	direction, found := b.inward(group, z)
	if !found {
		return extension{}, false
	}
	gain := b.objective.At(point.Floats()) - b.objective.At(z)
	affordable := b.objective.At(z) + gain/2
	var best []float64
	bestRoom := 0.0
	for k := range halvings {
		trial := slices.Clone(z)
		for i, v := range g.Variables {
			trial[v] += math.Ldexp(direction[i], -k) * b.units()[v]
		}
		if room := b.room(group, trial); room > bestRoom && b.objective.At(trial) <= affordable {
			best, bestRoom = trial, room
		}
	}
	if best == nil {
		return extension{}, false
	}
	moved := slices.Clone(rival)
	for _, v := range g.Variables {
		moved[v] = poly.Simplest(best[v], min(1e-3*bestRoom, 1e-3*math.Abs(best[v]-z[v])/b.units()[v]+1e-12)*b.units()[v])
	}
	held := slices.DeleteFunc(b.contacts(group, best), func(c contact) bool { return !c.touches() || b.yields(group, c) })
	e, ok := b.follow(group, held, moved)
	e.kinds = []string{"interior"}
	return e, ok
}

// yields reports whether the constraint is an inequality that the leader can
// push the rival across: by moving it, or an equality that the rival must follow.
func (b *Bilevel) yields(group int, c contact) bool {
	return !c.equality && slices.ContainsFunc(b.Groups[group].Constraints, func(j int) bool {
		g := b.Lower.Constraints[j]
		return (j == c.index || g.Equality) && g.Poly.DegreeIn(func(v int) bool { return !b.IsFollower(v) }) > 0
	})
}

// inward returns a unit direction that leaves every active constraint that yields, if there is one.
func (b *Bilevel) inward(group int, z []float64) ([]float64, bool) {
	var rows []qp.Row
	needed := false
	for _, c := range b.contacts(group, z) {
		if c.distance > nearby && !c.equality {
			continue
		}
		row := qp.Row{Normal: c.normal, Equality: c.equality}
		if b.yields(group, c) || (!c.equality && b.constraints[c.index].Degree() > 1) {
			row.Constant = -1
		}
		rows, needed = append(rows, row), needed || b.yields(group, c)
	}
	if !needed {
		return nil, false
	}
	n := len(b.Groups[group].Variables)
	identity, _ := qp.Cholesky(nil, n, 1)
	solution := qp.Definite(identity, make([]float64, n), rows, 1e-12)
	floats.Scale(1/floats.Norm(solution.X, 2), solution.X)
	return solution.X, solution.Status == qp.Solved
}

// room returns the least relative slack of the constraints that yield, or 0 if
// another inequality fails, or an equality does by more than a little of that.
func (b *Bilevel) room(group int, z []float64) float64 {
	const little = 0.05
	room, drift := math.Inf(1), 0.0
	for _, c := range b.contacts(group, z) {
		switch slack := b.constraints[c.index].At(z) / max(b.sizes[c.index], math.SmallestNonzeroFloat32); {
		case b.yields(group, c):
			room = min(room, slack)
		case c.equality:
			drift = max(drift, math.Abs(slack))
		case c.distance < -touching:
			return 0
		}
	}
	if drift > little*room {
		return 0
	}
	return room
}
