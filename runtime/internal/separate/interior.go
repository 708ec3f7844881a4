package separate

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/blv-lang/blv/runtime/internal/contact"
	"github.com/blv-lang/blv/runtime/internal/follower"
	"github.com/blv-lang/blv/runtime/internal/qp"
	"github.com/blv-lang/blv/runtime/internal/statement"
)

// interior gives up part of the rival's gain to move it off the constraints that
// the leader controls. It is then feasible for all nearby x, however degenerate
// the rival was, so its cut always removes a neighbourhood.
func (g group) interior(rival follower.Rival) (extension, bool) {
	const halvings = 40
	z := rival.Point.Floats()
	direction, found := g.inward(z)
	if !found {
		return extension{}, false
	}
	var best []float64
	affordable, bestRoom := g.Cost(z)+rival.Gain/2, 0.0
	for k := range halvings {
		trial := slices.Clone(z)
		for i, v := range g.Variables {
			trial[v] += math.Ldexp(direction[i], -k) * g.Units[v]
		}
		if g.Cost(trial) > affordable {
			continue
		}
		if room := g.room(trial); room > bestRoom {
			best, bestRoom = trial, room
		} else if best != nil {
			break
		}
	}
	if best == nil {
		return extension{}, false
	}
	moved := slices.Clone(rival.Point)
	for _, v := range g.Variables {
		moved[v] = short(best[v], min(1e-3*bestRoom, 1e-3*math.Abs(best[v]-z[v])/g.Units[v]+1e-12)*g.Units[v])
	}
	e := g.follow(slices.DeleteFunc(g.active(best), g.yields), g.constants(moved), moved, rival.Gain)
	e.kind = "interior"
	return e, true
}

// yields reports whether the constraint is an inequality that the leader can
// push the rival across: by moving it, or an equality that the rival must follow.
func (g group) yields(c contact.Contact) bool {
	return !c.Equality && (g.isControlled(g.Constraints[c.Index]) ||
		slices.ContainsFunc(g.Constraints, func(d statement.Constraint) bool { return d.Equality && g.isControlled(d) }))
}

// inward returns a unit direction that leaves every active constraint that yields, if there is one.
func (g group) inward(z []float64) ([]float64, bool) {
	var rows []qp.Row
	contacts := g.Within(z, contact.Nearby)
	if len(g.Variables) == 0 || !slices.ContainsFunc(contacts, g.yields) {
		return nil, false
	}
	for _, c := range contacts {
		row := qp.Row{Normal: c.Normal, Equality: c.Equality}
		if g.yields(c) || (!c.Equality && g.Constraints[c.Index].Poly.Degree() > 1) {
			row.Constant = -1
		}
		rows = append(rows, row)
	}
	identity, _ := qp.Cholesky(nil, len(g.Variables), 1)
	solution := qp.Definite(identity, make([]float64, len(g.Variables)), rows, 1e-12)
	floats.Scale(1/floats.Norm(solution.X, 2), solution.X)
	return solution.X, solution.Status == qp.Solved
}

// room returns the least relative slack of the constraints that yield, or 0 if
// another inequality fails, or an equality does by more than a little of that.
func (g group) room(z []float64) float64 {
	const little = 0.05
	room, drift := math.Inf(1), 0.0
	for _, c := range g.Contacts(z) {
		switch slack := c.Value / max(g.Sizes[c.Index], math.SmallestNonzeroFloat32); {
		case g.yields(c):
			room = min(room, slack)
		case c.Equality:
			drift = max(drift, math.Abs(slack))
		case c.Distance < -contact.Touching:
			return 0
		}
	}
	if drift > little*room {
		return 0
	}
	return room
}
