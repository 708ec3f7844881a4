package columns

import (
	"context"
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/internal/columns/cut"
	"github.com/blv-lang/blv/runtime/internal/simplex"
	"github.com/blv-lang/blv/runtime/internal/tree"
)

// finishLeaf deals with a node whose solution meets every pair and is whole. It returns false if the node is to be solved again.
func (v *visit) finishLeaf(ctx context.Context, n *node, mayRepeat bool) (isDone bool) {
	for i := 0; i < len(v.followers) && mayRepeat; i++ {
		if e := v.followers[i].Move(v.Domain, v.X, fewConditions); e != nil {
			return v.exchange(n, e)
		}
	}
	if v.Status == simplex.Unbounded {
		if c, found := v.spatialCandidate(); found && n.troubles < mostTroubles {
			n.troubles++
			v.divide(n, &c, math.Inf(-1))
		} else {
			v.park(n, tree.Distant)
		}
		return true
	}
	if !mayRepeat {
		v.settle(ctx, n)
		return true
	}
	if v.Domain.Harden(v.X, v.problem.Columns) {
		return false
	}
	if v.isWholeOnlyByTolerance() {
		v.branchInTrouble(n)
		return true
	}
	for _, f := range v.followers {
		if isDone, isRefuted := v.challenge(ctx, n, f); isRefuted {
			return isDone
		}
	}
	if x := slices.Clone(v.X); v.problem.IsFaithful(x) && v.improves(v.problem.GoalAt(x)) {
		if len(v.problem.Pairs) > 0 && len(v.followers) == 0 && v.guessedAt != v.spent.nodes && v.spent.nodes+v.effort.nodes > 1 {
			v.guess(ctx, x, math.Inf(-1)) // a better point nearby would spare making this one exact
			return false
		}
		if v.offer(ctx, x) {
			v.Add(v.problem.Tangents(v.best.Point)...)
			return false
		}
	} else if v.shouldGuess() {
		v.guess(ctx, x, math.Inf(-1))
		return false
	}
	if v.close(n.cell) {
		return true
	} else if v.touchExactly(n) {
		return false
	}
	v.settle(ctx, n)
	return true
}

// settle closes a leaf, or else splits it as best it can.
func (v *visit) settle(ctx context.Context, n *node) {
	if v.close(n.cell) {
		return
	}
	if ctx.Err() != nil {
		v.postpone(n)
	} else if c, found := v.spatialCandidate(); found {
		v.divide(n, &c, v.Value())
	} else {
		v.branchInTrouble(n)
	}
}

// isWholeOnlyByTolerance reports whether rounding the integers, however little, breaks a row.
func (v *visit) isWholeOnlyByTolerance() bool {
	x, isMoved := slices.Clone(v.X), false
	for _, variable := range v.problem.Integers {
		x[variable] = math.Round(x[variable])
		isMoved = isMoved || (x[variable] != v.X[variable] && v.Domain.Lo(variable) < v.Domain.Hi(variable))
	}
	return isMoved && !v.problem.Admits(x) && v.problem.Admits(v.X)
}

// touchExactly replaces a leaf's cuts by the tangents at the exact least point of its face, once.
// Tangents from floating point always fall a little short of a bound that has no tolerance.
func (v *visit) touchExactly(n *node) bool {
	if n.isTouched || v.problem.Simplified.Degree() < 2 || !v.isWorthPolishing() || v.problem.GoalAt(v.X) > v.Value()+1e-6*(1+math.Abs(v.Value())) {
		return false
	}
	task := v.problem.Task(v.X)
	task.Objective = v.problem.Simplified
	point, _ := task.Point()
	n.isTouched = true
	v.Truncate(0)
	v.Add(v.problem.Tangents(point)...)
	return true
}

// spatialCandidate splits the range of a factor of the product that is most wrong.
func (v *visit) spatialCandidate() (c candidate, found bool) {
	const narrowest, margin = 1e-9, 0.2
	d, worst := v.Domain, 0.0
	for i := range v.problem.Products {
		p := &v.problem.Products[i]
		wrong := cut.Error(p, v.X)
		if wrong <= cut.Fine || (p.IsSquare() && v.X[p.Variable] < p.At(v.X)) {
			continue
		}
		for _, factor := range [2]int{p.Left, p.Right} {
			lo, hi, x := d.Lo(factor), d.Hi(factor), v.X[factor]
			score := wrong * (1 + math.Abs(p.At(v.X))) * v.breadth(factor)
			if hi-lo <= narrowest*(1+math.Abs(x)) || score <= worst {
				continue
			}
			at := min(max(x, lo+margin*(hi-lo)), hi-margin*(hi-lo))
			if math.IsInf(hi-lo, 0) {
				at = min(max(x, lo+1+math.Abs(lo)), hi-1-math.Abs(hi))
				if math.IsNaN(at) {
					at = math.Round(min(max(x, lo+1), hi-1))
				}
			}
			c, found, worst = v.rangeCandidate(factor, at, at), true, score
			if d.IsWhole(factor) {
				at = min(math.Floor(at), hi-1)
				c = v.rangeCandidate(factor, at, at+1)
			}
		}
	}
	return c, found
}

// breadth returns how much of its range at the root a variable has left. An integer counts for more, as splitting it ends.
func (v *visit) breadth(variable int) float64 {
	d, whole := v.Domain, v.problem.Box.Interval(variable).Width()
	switch width := d.Hi(variable) - d.Lo(variable); {
	case d.IsWhole(variable):
		return 100
	case math.IsInf(width, 0):
		return 0.01
	case math.IsInf(whole, 0):
		return width / (1 + math.Abs(d.Hi(variable)) + math.Abs(d.Lo(variable)))
	default:
		return width / whole
	}
}

// mostTroubles limits the splits along one path that are made only in the hope of easier arithmetic.
const mostTroubles = 12

// branchInTrouble splits a node that neither closes nor has a violated candidate, on whatever is nearest to being one.
func (v *visit) branchInTrouble(n *node) {
	d := v.Domain
	var best candidate
	worst := -1.0
	for i := range v.problem.Pairs {
		p := &v.problem.Pairs[i]
		if a, b := math.Abs(p.Gaps[0].At(v.X)), math.Abs(p.Gaps[1].At(v.X)); !d.IsDecided(p) && a*b > worst {
			best, worst = v.pairCandidate(i), a*b
		}
	}
	for _, variable := range v.problem.Integers {
		x := v.X[variable]
		if distance := math.Abs(x - math.Round(x)); d.Lo(variable) < d.Hi(variable) && distance > worst && math.Abs(x) < 1<<50 {
			at := min(max(math.Floor(x), d.Lo(variable)), d.Hi(variable)-1)
			best, worst = v.rangeCandidate(variable, at, at+1), distance
		}
	}
	if worst < 0 || n.troubles >= mostTroubles {
		v.park(n, tree.Imprecise)
		return
	}
	n.troubles++
	best.decisions[0].distance, best.decisions[1].distance = 0, 0
	v.divide(n, &best, n.estimate)
}
