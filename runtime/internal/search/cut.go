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
	return a == b || ((a.Within == nil) == (b.Within == nil) && a.Gain.Equal(b.Gain) && slices.EqualFunc(a.Conditions, b.Conditions, poly.Poly.Equal))
}

// depth returns by how much the cut fails at a point that meets its conditions within a tolerance.
func (c *Cut) depth(point []float64, tolerance float64) float64 {
	const rounding = 1e-14
	for _, condition := range c.Conditions {
		if p := scaled.Round(condition); p.At(point) < -tolerance*(p.SizeAt(point)+1e-6*p.Norm()) {
			return 0
		}
	}
	gain := scaled.Round(c.Gain)
	value, noise := gain.At(point), rounding*gain.SizeAt(point)
	if math.Abs(value) < noise && noise > LeastGain*c.Scale && !math.IsInf(noise, 1) {
		// A faint rival's cut is lost in the rounding of its own terms.
		return -c.Gain.Eval(func(v int) poly.Rat { return poly.FromFloat(point[v]) }).Float() / c.Scale
	}
	return (-value - noise) / c.Scale
}

// Tolerances on a cut's conditions at a probe: met within rounding, and met with room to spare.
const nearly, clearly = 1e-9, -1e-7

func (v *visit) deepest(cut *Cut, tolerance float64) float64 {
	depth := 0.0
	for _, probe := range v.probes {
		depth = max(depth, cut.depth(probe, tolerance))
	}
	return depth
}

// violatedCuts returns the few cuts, new to the piece, that the probes violate
// most. One whose conditions only just hold comes last: splitting on those would
// leave the probe on the edge of a piece without the cut.
func (v *visit) violatedCuts() []*Cut {
	const most, onTheEdge = 5, 1e-3
	merit := map[*Cut]float64{}
	var violated []*Cut
	for _, cut := range v.cuts {
		if depth := v.deepest(cut, nearly); depth > LeastGain/2 && !v.piece.hasPlaced(cut) {
			violated, merit[cut] = append(violated, cut), max(onTheEdge*depth, v.deepest(cut, clearly))
		}
	}
	slices.SortStableFunc(violated, func(a, b *Cut) int { return cmp.Compare(merit[b], merit[a]) })
	exact := slices.IndexFunc(violated, func(c *Cut) bool { return c.Within == nil })
	if exact >= most {
		violated[most-1] = violated[exact]
	}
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
		// A correction that takes most of the cut's depth leaves the work to a smaller box.
		corrected := &Cut{Gain: gain, Conditions: conditions, Scale: cut.Scale}
		if v.deepest(corrected, nearly) < v.deepest(cut, nearly)/4 {
			continue
		}
		if pending := v.pend(ctx, cut, gain, conditions); len(pending.conditions) == 0 {
			v.piece.place(cut, &pending.row)
			removes = true
		} else if partial == nil {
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
		if least := v.least(ctx, condition); least >= 0 || (least >= -tolerated && !cut.Delicate) {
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
