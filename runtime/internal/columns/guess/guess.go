// Package guess looks for good points in floating point. It proves nothing.
package guess

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/internal/columns/cut"
	"github.com/blv-lang/blv/runtime/internal/columns/domain"
	"github.com/blv-lang/blv/runtime/internal/columns/form"
	"github.com/blv-lang/blv/runtime/internal/columns/relax"
	"github.com/blv-lang/blv/runtime/internal/simplex"
)

// Guesser works on a relaxation, and leaves its domain, basis and cuts changed.
type Guesser struct {
	*relax.Relaxation
	Problem *form.Problem
	// Root is the chain of bounds to stay within.
	Root *domain.Bound
	// Floor is a value that no point is below.
	Floor float64
}

// Near returns a good point that starts from the leader's decisions in x. It has no X if none is found.
//
// It finds the followers' replies to those decisions, holds at zero the gaps that are zero there,
// and lets the leader choose again. Then it moves on to neighbouring pieces while that pays.
func (g Guesser) Near(ctx context.Context, x []float64) Point {
	d := g.Domain
	d.Move(g.Root)
	x = slices.Clone(x)
	if !g.roundIntegers(x) {
		return Point{}
	}
	rounded := d.Chain()
	for _, v := range g.Problem.Decisions {
		d.Fix(v, min(max(x[v], d.Lo(v)), d.Hi(v)))
	}
	cuts := len(g.Cuts())
	replied := g.pivotBlocks(ctx, x) || g.closeGaps(ctx, x)
	g.Truncate(cuts)
	if replied && g.isAtFloor(g.Problem.GoalAt(x)) && g.Problem.Admits(x) {
		return Point{x, g.Problem.GoalAt(x)}
	}
	d.Move(rounded)
	if !replied && len(g.Problem.Decisions) > 0 {
		g.closeGaps(ctx, x)
	}
	g.SetCosts(g.Problem.Goal.Entries)
	return g.descend(ctx, x)
}

func (g Guesser) isAtFloor(value float64) bool { return value <= g.Floor+1e-9*(1+math.Abs(value)) }

// settle is Settle, which it ends as soon as the products matter no more.
func (g Guesser) settle(ctx context.Context, tolerance float64) bool {
	return Settle(ctx, g.Relaxation, math.Inf(1), tolerance, func() bool { return g.Problem.IsTrue(g.X, g.Value(), g.Slack(tolerance)) })
}

// roundIntegers fixes the integers one by one, those nearest to whole first.
func (g Guesser) roundIntegers(x []float64) bool {
	d, integers := g.Domain, slices.Clone(g.Problem.Integers)
	distance := func(v int) float64 { return math.Abs(x[v] - math.Round(x[v])) }
	slices.SortStableFunc(integers, func(a, b int) int { return cmp.Compare(distance(a), distance(b)) })
	for _, v := range integers {
		chain, value := d.Chain(), min(max(math.Round(x[v]), d.Lo(v)), d.Hi(v))
		if d.Fix(v, value); d.Propagate(domain.Brisk) {
			continue
		}
		d.Move(chain)
		if value == d.Lo(v) || (x[v] > value && value < d.Hi(v)) {
			value++
		} else {
			value--
		}
		if d.Fix(v, value); !d.Propagate(domain.Brisk) {
			return false
		}
	}
	return true
}

// closeGaps minimizes the sum of the pairs' products by Frank and Wolfe's method, from x, which it moves.
// With the decisions fixed that sum is the followers' duality gap, which is convex and is zero at a vertex.
func (g Guesser) closeGaps(ctx context.Context, x []float64) bool {
	const rounds = 25
	pairs := g.Problem.Pairs
	for round := range rounds {
		if len(pairs) == 0 {
			return true
		}
		g.SetCosts(g.gradient(x))
		if !g.solvePinned(ctx) {
			return false
		}
		// The products along the segment from x to the vertex are a quadratic in the step.
		var here, across, there float64
		for i := range pairs {
			a, b := &pairs[i].Gaps[0], &pairs[i].Gaps[1]
			here, across, there = here+a.At(x)*b.At(x), across+a.At(x)*b.At(g.X)+a.At(g.X)*b.At(x), there+a.At(g.X)*b.At(g.X)
		}
		if g.isComplementary(g.X) {
			copy(x, g.X)
			return true
		}
		step, slope, curvature := 1.0, across-2*here, here-across+there
		if round > 0 && slope > -1e-6*here {
			return false
		} else if round > 0 && curvature > 0 {
			step = min(1, -slope/(2*curvature))
		}
		for v := range x {
			x[v] += step * (g.X[v] - x[v])
		}
	}
	return false
}

