package search

import (
	"fmt"
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/interval"
	"github.com/blv-lang/blv/runtime/internal/moment"
	"github.com/blv-lang/blv/runtime/internal/scaled"
	"github.com/blv-lang/blv/runtime/internal/statement"
)

// splitBox halves the variable most to blame, or cuts a part of moderate width out of a vast range. It reports whether it could.
func (v *visit) splitBox() bool {
	const stride, vast = 16, 1e3 // in units
	axis, found := v.axisToSplit()
	if !found || v.leaveHorizon() {
		return found
	}
	variable, frame := v.view.Variables[axis], v.view.Axes[axis]
	r, unit := v.Box.Interval(variable), v.Units[variable]
	ends := []float64{frame.Centre}
	if near := r.Clamp(0); !r.Bounded() {
		ends = []float64{frame.Value(-stride), frame.Value(stride)}
	} else if size := max(unit, math.Abs(near)); r.Width() > vast*size {
		reach := math.Exp2(math.Round(math.Log2(r.Width()*size) / 2))
		ends = []float64{-reach, reach}
	} else if v.theory.IsInteger(variable) {
		ends[0] = min(math.Floor(r.Clamp(v.probes[0][variable])), r.Hi-1)
	}
	if ends = slices.DeleteFunc(ends, func(end float64) bool { return !(r.Lo <= end && end < r.Hi) }); len(ends) == 0 {
		return false
	}
	v.splitAt(variable, ends...)
	v.cell.Outcome = "split the box"
	return true
}

// splitAt cuts a variable's range at rising values, each of which belongs to the part below it.
func (v *visit) splitAt(variable int, ends ...float64) {
	const resetEvery = 4
	cell, rest := v.cell, v.child()
	if rest.splits++; rest.splits%resetEvery == 0 {
		rest.level = moment.Level{}
	}
	open := func(c *cellOfNode, n *node) {
		r := n.Box.Interval(variable)
		c.Decision = fmt.Sprintf("%s in [%.6g, %.6g]", v.Name(variable), r.Lo+0, r.Hi+0)
		c.Open(n, v.estimate)
	}
	for _, end := range ends {
		above, below := cell.Split(poly.Var(variable).Sub(poly.Const(poly.FromFloat(end))))
		n := rest.child()
		n.Restrict(below.Case().Hypothesis())
		open(below, n)
		cell = above
		rest.Restrict(above.Case().Hypothesis())
	}
	open(cell, rest)
}

func (v *visit) axisToSplit() (best int, found bool) {
	const narrowest, resolution, blameless, leading = 1e-14, 1e-14, 1e-9, 2
	blame := make([]float64, len(v.view.Box))
	isBlind := v.moment == nil || v.moment.View.IsTruncated()
	if !isBlind {
		blame = v.solved.Blame()
	}
	// A share for width alone ensures that no variable is passed over for good.
	floor := blameless + slices.Max(append(slices.Clone(blame), 0))/10
	bestScore, bends := 0.0, v.bends()
	for axis, frame := range v.view.Axes {
		unit := v.Units[v.view.Variables[axis]]
		if frame.Radius <= max(narrowest*unit, resolution*math.Abs(frame.Centre)) || !v.matters(axis) {
			continue
		}
		score := blame[axis]*math.Sqrt(min(1, frame.Radius/unit)) + floor*(math.Sqrt(frame.Radius/unit)/4+bends[axis])
		// With no relaxation to say otherwise, the leader's variables come first, as they decide the others.
		if w := v.view.Variables[axis]; isBlind && w < len(v.Domain.Box) && v.theory.Statement().Variables[w].Owner == statement.Leader {
			score *= leading
		}
		if !frame.Range.Bounded() {
			score = math.MaxFloat64 * min(1, unit/frame.Radius) // the nearest first
		}
		if !found || score > bestScore {
			best, bestScore, found = axis, score, true
		}
	}
	return best, found
}

// matters reports whether splitting an axis can help: it is in the view, or in a cut that waits for a smaller box.
func (v *visit) matters(axis int) bool {
	variable := v.view.Variables[axis]
	view := v.view
	if v.moment != nil {
		view = v.moment.View
	}
	return view.Involves(axis) || (len(v.cuts) > 0 && variable < len(v.theory.Statement().Variables) && v.Box.Interval(variable) != interval.Point(0))
}

// bends returns, for each axis, the largest share of a polynomial's nonlinear terms that halving it would remove.
func (v *visit) bends() []float64 {
	bends := make([]float64, len(v.view.Box))
	add := func(p scaled.Poly) {
		own := make([]float64, len(bends))
		for _, t := range p {
			for axis, power := range t.Monomial.Factors() {
				if t.Monomial.Degree() > 1 {
					own[axis] += math.Abs(t.Coefficient) * (1 - math.Ldexp(1, -power))
				}
			}
		}
		for axis := range own {
			bends[axis] = max(bends[axis], own[axis]/p.Variation())
		}
	}
	for _, c := range append(slices.Clip(v.view.Constraints), scaled.Constraint{Poly: v.view.Objective}) {
		if c.Use == scaled.Required && c.Poly.Degree() > 1 {
			add(c.Poly)
		}
	}
	return bends
}
