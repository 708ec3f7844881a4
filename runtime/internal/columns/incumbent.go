package columns

import (
	"context"
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/columns/guess"
	"github.com/blv-lang/blv/runtime/internal/columns/relax"
	"github.com/blv-lang/blv/runtime/internal/derive"
	"github.com/blv-lang/blv/runtime/internal/simplex"
	"github.com/blv-lang/blv/runtime/internal/statement"
	"github.com/blv-lang/blv/runtime/internal/tree"
)

// incumbent is the best point, and what it asks of a bound. Those are in units of the goal's slack.
type incumbent struct {
	best *tree.Incumbent
	// target is the objective that closes a node, and need the same for the slack.
	target, need poly.Rat
	// cutoff is the value of a relaxation from which on a proof is tried, and value the best point's.
	cutoff, value float64
}

// slack returns the value of the goal's slack at which the objective has this one.
func (v *visit) slack(objective poly.Rat) poly.Rat {
	goal := v.problem.Objective
	return objective.Sub(goal.Constant()).Quo(goal.Terms()[0].Coefficient)
}

// objective is the inverse of slack.
func (v *visit) objective(slack float64) float64 {
	goal := v.problem.Objective
	return goal.Terms()[0].Coefficient.Float()*slack + goal.Constant().Float()
}

func (v *visit) isGoalWhole() bool { return v.engine.network.IsWhole(v.problem.Goal.Slack) }

func (v *visit) setBest(best *tree.Incumbent) {
	v.incumbent = incumbent{best: best, cutoff: math.Inf(1), value: math.Inf(1)}
	if best == nil {
		return
	}
	settings := v.engine.settings
	v.target, v.value = settings.Target(best), v.slack(best.Value).Float()
	v.need, v.cutoff = v.slack(v.target), v.slack(settings.Cutoff(best)).Float()
	if v.isGoalWhole() {
		v.need = v.need.Neg().Floor().Neg().Sub(poly.Int(1)) // any more rounds up
		v.cutoff = min(v.cutoff, v.need.Float()+1e-5+1e-9*math.Abs(v.value))
	} else if v.target.Equal(best.Value) {
		v.cutoff -= 1e-9 * (1 + math.Abs(v.value))
	}
}

// isHopeless reports whether the last solve says that the node holds no better point.
func (v *visit) isHopeless() bool {
	return v.Status == simplex.Infeasible || v.Status == simplex.Cutoff || (v.Status == simplex.Optimal && v.Value() >= v.cutoff)
}

// close tries to prove, from the last solve, that a cell holds no better point.
func (v *visit) close(cell *tree.Cell[*node]) (isClosed bool) {
	switch {
	case v.Status == simplex.Infeasible:
		cell.Raise(v.Refute())
	case v.best != nil && (v.Status == simplex.Cutoff || v.Status == simplex.Optimal) && v.Value() >= min(v.cutoff, v.need.Float()):
		claim := relax.ClaimOn(v.problem.Goal, v.need)
		claim.Strict = v.isGoalWhole()
		v.raiseBy(cell, claim)
	}
	isClosed = cell.IsEmpty() || (v.best != nil && cell.Reaches(v.target))
	if isClosed && (cell.Decision != "" || (cell == v.current.cell && v.current.isPiece)) {
		if cell.Outcome = "its relaxation meets the best point"; cell.IsEmpty() {
			cell.Outcome = "its relaxation is infeasible"
		}
	}
	return isClosed
}

// raise gives a cell about the bound of its solved relaxation.
func (v *visit) raise(cell *tree.Cell[*node]) {
	value := v.Value() - 1e-6*(1+math.Abs(v.Value()))
	if v.objective(value) > cell.Bound() {
		claim := relax.ClaimOn(v.problem.Goal, poly.FromFloat(value))
		// This bound is only for the record, which is worth exact arithmetic once a search is long.
		const long = 1000
		claim.Cheap = cell.Bound() > math.Inf(-1) && v.effort.nodes < long
		v.raiseBy(cell, claim)
	}
}

func (v *visit) raiseBy(cell *tree.Cell[*node], claim relax.Claim) {
	f := v.Prove(claim, v.LP.Duals())
	if v.isGoalWhole() {
		f = v.problem.Theory.Round(f)
	}
	cell.Raise(derive.Multiple(v.problem.Objective.Terms()[0].Coefficient, f))
}

