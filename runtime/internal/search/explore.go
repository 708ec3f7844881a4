package search

import (
	"context"
	"slices"

	"github.com/blv-lang/blv/runtime/internal/heuristic"
	"github.com/blv-lang/blv/runtime/internal/scaled"
)

// explore looks for feasible points, and for refutations, near the relaxation's solution.
func (v *visit) explore(ctx context.Context) {
	const mostStarts = 4
	if v.visits == 1 && v.Hint != nil && v.check != nil {
		v.propose(ctx, v.Hint, true)
	}
	resting := v.isResting()
	for i, start := range v.starts[:min(len(v.starts), mostStarts)] {
		values := v.view.Values(start)
		v.probes = append(v.probes, values)
		switch {
		case resting || v.isClosed() || v.escape != nil || ctx.Err() != nil:
		case v.IsLeaf() && v.fractional(values) < 0:
			v.exchange(ctx, heuristic.Leaf{View: v.view, Only: v.only}, values, true)
		case i == 0 || v.best == nil:
			v.propose(ctx, v.lower.Descend(ctx, values), true)
		}
	}
	if !resting && v.best == v.known && len(v.refuted) == 0 {
		v.barren++
	} else if !resting {
		v.barren = 0
	}
	v.seekEscape(ctx)
}

// isResting reports whether to skip the look for points. Down a line of pieces where that has found
// nothing it is made ever more rarely, unless the relaxation's own solution is about feasible.
func (v *visit) isResting() bool {
	const patience, longestRest, nearly = 2, 6, 1e-4
	v.rested++
	if v.best != nil && v.rested <= min(v.barren-patience, longestRest) &&
		slices.ContainsFunc(v.view.Constraints, func(c scaled.Constraint) bool { return c.Violation(v.starts[0]) > nearly }) {
		return true
	}
	v.rested = 0
	return false
}

// propose looks for a stationary point with the active constraints of the given one.
func (v *visit) propose(ctx context.Context, values []float64, followRival bool) {
	if leaf, start := v.leaves.At(ctx, values); leaf.View != nil {
		v.exchange(ctx, leaf, start, followRival)
	}
}
