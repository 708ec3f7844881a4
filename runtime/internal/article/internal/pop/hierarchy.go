package pop

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/internal/moment"
	"github.com/blv-lang/blv/runtime/internal/scaled"
	"github.com/blv-lang/blv/runtime/sdp"
)

// Ending is why the hierarchy was left.
type Ending uint8

// The endings.
const (
	Stalled     Ending = iota // no point met the relaxations' value
	Converged                 // a point did
	Infeasible                // a relaxation looked so
	Unbounded                 // several had no lower bound
	OrderLimit                // the next relaxation would pass Limits.MaxOrder
	TooLarge                  // or Limits.MaxMemory, or floating point
	Interrupted               // by the context
)

// Limits say how far to climb the hierarchy.
type Limits struct {
	MaxOrder  int // 0 for none
	MaxMemory int64
	Threads   int
}

// Goal says when a problem counts as solved.
type Goal struct {
	// Order is the first to try; a lower one than the problem needs is raised.
	Order int
	// Gap returns how near to a point's value the relaxation's must come.
	Gap func(value float64) float64
	// Known is a feasible point, if there is one.
	Known *Candidate
	// Seconds, if positive, is the most that a relaxation above the first may be predicted to take.
	Seconds float64
	// Short, if set, is given the best point after each relaxation whose value it does not meet.
	Short func(Candidate)
}

// Minimum is what the hierarchy found.
type Minimum struct {
	Ending Ending
	// Candidates has the best point found, and then the others that are as good.
	Candidates []Candidate
	// Bound is the value of the last relaxation, and Order is its order.
	Bound              float64
	Order, Relaxations int
}

// Minimize raises the order until a point meets the relaxation's value. Points
// come from flat truncation, or else from the first moments, and are polished.
func (w *View) Minimize(ctx context.Context, goal Goal, limits Limits) (m Minimum) {
	const mostRelaxations, dear = 8, 0.2 // seconds
	isFlat := false
	c := climb{View: w, goal: goal}
	if m.Bound = math.Inf(-1); goal.Known != nil {
		c.offer(*goal.Known)
	}
	level := moment.Level{Shape: moment.Article, Order: goal.Order}
	for m.Ending == Stalled && m.Relaxations < mostRelaxations {
		plan := moment.NewPlan(&c.Problem, level)
		switch {
		case limits.MaxOrder > 0 && plan.Order > limits.MaxOrder:
			m.Ending = OrderLimit
		case plan.Bytes > limits.MaxMemory, m.Relaxations > 0 && goal.Seconds > 0 && plan.Seconds > goal.Seconds:
			m.Ending = TooLarge
		case isFlat && plan.Seconds > dear:
			m.Candidates = c.best
			return m // digits are lacking, as in a very wide box, and no order brings those
		default:
			before := m.Bound
			m.Ending, m.Bound = c.solve(ctx, plan, limits.Threads)
			isFlat = math.Abs(m.Bound-before) <= solverError*c.Scale
			m.Order, m.Relaxations = plan.Order, m.Relaxations+1
			if m.Ending == Stalled && goal.Short != nil && len(c.best) > 0 {
				goal.Short(c.best[0])
			}
			if m.Ending == Stalled && !c.rescale() {
				level = plan.Next()
			}
		}
	}
	m.Candidates = c.best
	return m
}

// solverError is the share of the frame's scale by which a relaxation's value may be off.
const solverError = 1e-7

type climb struct {
	*View
	goal Goal
	best []Candidate
	// bottomless counts the relaxations that had a feasible point and no lower bound.
	bottomless int
}

// solve solves one relaxation, and returns its value.
func (c *climb) solve(ctx context.Context, plan *moment.Plan, threads int) (Ending, float64) {
	const widestGap = 3e-4 // the share of the value up to which the solver's error excuses a gap
	const patience = 3     // a low order may have no bound where a higher one has
	solution := plan.Build(ctx).Minimize(ctx, c.Objective, math.Inf(1), sdp.Settings{Threads: threads})
	if ctx.Err() != nil {
		return Interrupted, math.Inf(-1)
	}
	if len(c.Objective) == 0 && !math.IsInf(solution.Estimate, 1) {
		solution.Estimate = 0
	}
	for _, start := range solution.Starts() {
		if found, feasible := c.polish(ctx, start); feasible {
			c.offer(found)
		}
	}
	bound, safe := c.value(solution.Estimate), c.value(solution.Bound)
	if len(c.best) == 0 {
		if math.IsInf(max(bound, safe), 1) {
			return Infeasible, math.Inf(1)
		}
		return Stalled, bound
	}
	value := c.best[0].Value
	gap := c.goal.Gap(value)
	switch {
	case value-safe <= gap:
		return Converged, min(safe, value)
	case value-bound <= max(gap, min(solverError*c.Scale, widestGap*max(1, math.Abs(value)))):
		return Converged, min(bound, value)
	case math.IsInf(bound, -1):
		if c.bottomless++; c.bottomless == patience {
			return Unbounded, bound
		}
	}
	return Stalled, bound
}

// offer keeps a point that is new, and as good as the best.
func (c *climb) offer(found Candidate) {
	const distinct = 1e-4
	at := slices.IndexFunc(c.best, func(other Candidate) bool {
		return !slices.ContainsFunc(c.Reduced.Variables, func(v int) bool {
			return math.Abs(found.Point[v].Sub(other.Point[v]).Float()) > distinct*c.Reduced.units[v]
		})
	})
	if at < 0 {
		c.best = append(c.best, found)
	} else if found.Value < c.best[at].Value && (found.Exact || !c.isAsGood(c.best[at], found)) {
		c.best[at] = found
	}
	slices.SortStableFunc(c.best, func(a, b Candidate) int { return cmp.Compare(a.Value, b.Value) })
	worst := c.best[0].Value + c.goal.Gap(c.best[0].Value)
	c.best = slices.DeleteFunc(c.best, func(other Candidate) bool { return other.Value > worst })
}

// rescale moves to the ranges that the best point's value implies, and reports
// whether they are much smaller. A relaxation is only as accurate as its box is small.
func (c *climb) rescale() bool {
	const much = 1e3
	if len(c.best) == 0 {
		return false
	}
	tight := c.tightened(c.best[0].Value + c.goal.Gap(c.best[0].Value))
	if tight == nil || tight.Scale*much > c.Scale {
		return false
	}
	c.View = tight
	return true
}

// IsNonnegative reports whether a low relaxation shows that p, in the view's frame, is nonnegative on the rows, up to the solver's accuracy.
func (w *View) IsNonnegative(ctx context.Context, p scaled.Poly) bool {
	const rungs, seconds, accuracy = 3, 1.0, 1e-7
	over := w.Problem
	over.Objective, _ = p.Normalised()
	if over.Objective.Range(over.Box).Lo >= -accuracy {
		return true
	}
	var level moment.Level
	for range rungs {
		plan := moment.NewPlan(&over, level)
		if plan.Seconds > seconds {
			break
		}
		if plan.Build(ctx).Minimize(ctx, over.Objective, 0, sdp.Settings{Threads: 1}).Bound >= -accuracy {
			return true
		}
		level = plan.Next()
	}
	return false
}
