package search

import (
	"context"
	"slices"

	"github.com/blv-lang/blv/runtime/internal/system"
)

// explore looks for feasible points, and for refutations, near the relaxation's solution.
func (v *visit) explore(ctx context.Context) {
	const mostStarts = 4
	if !v.piece.isLeaf() {
		v.branching = v.Follower.Branch(v.view.Values(v.starts[0]), v.piece.activity)
	}
	for i, start := range v.starts[:min(len(v.starts), mostStarts)] {
		values := v.view.Values(start)
		v.probes = append(v.probes, values)
		if v.piece.bound >= v.cutoff() || v.unbounded || ctx.Err() != nil {
			continue
		}
		if v.piece.isLeaf() {
			v.polish(ctx, start)
		} else if i == 0 || v.best == nil {
			v.propose(ctx, values)
		}
	}
}

// propose looks for a stationary point near one of a piece that is not yet decided.
func (v *visit) propose(ctx context.Context, values []float64) {
	if v.branching.Violated {
		values = v.Follower.Descend(ctx, values)
	}
	if point, found := v.Follower.Polish(ctx, values, false); found {
		v.consider(ctx, point, true)
	}
}

func (v *visit) polish(ctx context.Context, start []float64) {
	point, fit := v.view.Polish(ctx, start)
	// Beating a known point by rounding near a singularity would refute a true reply.
	if fit == system.Failed || (fit == system.Rounded && v.Start != nil) {
		return
	}
	v.probes = append(v.probes, point.Floats())
	reached := v.Incumbent(point, v.Settings)
	v.attained = min(v.attained, reached.Value)
	v.consider(ctx, point, true)
	if v.Follower == nil || v.closes(reached.Value) {
		return
	}
	// The point failed, but may be the limit of points that do not.
	const leastMargin, mostMargin = 1e-10, 1e-4
	if inside := v.view.Inside(point, min(max(reached.Tolerance/v.view.Scale/8, leastMargin), mostMargin)); inside != nil {
		if point, fit = inside.Polish(ctx, v.view.Coordinates(point.Floats())); fit != system.Failed {
			v.consider(ctx, point, false)
		}
	}
}

// consider makes a stationary point the incumbent if it is better and passes the lower check.
func (v *visit) consider(ctx context.Context, point system.Point, followRival bool) {
	candidate := v.Incumbent(point, v.Settings)
	if (v.best != nil && !(candidate.Value < v.best.Value-v.best.Tolerance/1000)) || ctx.Err() != nil || !v.Admits(point) {
		return
	}
	if v.Follower == nil {
		v.best = candidate
		return
	}
	floats := point.Floats()
	if slices.ContainsFunc(v.cuts, func(c *Cut) bool { return c.Within == nil && c.depth(floats, clearly) > LeastGain }) {
		return
	}
	verdict := v.Follower.Check(ctx, point, v.cuts)
	switch {
	case verdict.Accepted:
		candidate.LowerGap = verdict.Gap
		v.best, v.unbounded = candidate, verdict.Unbounded
	case verdict.Rival != nil:
		v.refuted = append(v.refuted, Loop{Point: point, Verdict: verdict, Order: v.order})
		v.cuts = append(v.cuts, verdict.Cuts...)
		for _, pinned := range []bool{false, true} {
			if !followRival {
				break
			}
			if reply, found := v.Follower.Polish(ctx, verdict.Rival.Floats(), pinned); found {
				v.consider(ctx, reply, false)
			}
		}
	}
}
