package search

import (
	"context"
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/internal/interval"
	"github.com/blv-lang/blv/runtime/internal/moment"
	"github.com/blv-lang/blv/runtime/internal/scaled"
	"github.com/blv-lang/blv/runtime/internal/system"
	"github.com/blv-lang/blv/runtime/sdp"
)

// Contraction is what Contract did.
type Contraction struct {
	// Shrunk says that the box is much smaller, and Empty that no point is left.
	Shrunk, Empty bool
	Relaxations   int
	Seconds       float64 // predicted
}

// Contract shrinks the view's box, in place, by bounding each variable over the
// lean relaxation with the objective at most cutoff.
func Contract(ctx context.Context, view *system.View, box interval.Box, cutoff float64) Contraction {
	const enough = 0.8 // of the widths, on geometric average
	problem := view.Problem
	if !math.IsInf(cutoff, 1) {
		better, _ := problem.Objective.Times(-1).Plus(view.Level(cutoff)).Normalised()
		problem.Constraints = append(slices.Clone(problem.Constraints), scaled.Constraint{Poly: better})
	}
	c := &contractor{
		relaxation: moment.NewPlan(&problem, moment.Level{}).Build(ctx),
		reached:    slices.Repeat(interval.Box{interval.None()}, len(problem.Box)),
		settings:   sdp.Settings{Threads: 1},
	}
	if !slices.ContainsFunc(problem.Box, isUnranged) {
		c.settings.Tolerance = 1e-4 // the bound is safe at any accuracy, and a range needs few digits
	}
	ranges, kept := slices.Clone(problem.Box), 1.0
	for axis, r := range problem.Box {
		switch ranges[axis] = r.Meet(c.rangeOf(ctx, axis, r)); {
		case ranges[axis].Empty():
			c.Empty = true
			return c.Contraction
		case r.Bounded():
			kept *= max(ranges[axis].Width()/r.Width(), 0.1)
		case ranges[axis].Bounded():
			kept = 0
		}
	}
	view.Restrict(box, ranges)
	c.Shrunk = math.Pow(kept, 1/float64(len(ranges))) <= enough
	return c.Contraction
}

type contractor struct {
	Contraction
	relaxation *moment.Relaxation
	settings   sdp.Settings
	// reached spans the solutions so far. An end that one of them is near cannot move much.
	reached interval.Box
}

func (c *contractor) rangeOf(ctx context.Context, axis int, r interval.Interval) interval.Interval {
	const near = 0.05 // in a range of width 2
	t, found := scaled.Affine(axis, 1, 0), interval.All()
	if c.relaxation.Respects(t) {
		if c.reached[axis].Lo > r.Lo+near {
			found.Lo = c.least(ctx, t)
		}
		if c.reached[axis].Hi < r.Hi-near && found.Lo <= r.Hi {
			found.Hi = -c.least(ctx, t.Times(-1))
		}
	} else if square := -c.least(ctx, t.Mul(t).Times(-1)); square >= 0 {
		found = interval.Point(0).Widen(math.Sqrt(square))
	} else {
		return interval.None()
	}
	if math.IsInf(found.Lo, 1) || math.IsInf(found.Hi, -1) {
		return interval.None()
	}
	if !c.relaxation.Vouches(axis, found.Lo) {
		found.Lo = r.Lo
	}
	if !c.relaxation.Vouches(axis, found.Hi) {
		found.Hi = r.Hi
	}
	return found
}

func (c *contractor) least(ctx context.Context, p scaled.Poly) float64 {
	c.Relaxations++
	c.Seconds += c.relaxation.Seconds
	solution := c.relaxation.Minimize(ctx, p, math.Inf(1), c.settings)
	if !math.IsInf(solution.Bound, 0) {
		for axis, mean := range solution.Mean() {
			c.reached[axis] = interval.Interval{Lo: min(c.reached[axis].Lo, mean), Hi: max(c.reached[axis].Hi, mean)}
		}
	}
	return solution.Bound
}
