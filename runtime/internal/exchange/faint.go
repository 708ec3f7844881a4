package exchange

import (
	"context"
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/machine"
	"github.com/blv-lang/blv/runtime/internal/search"
	"github.com/blv-lang/blv/runtime/internal/system"
)

// faintRefutation looks for a rival that gains too little for the lower check to see, yet
// more than rounding the point explains. Where f is flat, so small a gain can still buy the leader much.
func (b *Bilevel) faintRefutation(ctx context.Context, point system.Point, known []*search.Cut) (search.Verdict, bool) {
	for _, rival := range append(b.suggestedRivals(ctx, point, known), b.nearTies(point)...) {
		gain, refutes := b.exactGain(point, rival)
		if !refutes || b.isSameReply(point, rival, b.Followers) {
			continue
		}
		// This scale puts the gain well above the least that a cut must have.
		cuts := b.cuts(point, rival, gain/(100*search.LeastGain))
		if len(b.vanishing(point)) == 0 {
			cuts = slices.DeleteFunc(cuts, func(c *search.Cut) bool { return !b.isFarFromTie(c.Gain, point) })
		}
		if len(cuts) > 0 {
			return search.Verdict{Gap: gain, Rival: rival, Cuts: cuts}, true
		}
	}
	return search.Verdict{}, false
}

// suggestedRivals descends from y if the multipliers say nothing of f, and from the extensions of the latest cuts
// and of those that the point fails. It returns the starts too, since descent is at its weakest where f is flat.
func (b *Bilevel) suggestedRivals(ctx context.Context, point system.Point, known []*search.Cut) (rivals []system.Point) {
	const latest, singular, shortening = 2, 1e-6, 1e-12
	var starts []system.Point
	if !all(b.LeadingMultipliers(), func(leading poly.Poly) bool { return point.Value(leading).Float() > singular }) {
		starts = append(starts, point)
	}
	for k, cut := range slices.Backward(known) {
		if k < len(known)-latest && (len(starts) >= 2*latest || point.Value(cut.Gain).Sign() >= 0 || !isMet(cut.Conditions, point)) {
			continue
		}
		start := slices.Clone(point)
		for i, v := range b.Followers {
			start[v] = point.Value(cut.Extension[i])
		}
		starts = append(starts, start)
	}
	for _, start := range starts {
		reply, rival := b.Descend(ctx, start.Floats()), slices.Clone(point)
		for _, v := range b.Followers {
			if math.Abs(reply[v]) < math.MaxFloat64 {
				rival[v] = poly.Simplest(reply[v], shortening*b.units()[v])
			}
		}
		rivals = append(rivals, rival, start)
	}
	return rivals
}

func isMet(conditions []poly.Poly, point system.Point) bool {
	return all(conditions, func(p poly.Poly) bool { return point.Value(p).Sign() >= 0 })
}

// exactGain returns what the rival gains, and whether it is better, and no less feasible than the point, in exact arithmetic.
func (b *Bilevel) exactGain(point, rival system.Point) (gain float64, refutes bool) {
	const underflow = 1e-200
	gain = point.Value(b.Lower.Objective).Sub(rival.Value(b.Lower.Objective)).Float()
	return gain, gain > underflow && all(b.Lower.Constraints, func(c bytecode.Constraint) bool {
		value := rival.Value(c.Poly)
		return machine.RowOf(c).HoldsFor(value.Sign()) || value.Equal(point.Value(c.Poly))
	})
}

// isFarFromTie reports whether, to first order, the point must move by more than its own error for a cut to hold.
func (b *Bilevel) isFarFromTie(gain poly.Poly, point system.Point) bool {
	// In units. A move of x is no mere error if it takes the reply further than replyError.
	const pointError, replyError = 2e-9, 1e-6
	floats, gradient, slope := point.Floats(), make([]float64, len(point)), 0.0
	for _, v := range gain.Variables() {
		gradient[v] = point.Value(gain.Derivative(v)).Float() // in floating point, cancellation would swamp it
	}
	// The reply cannot move through the constraints that hold it.
	for group := range b.Groups {
		active := slices.DeleteFunc(b.contacts(group, floats), func(c contact) bool { return !c.touches() })
		b.balance(group, floats, active)
		for _, c := range active {
			b.constraints[c.index].AddGradient(gradient, floats, c.multiplier)
		}
	}
	for v, entry := range gradient {
		if entry != 0 {
			slope += math.Abs(entry) * b.units()[v] / max(1, b.leverage(v, point)*pointError/replyError)
		}
	}
	return -point.Value(gain).Float() > pointError*slope
}
