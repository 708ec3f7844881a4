package exchange

import (
	"context"
	"math"
	"slices"
	"sync"

	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/internal/interval"
	"github.com/blv-lang/blv/runtime/internal/local"
	"github.com/blv-lang/blv/runtime/internal/machine"
	"github.com/blv-lang/blv/runtime/internal/qp"
	"github.com/blv-lang/blv/runtime/internal/system"
)

// nearby is the distance within which a constraint may be active at the solution that a point approximates.
const nearby = 1e-4

// leaf is the stationary points with one active set.
type leaf struct {
	view *system.View // nil if there are none
	// only is the leaf's minimizer if it is convex and bounded, so that the start does not matter.
	only system.Point
}

// Descend implements search.Follower.
func (b *Bilevel) Descend(ctx context.Context, point []float64) []float64 {
	if view := b.replies.View(b.pin(b.replyBox, point)); view.Finite() {
		if t, found := local.Minimize(ctx, &view.Problem, view.Coordinates(point)); found {
			return view.Values(t)
		}
	}
	return point
}

// Polish implements search.Follower. Candidates come from a leaf's equations
// alone: minimizing a flat f would fix y only roughly.
func (b *Bilevel) Polish(ctx context.Context, point []float64, pinned bool) (system.Point, bool) {
	if ctx.Err() != nil {
		return nil, false
	}
	point = slices.Clone(point)
	l := b.leafOf(ctx, b.activityAt(point, nearby))
	switch {
	case l.view == nil:
		return nil, false
	case pinned:
		return polishIn(ctx, l.view.Reduced.View(b.pin(b.domain.Box, point)), point)
	case l.only != nil:
		return l.only, true
	}
	return polishIn(ctx, l.view, point)
}

func polishIn(ctx context.Context, view *system.View, values []float64) (system.Point, bool) {
	point, fit := view.Polish(ctx, view.Coordinates(values))
	return point, fit != system.Failed
}

// pin returns the box with the leader's variables fixed at the point.
func (b *Bilevel) pin(box interval.Box, point []float64) interval.Box {
	box = slices.Clone(box)
	for v, variable := range b.Variables {
		if variable.Role == bytecode.Leader {
			box[v] = interval.Point(point[v])
		}
	}
	return box
}

// activityAt decides every constraint as the point suggests, and fills in its multiplier variables.
func (b *Bilevel) activityAt(point []float64, near float64) []machine.Activity {
	const pushes, unbalanced = 1e-7, 1e-3
	activity, multipliers := b.Root(), make([]float64, len(b.constraints))
	for j, c := range b.Lower.Constraints {
		if !c.Equality {
			activity[j] = machine.Slack
		}
	}
	for group := range b.Groups {
		contacts := slices.DeleteFunc(b.contacts(group, point), func(c contact) bool { return !c.equality && c.distance > near })
		singular := b.balance(group, point, contacts) > unbalanced
		for _, c := range contacts {
			multipliers[c.index] = c.multiplier
			if activity[c.index] == machine.Open && c.force < 0 {
				activity[c.index] = machine.Pulled
			} else if c.equality || singular || c.force > pushes || b.price(c.index, point) > pushes {
				activity[c.index] = machine.Active
			}
			if activity[c.index] != machine.Slack && b.Slants(c.index) != nil {
				activity[c.index] = b.SlantAt(c.index, point, c.isSingular())
			}
		}
	}
	b.SetMultipliers(point, multipliers)
	return activity
}

func (b *Bilevel) leafOf(ctx context.Context, activity []machine.Activity) leaf {
	entry, _ := b.leaves.LoadOrStore(string(activity), sync.OnceValue(func() leaf {
		view := b.viewOf(b.Leaf(activity))
		if view == nil {
			return leaf{}
		}
		l := leaf{view: view}
		if _, convex := qp.Convex(&view.Problem); convex && !slices.ContainsFunc(view.Box, func(r interval.Interval) bool { return !r.Bounded() }) {
			var found bool
			if l.only, found = polishIn(ctx, view, make([]float64, len(b.Names))); !found {
				return leaf{}
			}
		}
		return l
	}))
	if build, ok := entry.(func() leaf); ok {
		return build()
	}
	return leaf{}
}

// viewOf scales a system to its own ranges, or returns nil if it has no solution.
func (b *Bilevel) viewOf(s system.System) *system.View {
	box := slices.Clone(b.domain.Box)
	reduced, err := b.domain.Reducer.Reduce(s, box)
	if err != nil {
		return nil
	}
	if view, possible := reduced.Tighten(box, math.Inf(1)); possible && view.Finite() {
		return view
	}
	return nil
}
