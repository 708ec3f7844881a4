package search

import (
	"math"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/infer"
	"github.com/blv-lang/blv/runtime/internal/piece"
	"github.com/blv-lang/blv/runtime/internal/scaled"
	"github.com/blv-lang/blv/runtime/internal/tree"
)

// horizon has, for each variable of the statement with no range, the size beyond which it is not searched.
type horizon []limit

type limit struct {
	variable int
	size     float64
	// assumed has the bounds at that size. A proof that uses one lists it.
	assumed [2]*infer.Fact
}

// newHorizon puts it seven orders of magnitude past any root that the coefficients suggest.
func newHorizon(s *piece.System) (h horizon) {
	const beyond = 1e7
	st := s.Theory.Statement()
	var holders [][]scaled.Poly
	for v := range st.Variables {
		if s.Domain.Box[v].Bounded() {
			continue
		}
		if holders == nil {
			polynomials := []poly.Poly{st.Objective}
			for _, c := range st.Constraints {
				polynomials = append(polynomials, c.Poly)
			}
			holders = scaled.Holders(polynomials, len(s.Units))
		}
		size := s.Units[v]
		for _, p := range holders[v] {
			size = max(size, p.RootSize(v, s.Units))
		}
		size = math.Pow(10, math.Ceil(math.Log10(min(beyond*size, 1e300))))
		end := poly.Const(poly.FromFloat(size))
		h = append(h, limit{v, size, [2]*infer.Fact{s.Theory.Assume(end.Add(poly.Var(v))), s.Theory.Assume(end.Sub(poly.Var(v)))}})
	}
	return h
}

// holds reports whether a point is within the horizon by a factor.
func (h horizon) holds(best *tree.Incumbent, factor float64) bool {
	for _, l := range h {
		if best == nil || best.Point == nil || math.Abs(best.Point[l.variable].Float())*factor > l.size {
			return false
		}
	}
	return true
}

// margin is how far within the horizon the best point must be, for what lies beyond to be assumed no better.
const margin = 1e4

// givesUp parks the piece once the search has been adrift for long, as no bound can come of it any more, and reports whether it did.
func (v *visit) givesUp() bool {
	const patience = 256
	if v.adrift == 0 || v.visits <= 2*v.adrift+patience || v.horizon.holds(v.best, margin) {
		return false
	}
	v.park(tree.Distant, "open: the best point runs towards the horizon")
	return true
}

// leaveHorizon deals with a piece that lies beyond the horizon, and reports whether it was one.
// It is closed by assumption if the best point is far within, and otherwise left open.
func (v *visit) leaveHorizon() bool {
	ranges := v.Ranges()
	for _, l := range v.horizon {
		if math.Abs(ranges[l.variable].Clamp(0)) <= l.size {
			continue
		}
		if v.check != nil && v.horizon.holds(v.best, margin) {
			v.Restrict(l.assumed[0])
			v.Restrict(l.assumed[1])
			if !v.Tighten() && v.cell.Raise(v.Absurd) {
				v.cell.Outcome = "it lies beyond the horizon, and is assumed to hold no better point"
				return true
			}
		}
		if v.adrift == 0 && v.check != nil && v.best != nil && math.IsInf(v.cell.Bound(), -1) && !v.horizon.holds(v.best, margin) {
			v.adrift = v.visits
		}
		if v.deferred || v.check == nil {
			v.park(tree.Distant, "open: it lies beyond the horizon")
		} else {
			v.deferred, v.estimate = true, math.Inf(1)
			v.again()
		}
		return true
	}
	return false
}
