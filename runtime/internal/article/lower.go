package article

import (
	"context"
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/article/internal/pop"
	"github.com/blv-lang/blv/runtime/internal/interval"
	"github.com/blv-lang/blv/runtime/internal/scaled"
	"github.com/blv-lang/blv/runtime/internal/statement"
)

// lowerScale is what a gain of the follower is measured against, at this value of f.
func (p *problem) lowerScale(value float64) float64 {
	return min(p.domain.Size(p.f, p.isFollower), max(1, math.Abs(value)))
}

// solveLower solves (Q_k) at the candidate's x. It returns a better reply if it finds one, and -v_k.
func (r *run) solveLower(ctx context.Context, c pop.Candidate) (rival *pop.Candidate, gap float64) {
	// A smaller gain counts as none. A check that would take longer is given up: the point is verified later anyway.
	const leastGain, seconds = 1e-7, 5
	if len(r.followers) == 0 {
		return nil, 0
	}
	lower := r.lowerAt(c.Point)
	written := lower
	written.Rows = slices.DeleteFunc(slices.Clone(lower.Rows), func(row pop.Row) bool { return row.OfK })
	domain, err := written.Survey(ctx, interval.Space(len(r.names)))
	if err != nil {
		return nil, 0
	}
	view, err := lower.View(domain)
	if err != nil {
		// K fails at x by its rounding, or there is no KKT point at all.
		if view, err = written.View(domain); err != nil {
			return nil, 0
		}
	}
	tolerance := leastGain * r.lowerScale(c.Point.Value(r.f).Float())
	goal := pop.Goal{Gap: func(float64) float64 { return tolerance }, Known: &pop.Candidate{Point: c.Point, Exact: c.Exact}, Seconds: seconds}
	m := view.Minimize(ctx, goal, r.settings.limits())
	best := m.Candidates[0]
	if best.Value >= -tolerance {
		return nil, max(0, -m.Bound)
	}
	for v := range best.Point {
		if !r.isFollower(v) {
			best.Point[v] = c.Point[v]
		}
	}
	return &best, -best.Value
}

// lowerAt executes the routine of (Q_k) with x fixed, to minimize f(x, z) - f(x, y).
//
// x may lie a rounding error outside the leader's domain, where the follower's
// set is empty. So a constraint that fails at the point is moved just far enough to hold.
func (p *problem) lowerAt(point statement.Point) pop.Problem {
	leader := map[int]poly.Poly{}
	for v := range p.Variables {
		if !p.isFollower(v) {
			leader[v] = poly.Const(point[v])
		}
	}
	lower := p.execute(p.Check, nil)
	lower.Objective = lower.Objective.Substitute(leader).Sub(poly.Const(point.Value(lower.Objective)))
	for i := range lower.Rows {
		row := &lower.Rows[i]
		fixed := row.Poly.Substitute(leader)
		if row.OfK {
			row.Use = scaled.Implied
		} else if value := point.Value(fixed); !row.HoldsFor(value.Sign()) && !fixed.Equal(row.Poly) {
			fixed = fixed.Sub(poly.Const(value))
		}
		row.Poly, row.Degree = fixed, 0
	}
	return lower
}
