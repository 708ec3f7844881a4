package search

import (
	"context"
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/internal/interval"
	"github.com/blv-lang/blv/runtime/internal/moment"
	"github.com/blv-lang/blv/runtime/internal/scaled"
	"github.com/blv-lang/blv/runtime/internal/system"
)

// Contract shrinks the view's box, in place, by bounding each variable over the
// lean relaxation with the objective at most cutoff. It reports whether that
// gained much, and whether any point is left.
func Contract(ctx context.Context, view *system.View, box interval.Box, cutoff float64,
	least func(*moment.Relaxation, scaled.Poly) float64,
) (shrunk, possible bool) {
	const enough = 0.8 // of the widths, on geometric average
	problem := view.Problem
	if !math.IsInf(cutoff, 1) {
		better, _ := problem.Objective.Times(-1).Plus(view.Level(cutoff)).Normalised()
		problem.Constraints = append(slices.Clone(problem.Constraints), scaled.Constraint{Poly: better})
	}
	relaxation := moment.NewPlan(&problem, moment.Level{}).Build(ctx)
	ranges, kept := slices.Clone(problem.Box), 1.0
	for axis, r := range problem.Box {
		if t := scaled.Affine(axis, 1, 0); relaxation.Respects(t) {
			ranges[axis] = r.Meet(interval.Interval{Lo: least(relaxation, t), Hi: -least(relaxation, t.Times(-1))})
		} else if square := -least(relaxation, t.Mul(t).Times(-1)); square >= 0 {
			ranges[axis] = r.Meet(interval.Point(0).Widen(math.Sqrt(square)))
		} else {
			ranges[axis] = interval.None()
		}
		switch {
		case ranges[axis].Empty():
			return true, false
		case r.Bounded():
			kept *= max(ranges[axis].Width()/r.Width(), 0.1)
		case ranges[axis].Bounded():
			kept = 0
		}
	}
	view.Restrict(box, ranges)
	return math.Pow(kept, 1/float64(len(ranges))) <= enough, true
}