// assumeBetter narrows a node to the points that are better than the best, where propagation can use that.
func (v *visit) assumeBetter(n *node) {
	if v.best == nil || len(v.problem.Integers)+len(v.problem.Products) == 0 || v.Domain.Hi(v.problem.Goal.Slack) <= v.value {
		return
	}
	const short = 60
	cutoff := v.best.Value
	if cutoff.BitLen() > short {
		cutoff = v.engine.settings.Cutoff(v.best)
	}
	n.cell = n.cell.Below(cutoff)
	v.Domain.Know(n.cell.Case().Hypothesis(), false)
}

// improves reports whether a point of this value would be worth making exact.
func (v *visit) improves(value float64) bool {
	return v.best == nil || value < v.value-1e-10*(1+math.Abs(v.value))
}

// shouldGuess holds guessing to a share of the work, which shrinks while it fails.
func (v *visit) shouldGuess() bool {
	total := v.effort
	total.add(v.spent)
	share := 0.3 * float64(2*total.improvements+2) / float64(total.guesses+4)
	if v.best == nil {
		share = 0.4
	}
	return len(v.problem.Discrete) == 0 && v.Status == simplex.Optimal && v.guessedAt != v.spent.nodes && float64(total.guessing) < min(0.4, max(share, 0.03))*float64(total.iterations)
}

// guess looks for a point near x, and then puts the domain and the basis back. No point is below the floor.
func (v *visit) guess(ctx context.Context, x []float64, floor float64) {
	chain, start, before := v.Domain.Chain(), v.Snapshot(), v.LP.Iterations()
	found := guess.Guesser{Relaxation: v.Relaxation, Problem: v.problem, Root: v.root, Floor: floor}.Near(ctx, x)
	const overhead = 20
	v.spent.guesses, v.spent.guessing, v.guessedAt = v.spent.guesses+1, v.spent.guessing+v.LP.Iterations()-before+overhead, v.spent.nodes
	if found.X != nil && v.improves(found.Value) && v.offer(ctx, found.X) {
		v.spent.improvements++
	}
	v.Domain.Move(chain)
	v.SetCosts(v.problem.Goal.Entries)
	v.Load(start)
}

// offer makes a point exact and has it checked. It reports whether that gave a new best point.
func (v *visit) offer(ctx context.Context, x []float64) bool {
	task := v.problem.Task(x)
	if v.problem.Simplified.Degree() == 2 && v.isWorthPolishing() {
		task.Objective = v.problem.Simplified
		if point, isExact := task.Point(); isExact && v.isNear(point, x) && v.accept(ctx, point) {
			return true
		}
		task.Objective = poly.Poly{}
	}
	point, _ := task.Point()
	return v.accept(ctx, point)
}

// isWorthPolishing reports whether to solve exactly for the least of a quadratic objective on a face.
func (v *visit) isWorthPolishing() bool {
	const small = 40
	return v.problem.Theory.Statement().Nested || len(v.problem.Columns) <= small
}

// isNear reports whether a point is about as good as x.
func (v *visit) isNear(point statement.Point, x []float64) bool {
	value := v.problem.GoalAt(x)
	return v.slack(point.Value(v.problem.Simplified)).Float() <= value+1e-9*(1+math.Abs(value))
}

func (v *visit) accept(ctx context.Context, point statement.Point) bool {
	s := v.problem.Theory.Statement()
	own := slices.Clip(point[:len(s.Variables)])
	value := own.Value(s.Objective)
	if v.best != nil && value.Cmp(v.best.Value) >= 0 {
		return false
	}
	var accepted *tree.Incumbent
	if check := v.engine.check; check != nil {
		multipliers := make(map[int]poly.Rat, len(v.problem.Multipliers))
		for _, m := range v.problem.Multipliers {
			multipliers[m.Constraint] = point[m.Variable]
		}
		accepted = check.Check(ctx, own, multipliers).Accepted
	} else if s.Violation(own) == 0 {
		accepted = &tree.Incumbent{Point: own, Value: value, Exact: true}
	}
	const mostRefusals = 40
	if accepted == nil && ctx.Err() == nil {
		if v.spent.refusals++; v.effort.refusals+v.spent.refusals > mostRefusals*(1+v.effort.improvements) {
			v.givenUp = tree.Imprecise // the relaxation's points are not what it takes them for
		}
	}
	if accepted == nil || (v.best != nil && accepted.Value.Cmp(v.best.Value) >= 0) {
		return false
	}
	v.setBest(accepted)
	return true
}
