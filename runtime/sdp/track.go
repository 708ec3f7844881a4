package sdp

import (
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/sdp/internal/ipm"
)

// A track is the course of a run's iterates, the latest last. Where both sides
// attain one optimum τ levels off. Otherwise it goes on falling, and the points,
// which are divided by it, grow without limit.
type track []mark

type mark struct{ tau, residual, distance float64 }

func (t *track) add(m ipm.Measures, tau float64) {
	distance := max(optimalityError(m), m.Complementarity/max(1, math.Abs(m.Primal)))
	*t = append(*t, mark{tau, max(m.PrimalError, m.DualError), distance})
}

// fell reports whether τ fell below a share of itself in each of the last steps.
func (t track) fell(steps int, share float64) bool {
	for k := len(t) - steps; k < len(t); k++ {
		if k < 1 || t[k].tau > share*t[k-1].tau {
			return false
		}
	}
	return true
}

// drifts is an early sign, which may be false, that the optimum is not attained.
func (t track) drifts() bool { return t[len(t)-1].distance <= 3e-3 && t.fell(2, 0.9) }

// slips is an earlier and weaker sign that the iterates will run away.
func (t track) slips() bool { return t[len(t)-1].residual <= 1e-2 && t.fell(1, 0.9) }

// collapses reports whether τ falls as fast as it does on the way to a ray.
func (t track) collapses() bool { return t.fell(1, 0.1) }

// ranAway reports whether the iterate with the given τ paid for the last three
// digits of its residuals with a fourfold growth, or such a growth came after it.
func (t track) ranAway(tau float64) bool {
	const digits, growth = 1e3, 4
	at := slices.IndexFunc(t, func(m mark) bool { return m.tau == tau })
	if at < 0 { // τ is not a number
		return true
	}
	before := at
	for before > 0 && t[before].residual < digits*t[at].residual {
		before--
	}
	return growth*min(tau, t[len(t)-1].tau) < t[before].tau
}
