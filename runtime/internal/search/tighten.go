package search

import (
	"context"
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/internal/infer"
	"github.com/blv-lang/blv/runtime/internal/interval"
	"github.com/blv-lang/blv/runtime/internal/moment"
	"github.com/blv-lang/blv/runtime/internal/piece"
	"github.com/blv-lang/blv/runtime/internal/relax"
	"github.com/blv-lang/blv/runtime/internal/tree"
)

// tighten shrinks a system's box by propagation and by linear programs. It returns its view, or nil if it is empty.
func tighten(ctx context.Context, s *piece.System) *piece.View {
	const mostRounds, enough = 12, 0.7
	if !s.Tighten() {
		return nil
	}
	if slices.ContainsFunc(s.Free(), func(v int) bool { return !s.Box.Interval(v).Bounded() }) {
		if restrict(s, relax.Ranges(ctx, s)); !s.Tighten() {
			return nil
		}
	}
	view := s.View()
	if relax.IsPolyhedron(s) && relax.IsConvex(s.Goal.Poly()) && s.IsLeaf() {
		return view
	}
	for round := 0; round < mostRounds && view.IsFinite() && ctx.Err() == nil; round++ {
		cut := view.WithCutoff()
		bounds := relax.Ellipsoids(cut)
		if linear := relax.NewLinear(cut); linear.Rows() > 1 {
			bounds = append(bounds, linear.Contract(ctx)...)
		}
		kept := restrict(s, bounds)
		if kept == 1 {
			break
		}
		if !s.Tighten() {
			return nil
		}
		if view = s.View(); kept > enough {
			break
		}
	}
	return view
}

// restrict adds facts that bound variables, and returns the share of their widths that is left, on geometric average.
func restrict(s *piece.System, facts []*infer.Fact) (kept float64) {
	const leastCounted = 0.01
	free := s.Free()
	before := make(interval.Box, len(free))
	for i, v := range free {
		before[i] = s.Box.Interval(v)
	}
	for _, f := range facts {
		s.Restrict(f)
	}
	if s.Absurd != nil {
		return 0
	}
	kept = 1
	for i, v := range free {
		switch after := s.Box.Interval(v); {
		case before[i].Bounded() && before[i].Width() > 0:
			kept *= max(after.Width()/before[i].Width(), leastCounted)
		case math.IsInf(after.Lo, 0) != math.IsInf(before[i].Lo, 0) || math.IsInf(after.Hi, 0) != math.IsInf(before[i].Hi, 0):
			return 0
		}
	}
	return math.Pow(kept, 1/float64(max(len(free), 1)))
}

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
