package moment

import (
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/internal/scaled"
	"github.com/blv-lang/blv/runtime/sdp"
)

// A variable with no range has a likely size: that of its frame, of the best point,
// or of a root that the coefficients suggest. A certificate is exact within surely
// times that size, and within farOut times it but for a residual at rounding level.
const surely, farOut = 16, 1e6

func (r *Relaxation) likelySizes() []float64 {
	const sweeps, overestimate = 2, 4 // of a root, by the sizes of the terms
	sizes := slices.Repeat([]float64{1}, len(r.problem.Box))
	for range sweeps {
		for v, own := range r.problem.Box {
			if own.Bounded() {
				continue
			}
			root := r.problem.Objective.RootSize(v, sizes)
			for _, g := range r.generators {
				if g.Use == scaled.Required {
					root = max(root, g.Poly.RootSize(v, sizes))
				}
			}
			if sizes[v] = max(sizes[v], root/overestimate); r.problem.Known != nil {
				sizes[v] = max(sizes[v], math.Abs(r.problem.Known[v]))
			}
		}
	}
	return sizes
}

// measureReach says how large each moment can be.
func (r *Relaxation) measureReach() {
	far := r.likelySizes()
	r.sure = slices.Clone(far)
	for v, own := range r.problem.Box {
		if !own.Bounded() {
			r.sure[v], far[v] = surely*far[v], farOut*far[v]
		}
	}
	for _, m := range r.Moments {
		term := scaled.Term{Coefficient: 1, Monomial: m}
		r.sdp.Reach, r.sdp.Radius = append(r.sdp.Reach, min(term.At(r.sure), math.MaxFloat64)), append(r.sdp.Radius, term.At(far))
	}
}

// Vouches reports whether an end found for a variable lies well within the region where certificates are exact.
func (r *Relaxation) Vouches(v int, end float64) bool {
	return r.problem.Box[v].Bounded() || math.Abs(end) <= r.sure[v]/2
}

// trusted returns the solver's bound, unless it owes so much to farOut that it says nothing of what lies beyond.
func (r *Relaxation) trusted(result sdp.Result, cutoff float64) float64 {
	const dependsOnReach = 1e-5
	if slices.Max(r.sdp.Radius) <= 1 || result.Bound >= cutoff {
		return result.Bound
	}
	isOut := false
	for i, y := range result.Y {
		isOut = isOut || (r.Moments[i].Degree() == 1 && math.Abs(y) > 2*r.sdp.Reach[i])
	}
	if isOut || !(result.Objective-result.Bound < dependsOnReach*(1+math.Abs(result.Bound))) {
		return math.Inf(-1)
	}
	return result.Bound
}
