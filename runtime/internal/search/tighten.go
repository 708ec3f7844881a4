package search

import (
	"context"
	"math"

	"github.com/blv-lang/blv/runtime/internal/infer"
	"github.com/blv-lang/blv/runtime/internal/interval"
	"github.com/blv-lang/blv/runtime/internal/piece"
	"github.com/blv-lang/blv/runtime/internal/relax"
)

// tighten shrinks a system's box by propagation and by linear programs. It returns its view, or nil if it is empty.
func tighten(ctx context.Context, s *piece.System) *piece.View {
	const mostRounds, enough = 12, 0.7
	if !s.Tighten() {
		return nil
	}
	if !s.IsRanged() {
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
