package search

import (
	"context"

	"github.com/blv-lang/blv/runtime/internal/infer"
	"github.com/blv-lang/blv/runtime/internal/moment"
	"github.com/blv-lang/blv/runtime/internal/relax"
	"github.com/blv-lang/blv/runtime/internal/tree"
)

// narrowGap is the gap, in the view's scale, below which the points under the cutoff tend to lie close together.
const narrowGap = 1e-2

// shrunkEnough is the share of its width that a box may keep for its contraction to have been worth while.
const shrunkEnough = 0.8

// underCutoff runs work on a relaxation of the points under the cutoff, if there may be one, and reports whether its facts shrank the box.
func (v *visit) underCutoff(ctx context.Context, level moment.Level, work func(*relax.Moment) []*infer.Fact) bool {
	if v.contractions >= mostContractions || v.moment == nil || v.moment.View.IsTruncated() {
		return false
	}
	view := v.moment.View.WithCutoff()
	plan := v.plan(view, level)
	if v.refusal(plan) != tree.Closed {
		return false
	}
	relaxation := relax.NewMoment(ctx, view, plan)
	facts := work(relaxation)
	v.relaxations, v.spent = v.relaxations+relaxation.Solves, v.spent+float64(relaxation.Solves)*plan.Seconds
	return restrict(v.System, facts) <= shrunkEnough
}

const mostContractions = 12

// enclose bounds the distance from the relaxation's solution, which around one point serves every variable in a single solve.
func (v *visit) enclose(ctx context.Context) bool {
	return v.moment != nil && v.underCutoff(ctx, v.moment.Level, func(m *relax.Moment) []*infer.Fact {
		var axes []int
		for axis, isRanged := 0, m.View.IsRanged(); axis < len(m.View.Box); axis++ {
			if m.View.Involves(axis) && (isRanged || !m.View.Box[axis].Bounded()) {
				axes = append(axes, axis)
			}
		}
		return []*infer.Fact{m.Ball(ctx, v.starts[0], axes)}
	})
}

// contract tightens the box by relaxations, and reports whether that is worth another visit. A precise one keeps the piece's order.
func (v *visit) contract(ctx context.Context, precise bool) bool {
	const roughly = 1e-3 // a range needs few digits
	var level moment.Level
	if precise && v.moment != nil {
		level = v.moment.Level
	}
	shrunk := ((precise || v.gap() < narrowGap) && v.enclose(ctx)) || v.underCutoff(ctx, level, func(m *relax.Moment) []*infer.Fact {
		if !precise {
			m.Settings.Tolerance = roughly
		}
		return m.Contract(ctx, v.Threads > 1)
	})
	if v.contractions++; !shrunk {
		v.contractions = mostContractions
	}
	return shrunk
}
