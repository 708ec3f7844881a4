package search

import (
	"context"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/infer"
	"github.com/blv-lang/blv/runtime/internal/piece"
	"github.com/blv-lang/blv/runtime/internal/scaled"
	"github.com/blv-lang/blv/runtime/internal/separate"
)

// moments returns the relaxation's pseudo-expectation, in the domain's coordinates.
func (v *visit) moments() separate.Moments {
	mean, known, factors := v.solved.Mean(), map[poly.Monomial]float64{}, map[int]scaled.Poly{}
	return func(m poly.Monomial) float64 {
		value, isKnown := known[m]
		if isKnown {
			return value
		}
		product := scaled.Poly{{Coefficient: 1}}
		for w, e := range m.Factors() {
			if factors[w] == nil {
				factors[w] = v.view.Scaled(infer.NewShape(v.Image(w))).Plus(-v.Domain.Centre(w)).Times(1 / v.Units[w])
			}
			for range e {
				product = product.Mul(factors[w])
			}
		}
		known[m] = v.solved.Expect(product, mean)
		return known[m]
	}
}

// renewAveraged drops the averaged cuts that are slack, adds those that the relaxation fails, and returns how many those are.
func (v *visit) renewAveraged(ctx context.Context) (added int) {
	const most, slack = 12, 1e-3
	if v.moment == nil || v.separator == nil {
		return 0
	}
	mean := v.solved.Mean()
	v.Drop(func(row piece.Row) bool {
		i := slices.IndexFunc(v.view.Rows, func(r piece.Row) bool { return r.Fact == row.Fact })
		return row.Fleeting && i >= 0 && v.solved.Expect(v.view.Constraints[i].Poly, mean) > slack
	})
	for _, cut := range append(v.separator.Averaged(v.moments(), most), v.tangents(ctx, mean)...) {
		p := cut.In(v.System)
		if p == nil {
			continue
		}
		facts := make([]*infer.Fact, len(p.Conditions))
		for i, condition := range p.Conditions {
			facts[i] = v.Nonnegative(condition)
		}
		if row := p.Conclude(facts); row != nil {
			v.Require(piece.Row{Fact: row, Name: "averaged cut", Fleeting: true})
			added++
		}
	}
	return added
}

// tangents returns the cuts, of the best point's reply and of a reply to the relaxation's mean, that the relaxation
// fails on average. Down a line of pieces where there has been none, it stops looking.
func (v *visit) tangents(ctx context.Context, mean []float64) (cuts []*separate.Cut) {
	const deep = 1e-4
	expect := func(p poly.Poly) float64 {
		return v.solved.Expect(v.view.Scaled(infer.NewShape(v.Images.Apply(p))), mean)
	}
	var replies [][]float64
	for k, f := range v.theory.Statement().Followers {
		if f.Objective.Degree() < 2 || f.Objective.Degree() > 2*v.moment.Order || v.idleTangents > 2 {
			continue
		}
		if replies == nil {
			if replies = [][]float64{v.lower.Descend(ctx, v.probes[0])}; v.best != nil && v.best != v.tangentOf {
				replies, v.tangentOf = append(replies, v.best.Point.Floats()), v.best
			}
		}
		for _, reply := range replies {
			cut := v.separator.Tangent(k, pointOf(reply[:len(v.Domain.Box)]))
			if cut != nil && !cut.Drifts() && cut.Gain.Degree() <= f.Objective.Degree() && expect(cut.Gain) < -deep*cut.Size {
				cuts = append(cuts, cut)
			}
		}
	}
	if v.idleTangents++; cuts != nil {
		v.idleTangents = 0
	}
	return cuts
}

// widestWell returns a follower's variable over which the relaxation is spread widely, if its objective can have several wells in it.
func (v *visit) widestWell() (widest int) {
	const wide = 0.04 // a variance, in units
	widest, variance := -1, wide
	if v.moment == nil {
		return widest
	}
	moments := v.moments()
	for _, f := range v.theory.Statement().Followers {
		for _, w := range f.Variables {
			if v.Images[w] != nil || !v.Box.Interval(w).Bounded() || f.Objective.DegreeIn(func(u int) bool { return u == w }) <= 2 {
				continue
			}
			if mean := moments(poly.Power(w, 1)); moments(poly.Power(w, 2))-mean*mean > variance {
				widest, variance = w, moments(poly.Power(w, 2))-mean*mean
			}
		}
	}
	return widest
}
