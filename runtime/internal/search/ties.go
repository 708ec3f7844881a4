package search

import (
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/interval"
	"github.com/blv-lang/blv/runtime/internal/tree"
)

// isNearTie reports whether the piece of a follower's problem holds nothing much better than the reply being checked.
func (v *visit) isNearTie() bool {
	return v.Ties != nil && v.best == v.Best && v.cell.Reaches(v.best.Value.Sub(poly.FromFloat(v.Ties.Within)))
}

// settles parks a near tie that is harmless. Once explored, so is one in a box so
// small that polishing would have found a better reply: what still ties there is a tie.
func (v *visit) settles(explored bool) bool {
	const tiny, resolution = 1e-12, 1e-13
	if v.isClosed() || !v.isNearTie() {
		return false
	}
	isWide := func(axis int) bool {
		r := v.Box.Interval(v.view.Variables[axis])
		return v.view.Involves(axis) && r.Width() > max(tiny*v.Units[v.view.Variables[axis]], resolution*r.Magnitude()) || !r.Bounded()
	}
	isTiny := explored
	for axis := range v.view.Variables {
		isTiny = isTiny && !isWide(axis)
	}
	if isHarmless := v.Ties.Harmless(v.Ranges()); !isHarmless && !isTiny {
		return false
	} else if !isHarmless {
		v.Ties.Assume()
	}
	v.park(tree.Settled, "no reply in it changes the leader's result")
	return true
}

func pointBox(values []float64) (box interval.Box) {
	for value := range slices.Values(values) {
		box = append(box, interval.Point(value))
	}
	return box
}
