package exchange

import (
	"context"
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/scaled"
	"github.com/blv-lang/blv/runtime/internal/search"
	"github.com/blv-lang/blv/runtime/internal/system"
)

// faintRefutation looks for a rival that gains too little for the lower check to
// see, yet more than rounding the point explains. Where f is flat, so small a
// gain can still buy the leader much. It descends from the extensions of
// the latest cuts and of those that the point fails, and from y itself if the multipliers say nothing of f.
func (b *Bilevel) faintRefutation(ctx context.Context, point system.Point, known []*search.Cut) (search.Verdict, bool) {
	const latest, singular = 2, 1e-6
	var starts [][]float64
	if !all(b.LeadingMultipliers(), func(leading poly.Poly) bool { return point.Value(leading).Float() > singular }) {
		starts = append(starts, point.Floats())
	}
	for k, cut := range slices.Backward(known) {
		if k < len(known)-latest && (len(starts) >= 2*latest || point.Value(cut.Gain).Sign() >= 0 || !isMet(cut.Conditions, point)) {
			continue
		}
		start := point.Floats()
		for i, v := range b.Followers {
			start[v] = point.Value(cut.Extension[i]).Float()
		}
		starts = append(starts, start)
	}
	for _, start := range starts {
		rival, gain := b.exactRival(point, b.Descend(ctx, start))
		if rival == nil { // descent is at its weakest where f is flat
			rival, gain = b.exactRival(point, start)
		}
		if rival == nil || b.isSameReply(point, rival, b.Followers) {
			continue
		}
		// This scale puts the gain well above the least that a cut must have.
		cuts := b.cuts(point, rival, gain/(100*search.LeastGain))
		if len(cuts) > 0 && all(cuts, func(c *search.Cut) bool { return b.isFarFromTie(c.Gain, point) }) {
			return search.Verdict{Gap: gain, Rival: rival, Cuts: cuts}, true
		}
	}
	return search.Verdict{}, false
}

func isMet(conditions []poly.Poly, point system.Point) bool {
	return all(conditions, func(p poly.Poly) bool { return point.Value(p).Sign() >= 0 })
}

// exactRival returns the point with the given reply, if that is feasible and better in exact arithmetic.
func (b *Bilevel) exactRival(point system.Point, reply []float64) (system.Point, float64) {
	const shortening, underflow = 1e-12, 1e-200
	rival := slices.Clone(point)
	for _, v := range b.Followers {
		if math.IsNaN(reply[v]) || math.IsInf(reply[v], 0) {
			return nil, 0
		}
		rival[v] = poly.Simplest(reply[v], shortening*b.units()[v])
	}
	gain := point.Value(b.Lower.Objective).Sub(rival.Value(b.Lower.Objective)).Float()
	if !(gain > underflow) {
		return nil, 0
	}
	for _, c := range b.Lower.Constraints {
		if sign := rival.Value(c.Poly).Sign(); sign < 0 || (sign > 0 && c.Equality) {
			return nil, 0
		}
	}
	return rival, gain
}

// isFarFromTie reports whether, to first order, the point must move by more than its own error for a cut to hold.
func (b *Bilevel) isFarFromTie(gain poly.Poly, point system.Point) bool {
	const pointError = 2e-9 // units
	floats, gradient, slope := point.Floats(), make([]float64, len(point)), 0.0
	scaled.Round(gain).AddGradient(gradient, floats, 1)
	// The reply cannot move through the constraints that hold it.
	for group := range b.Groups {
		active := slices.DeleteFunc(b.contacts(group, floats), func(c contact) bool { return !c.touches() })
		b.balance(group, floats, active)
		for _, c := range active {
			b.constraints[c.index].AddGradient(gradient, floats, c.multiplier)
		}
	}
	for v, entry := range gradient {
		slope += math.Abs(entry) * b.units()[v]
	}
	return -point.Value(gain).Float() > pointError*slope
}
