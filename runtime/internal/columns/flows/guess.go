package flows

import (
	"context"
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/columns/form"
	"github.com/blv-lang/blv/runtime/internal/columns/guess"
	"github.com/blv-lang/blv/runtime/internal/columns/relax"
	"github.com/blv-lang/blv/runtime/internal/columns/snap"
	"github.com/blv-lang/blv/runtime/internal/simplex"
)

// guess lets the follower reply and the leader answer the reply's prices in turn, and offers the best point on the way.
func (v *visit) guess(ctx context.Context, x []float64) {
	const rounds = 10
	var best, multipliers []float64
	least := math.Inf(1)
	for range rounds {
		prices := v.reply.solve(ctx, x)
		if prices == nil {
			break
		}
		if value, _ := form.Promised(v.statement.Objective, nil).At(x); v.isWhole(x) {
			if value >= least-1e-9*math.Abs(value) {
				break
			}
			best, multipliers, least = slices.Clone(x), prices, value
		}
		if !v.answer(ctx, prices, x) {
			break
		}
	}
	if best != nil && (v.best == nil || least < v.best.Value.Float()-1e-9*math.Abs(least)) {
		v.offer(ctx, best, multipliers)
	}
}

func (v *visit) isWhole(x []float64) bool {
	return !slices.ContainsFunc(v.decisions, func(d int) bool {
		return v.theory.IsInteger(d) && math.Abs(x[d]-math.Round(x[d])) > guess.Wholeness
	})
}

// answer puts in x the decisions that are best at fixed prices. It rounds integers one by one, each away from where it costs the follower.
func (v *visit) answer(ctx context.Context, prices, x []float64) bool {
	costs := make([]float64, len(x))
	for _, c := range v.capacities {
		if c.decision != exact.None {
			costs[c.decision] += prices[c.constraint] * c.slope.Float()
		}
	}
	for _, d := range v.decisions {
		v.leader.SetCost(d, costs[d]+v.cost(d))
		v.leader.SetBounds(d, v.root[d].Lo.End().Float(), v.root[d].Hi.End().Float())
	}
	for range len(v.decisions) + 1 {
		if v.leader.Solve(ctx, relax.Unlimited) != simplex.Optimal {
			break
		}
		copy(x, v.leader.X())
		if v.isWhole(x) {
			return true
		}
		for _, d := range v.decisions {
			if whole := math.Floor(x[d]); v.theory.IsInteger(d) && math.Abs(x[d]-math.Round(x[d])) > guess.Wholeness {
				if costs[d] > 0 {
					whole++
				}
				v.leader.SetBounds(d, whole, whole)
			}
		}
	}
	return false
}

func (v *visit) offer(ctx context.Context, x, multipliers []float64) {
	task, prices := snap.Task{X: x}, map[int]poly.Rat{}
	for j, c := range v.statement.Constraints {
		task.Conditions = append(task.Conditions, snap.Condition{Poly: c.Poly, Equality: c.Equality})
		if multipliers[j] != 0 {
			prices[j] = poly.Simplest(multipliers[j], 1e-11)
		}
	}
	task.Whole = slices.DeleteFunc(slices.Clone(v.decisions), func(d int) bool { return !v.theory.IsInteger(d) })
	point, _ := task.Point()
	if accepted := v.check.Check(ctx, point, prices).Accepted; accepted != nil && (v.best == nil || accepted.Value.Cmp(v.best.Value) < 0) {
		v.best = accepted
	}
}
