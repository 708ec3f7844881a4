package moment

import (
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/internal/scaled"
	"github.com/blv-lang/blv/runtime/sdp"
)

const (
	// farOut is how far beyond its natural size a variable with no range is allowed
	// for when a certificate's residual is charged against the bound.
	farOut = 1e6
	// forgivenResidual is about what the solver leaves after repairing a certificate, and charges only at size 1.
	forgivenResidual = 1e-13
)

// measureReach says how large each moment can be.
func (r *Relaxation) measureReach() {
	const overestimate = 4 // of a root, by the sizes of the terms
	ones := slices.Repeat([]float64{1}, len(r.problem.Box))
	far, likely := slices.Clone(ones), slices.Clone(ones)
	for v, own := range r.problem.Box {
		if own.Bounded() {
			continue
		}
		root := r.problem.Objective.RootSize(v, ones)
		for _, g := range r.generators {
			if g.Use == scaled.Required {
				root = max(root, g.Poly.RootSize(v, ones))
			}
		}
		far[v], likely[v] = farOut, min(max(1, root/overestimate), farOut)
	}
	for _, m := range r.Moments {
		term := scaled.Term{Coefficient: 1, Monomial: m}
		r.sdp.Radius = append(r.sdp.Radius, term.At(far))
		r.doubt += forgivenResidual * (term.At(likely) - 1)
	}
}

// trusted returns the part of the solver's bound that holds where variables have no range.
func (r *Relaxation) trusted(result sdp.Result, cutoff float64) float64 {
	const dependsOnReach, tooDoubtful = 1e-5, 0.1
	if slices.Max(r.sdp.Radius) <= 1 {
		return result.Bound
	}
	// A bound that owes much to farOut says nothing of what lies beyond it.
	owesMuch := result.Bound < cutoff && !(result.Objective-result.Bound < dependsOnReach*(1+math.Abs(result.Bound)))
	if owesMuch || r.doubt > tooDoubtful {
		return math.Inf(-1)
	}
	return result.Bound - r.doubt
}
