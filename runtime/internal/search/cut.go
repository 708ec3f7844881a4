package search

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/qp"
	"github.com/blv-lang/blv/runtime/internal/scaled"
	"github.com/blv-lang/blv/runtime/internal/system"
)

// LeastGain is the share of the follower's scale that a rival must gain to
// refute a reply. It is far below the bound that accepts one, because a small
// lower gap can buy the leader much.
const LeastGain = 2e-9

func sameCut(a, b *Cut) bool {
	return a == b || (a.Gain.Equal(b.Gain) && slices.EqualFunc(a.Conditions, b.Conditions, poly.Poly.Equal))
}

// depth returns by how much the cut fails at a point that meets its conditions within a tolerance.
func (c *Cut) depth(point []float64, tolerance float64) float64 {
	const rounding = 1e-14
	for _, condition := range c.Conditions {
		if p := scaled.Round(condition); p.At(point) < -tolerance*p.SizeAt(point) {
			return 0
		}
	}
	gain := scaled.Round(c.Gain)
	return (-gain.At(point) - rounding*gain.SizeAt(point)) / c.Scale
}

func (c *Cut) refutes(point []float64) bool { return c.depth(point, 0) > LeastGain }

// violatedCuts returns the few cuts, new to the piece, that the probes violate most.
func (v *visit) violatedCuts() []*Cut {
	const most, nearly = 3, 1e-9
	depths := map[*Cut]float64{}
	var violated []*Cut
	for _, cut := range v.cuts {
		for _, probe := range v.probes {
			depths[cut] = max(depths[cut], cut.depth(probe, nearly))
		}
		if depths[cut] > LeastGain/2 && !v.piece.hasPlaced(cut) {
			violated = append(violated, cut)
		}
	}
	slices.SortStableFunc(violated, func(a, b *Cut) int { return cmp.Compare(depths[b], depths[a]) })
	return violated[:min(len(violated), most)]
}

// pendingCut is a cut with the conditions that the piece does not guarantee.
type pendingCut struct {
	cut        *Cut
	row        system.Row
	conditions []poly.Poly
}

// placeCuts adds the violated cuts that hold on the whole piece, and reports
// whether one of them removes a probe. It also returns the best that holds on only a part.
func (v *visit) placeCuts(ctx context.Context) (removes bool, partial *pendingCut) {
	for _, cut := range v.violatedCuts() {
		gain, conditions, usable := cut.Gain, cut.Conditions, true
		if cut.Within != nil {
			gain, conditions, usable = cut.Within(v.piece.box)
		}
		if !usable || v.piece.hasPlaced(cut) {
			continue
		}
		pending := v.pend(ctx, cut, gain, conditions)
		// A correction that takes most of the cut's depth leaves the work to a smaller box.
		corrected := &Cut{Gain: gain, Conditions: conditions, Scale: cut.Scale}
		bites := slices.ContainsFunc(v.probes, func(probe []float64) bool {
			return corrected.depth(probe, 1e-9) > max(0, cut.depth(probe, 1e-9)/4)
		})
		if len(pending.conditions) == 0 {
			v.piece.place(cut, &pending.row)
			removes = removes || bites
		} else if partial == nil && bites {
			partial = &pending
		}
	}
	return removes, partial
}

// pend proves what conditions it can. One that is tight on the piece can be
// proved only within a tolerance, and the cut is loosened to match.
func (v *visit) pend(ctx context.Context, cut *Cut, gain poly.Poly, conditions []poly.Poly) pendingCut {
	const tolerated, mostLoosening = 1e-8, LeastGain / 2
	pending, worst := pendingCut{cut: cut}, 0.0
	for _, condition := range conditions {
		if least := v.least(ctx, condition); least >= -tolerated {
			worst = max(worst, -least)
		} else {
			pending.conditions = append(pending.conditions, condition)
		}
	}
	loosening := cut.Scale * min(10*worst, mostLoosening)
	pending.row = system.Row{Name: "cut", Poly: gain.Add(poly.Const(poly.Simplest(loosening, loosening/4)))}
	return pending
}

// least bounds p from below on the piece, relative to its size there.
func (v *visit) least(ctx context.Context, exact poly.Poly) float64 {
	p, err := v.view.Scaled(exact)
	if err != nil {
		return math.Inf(-1)
	}
	p, _ = p.Normalised()
	least := p.Range(v.view.Box).Lo
	if least >= -1e-11 || slices.ContainsFunc(v.starts, func(t []float64) bool { return p.At(t) < -1e-3 }) {
		return least
	}
	if program, convex := qp.Quadratic(p, v.view.Box); convex {
		program.Rows, _ = qp.Polyhedron(&v.view.Problem)
		least = max(least, program.Bound(program.Solve()))
	}
	if least < -1e-11 && v.relaxation != nil {
		least = max(least, v.minimize(ctx, v.relaxation, p, 0).Bound)
	}
	return least
}

// splitOnCut makes a piece for each condition to be the first that fails, and one where the cut holds.
func (v *visit) splitOnCut(pending *pendingCut) {
	var held []system.Row
	for _, condition := range pending.conditions {
		fails := system.Row{Name: "extension infeasible", Poly: condition.Neg(), Relation: system.Positive}
		v.next = append(v.next, v.piece.child(v.describe(fails)).require(held...).require(fails).place(pending.cut, nil))
		held = append(held, system.Row{Name: "extension feasible", Poly: condition})
	}
	v.next = append(v.next, v.piece.child("the extension is feasible").require(held...).place(pending.cut, &pending.row))
	v.outcome = "split on where a cut holds"
}
