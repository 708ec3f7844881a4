package exchange

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/internal/interval"
	"github.com/blv-lang/blv/runtime/internal/moment"
	"github.com/blv-lang/blv/runtime/internal/search"
	"github.com/blv-lang/blv/runtime/internal/system"
	"github.com/blv-lang/blv/runtime/sdp"
)

// CutRows returns the cuts of the loops that hold without conditions, as rows of (P_k).
func CutRows(loops []search.Loop) []system.Row {
	var rows []system.Row
	for k, loop := range loops {
		for _, cut := range loop.Verdict.Cuts {
			if cut.Within == nil && len(cut.Conditions) == 0 {
				rows = append(rows, system.Row{Name: fmt.Sprintf("cut %d", k), Poly: cut.Gain})
			}
		}
	}
	return rows
}

// solveRelaxed climbs the Moment-SOS hierarchy of (P_k) until a point meets the
// bound. It returns that point if the lower check refutes it, and otherwise how the run ends.
func (r *plainRun) solveRelaxed(ctx context.Context) (*refutation, search.Ending) {
	const mostRelaxations = 8
	view, err := r.RelaxedView(r.cuts)
	if errors.Is(err, system.ErrEmpty) {
		r.result.Bound = math.Inf(1)
		return nil, search.Proved
	} else if err != nil || !view.Finite() {
		return nil, search.TooLarge
	}
	r.result.Bound = max(r.result.Bound, view.Value(view.Objective.Range(view.Box).Lo))
	if r.settings.Enough(r.result.State) {
		return nil, search.Interrupted
	}
	level := moment.Level{Shape: moment.Article, Order: r.Relaxed.Order}
	for range mostRelaxations {
		r.result.Best.Mark(view)
		plan := moment.NewPlan(&view.Problem, level)
		if refusal := r.settings.Refusal(plan, 1); refusal != search.Proved {
			return nil, refusal
		}
		solution := plan.Build(ctx).Minimize(ctx, view.Objective, math.Inf(1), sdp.Settings{Threads: r.settings.Threads})
		r.result.Bound = max(r.result.Bound, view.Value(solution.Bound))
		r.result.Order, r.result.Relaxations = plan.Order, r.result.Relaxations+1
		var refuted *refutation
		if !r.isProved() {
			refuted = r.examine(ctx, view, solution)
		}
		switch {
		case r.isProved():
			return nil, search.Proved
		case r.result.Ending == search.Unbounded:
			return nil, search.Unbounded
		case ctx.Err() != nil || r.settings.Enough(r.result.State):
			return nil, search.Interrupted
		case refuted != nil:
			return refuted, search.Proved
		}
		if rescaled := r.rescale(ctx, view, solution); rescaled != nil {
			view = rescaled
		} else {
			level = plan.Next()
		}
	}
	return nil, search.Stalled
}

// rescale returns the view on the ranges that F ≤ the best point's value implies,
// or nil if those are not much smaller. A safe bound is only as good as its ranges.
// This waits for the relaxation's value to meet the point, so that an export has the same value.
func (r *plainRun) rescale(ctx context.Context, view *system.View, solution moment.Solution) *system.View {
	const solverError = 1e-6
	if r.result.Best == nil || view.Level(r.result.Best.Value) > solution.Estimate+solverError {
		return nil
	}
	box, cutoff := view.Ranges(), r.result.Best.Value+r.result.Best.Tolerance
	r.result.Best.Mark(view)
	done := search.Contract(ctx, view, box, cutoff)
	if done.Empty {
		return nil
	}
	rescaled, possible := view.Reduced.Tighten(box, cutoff)
	if !possible || (!done.Shrunk && countRanged(rescaled) <= countRanged(view)) {
		return nil
	}
	return rescaled
}

func countRanged(view *system.View) int {
	return len(slices.DeleteFunc(slices.Clone(view.Box), func(r interval.Interval) bool { return !r.Bounded() }))
}

func (r *plainRun) isProved() bool {
	best := r.result.Best
	if best == nil {
		return math.IsInf(r.result.Bound, 1)
	}
	r.result.Bound = min(r.result.Bound, best.Value)
	return r.result.Bound >= best.Value-best.Tolerance
}

// examine polishes the relaxation's points and checks them. It returns a refuted one that attains the relaxation's value.
func (r *plainRun) examine(ctx context.Context, view *system.View, solution moment.Solution) (refuted *refutation) {
	// A point of a degenerate (P_k) is found only this well, which is enough to be refuted.
	const roughly = 1e-3
	for _, start := range solution.Starts() {
		values := view.Values(start)
		rough, _ := view.Polish(ctx, start)
		if rough != nil {
			values = rough.Floats()
		}
		for _, near := range []float64{roughly, touching} {
			if point, found := r.polishWith(ctx, values, near); found && r.domain.Admits(point) {
				r.offer(ctx, point)
			}
		}
		if rough == nil || refuted != nil || r.isProved() || view.Level(rough.Value(r.Upper.Objective).Float()) > solution.Estimate+roughly {
			continue
		}
		if best := r.result.Best; best != nil && view.Level(best.Value-best.Tolerance) <= solution.Estimate {
			continue // only the safe bound falls short, which no cut will mend
		}
		if verdict, scale := r.lowerCheck(ctx, rough); verdict.Rival != nil {
			refuted = &refutation{rough, verdict, scale}
		}
	}
	return refuted
}

// polishWith polishes a point over the stationary points with its active set that the cuts allow.
func (r *plainRun) polishWith(ctx context.Context, values []float64, near float64) (system.Point, bool) {
	values = slices.Clone(values)
	leaf := r.Leaf(r.activityAt(values, near))
	leaf.Rows = append(leaf.Rows, r.cuts...)
	view := r.viewOf(leaf)
	if view == nil {
		return nil, false
	}
	return polishIn(ctx, view, values)
}

// offer keeps a point that passes the lower check: as the best, or as another that is as good.
func (r *plainRun) offer(ctx context.Context, point system.Point) {
	const distinct = 1e-4
	candidate, best := r.domain.Incumbent(point, r.settings), r.result.Best
	isSame := func(other system.Point) bool {
		return all(r.Admissible().Variables, func(v int) bool { return math.Abs(point[v].Sub(other[v]).Float()) < distinct*r.units()[v] })
	}
	better := best == nil || candidate.Value < best.Value-best.Tolerance/2
	if !better && (candidate.Value > best.Value+best.Tolerance || isSame(best.Point) || slices.ContainsFunc(r.result.Others, isSame)) {
		return
	}
	verdict, _ := r.lowerCheck(ctx, point)
	switch candidate.LowerGap = verdict.Gap; {
	case verdict.Accepted && better:
		r.result.Best, r.result.Others = candidate, nil
		if r.escapes(ctx, point) {
			r.result.Ending = search.Unbounded
		}
	case verdict.Accepted:
		r.result.Others = append(r.result.Others, point)
	}
}