// solvePinned solves the relaxation with rows for the products that are in the followers' constraints.
func (g Guesser) solvePinned(ctx context.Context) bool {
	if g.Problem.HasLowerProducts {
		return Settle(ctx, g.Relaxation, math.Inf(1), cut.Coarse, nil)
	}
	return g.Solve(ctx, relax.Unlimited) == simplex.Optimal
}

func (g Guesser) isComplementary(x []float64) bool {
	return !slices.ContainsFunc(g.Problem.Pairs, func(p form.Pair) bool { return p.Violation(x) > 0 })
}

// gradient returns that of the sum of the pairs' products, in columns.
func (g Guesser) gradient(x []float64) (costs []simplex.Entry) {
	weights := make([]float64, len(x))
	for i := range g.Problem.Pairs {
		gaps := &g.Problem.Pairs[i].Gaps
		for k := range gaps {
			if other := gaps[1-k].At(x); other > 1e-9 {
				weights[gaps[k].Side.Variable()] += gaps[k].Side.Sign() * other
			}
		}
	}
	for _, row := range g.Problem.Rows {
		if row.Slack != exact.None && weights[row.Slack] != 0 {
			for _, e := range row.Entries {
				weights[e.Column] += weights[row.Slack] * e.Value
			}
		}
	}
	largest := 0.0
	for _, v := range g.Variables() {
		largest = max(largest, math.Abs(weights[v]))
	}
	for _, v := range g.Variables() {
		if math.Abs(weights[v]) > 1e-11*largest {
			costs = append(costs, simplex.Entry{Column: v, Value: weights[v]})
		}
	}
	return costs
}

// descend finds the best point of the piece that x is in or near, and then of the pieces that such points touch.
func (g Guesser) descend(ctx context.Context, x []float64) (best Point) {
	const rounds, patience = 40, 2
	d, pairs := g.Domain, g.Problem.Pairs
	base, cuts, shut := d.Chain(), len(g.Cuts()), make([]int, len(pairs))
	for i := range pairs {
		if gaps := &pairs[i].Gaps; !d.IsShut(&gaps[0]) && (d.IsShut(&gaps[1]) || gaps[1].At(x) < gaps[0].At(x)) {
			shut[i] = 1
		}
	}
	value, isSettled := math.Inf(1), false
	for round, stalls := 0, 0; round < rounds && stalls < patience; round++ {
		d.Move(base)
		for i := range pairs {
			gap := &pairs[i].Gaps[shut[i]]
			d.Impose(gap.Side.Opposite(), -gap.End, domain.Unproved)
		}
		if isSettled = g.settle(ctx, cut.Coarse); !isSettled {
			break
		}
		if stalls++; g.Value() < value-1e-7*(1+math.Abs(g.Value())) {
			value, stalls = g.Value(), 0
		}
		if g.isAtFloor(g.Value()) || !g.flip(shut) {
			break
		}
	}
	if isSettled {
		best = g.finish(ctx)
	}
	g.Truncate(min(cuts, len(g.Cuts())))
	return best
}

// flip opens each shut gap that holds the objective back, if its pair's other gap is zero too. It reports whether there was any.
func (g Guesser) flip(shut []int) (flipped bool) {
	reduced := g.ReducedCosts()
	for i := range g.Problem.Pairs {
		gaps := &g.Problem.Pairs[i].Gaps
		if gap := &gaps[shut[i]]; gap.Side.At(reduced) < -1e-9 && gaps[1-shut[i]].At(g.X) < 1e-9 {
			shut[i], flipped = 1-shut[i], true
		}
	}
	return flipped
}

// finish makes the products right, by fixing the decisions if rows alone do not.
func (g Guesser) finish(ctx context.Context) Point {
	if len(g.Problem.Products) > 0 && !g.settle(ctx, cut.Fine) {
		return Point{}
	}
	if !g.Problem.IsFaithful(g.X) {
		x := slices.Clone(g.X)
		for _, p := range g.Problem.Products {
			if !p.IsSquare() || p.Over {
				g.Domain.Fix(p.Left, x[p.Left])
			}
		}
		if !g.settle(ctx, cut.Fine) {
			return Point{}
		}
	}
	return Point{slices.Clone(g.X), g.Problem.GoalAt(g.X)}
}
