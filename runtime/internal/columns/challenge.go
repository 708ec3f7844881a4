package columns

import (
	"context"
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/internal/columns/domain"
	"github.com/blv-lang/blv/runtime/internal/columns/form"
	"github.com/blv-lang/blv/runtime/internal/columns/guess"
	"github.com/blv-lang/blv/runtime/internal/columns/rival"
	"github.com/blv-lang/blv/runtime/internal/infer"
	"github.com/blv-lang/blv/runtime/internal/tree"
)

// mostReplyNodes limits the search for a best reply. Beyond it, the check of a point must find the rival.
const mostReplyNodes = 1 << 20

// fewConditions is how many splits a move may need, if it is to be taken without a look at anything else.
const fewConditions = 2

// challenge looks for a better reply of a follower that chooses integers, at a leaf. If there is one, it cuts the solution off.
func (v *visit) challenge(ctx context.Context, n *node, f *rival.Follower) (isDone, isRefuted bool) {
	defer v.charge(f, f.Iterations())
	value, _ := f.Value.At(v.problem.Corrected(v.X))
	better := f.Better(ctx, v.X, value, mostReplyNodes)
	if better == nil {
		return false, false
	}
	if v.offerReply(ctx, better) && v.close(n.cell) {
		return true, true
	}
	return v.refute(ctx, n, f, better), true
}

// refute cuts off the solution, at which a follower has a better reply. It reports whether that ends the node.
func (v *visit) refute(ctx context.Context, n *node, f *rival.Follower, better []float64) (isDone bool) {
	if row := f.Interdiction(v.X, better); row != nil {
		v.addToPool(row)
		return false
	}
	best, fewest := f.Fixed(better), math.MaxInt
	if best != nil {
		fewest = best.Open(v.Domain, v.X)
	}
	if move := f.Move(v.Domain, v.X, min(fewest-1, len(f.Slacks))); move != nil {
		best = move
	}
	// The cut may be there already, with only wrong products hiding the gain.
	if reached := better[f.Value.Slack]; best == nil || v.X[f.Value.Slack] <= reached+1e-9*(1+math.Abs(reached)) {
		v.settle(ctx, n)
		return true
	}
	return v.exchange(n, best)
}

// offerReply offers a point at which a follower has been given its best reply, and reports whether it is the new best.
func (v *visit) offerReply(ctx context.Context, x []float64) bool {
	return len(v.followers) == 1 && v.problem.Admits(x) && v.improves(v.problem.GoalAt(x)) && v.offer(ctx, x)
}

// isNewDecision reports whether the variables that a follower depends on are whole, and not as when this was last true.
func (v *visit) isNewDecision(f *rival.Follower) bool {
	var values []float64
	for _, other := range f.Others {
		value := math.Round(v.X[other])
		if values = append(values, value); math.Abs(v.X[other]-value) > guess.Wholeness {
			return false
		}
	}
	isNew := !slices.Equal(values, v.decided)
	v.decided = values
	return isNew
}

// challengeFraction is challenge for a solution that is not whole. It acts only where that is likely to pay.
func (v *visit) challengeFraction(ctx context.Context, n *node, f *rival.Follower, round int) (isDone, isRefuted bool) {
	defer v.charge(f, f.Iterations())
	if f.Interdicted() && v.isNewDecision(f) {
		if best := f.Better(ctx, v.X, math.Inf(1), mostReplyNodes); best != nil && v.offerReply(ctx, best) && v.close(n.cell) {
			return true, true
		} else if best != nil && best[f.Value.Slack] < v.X[f.Value.Slack]-1e-6*(1+math.Abs(best[f.Value.Slack])) {
			return v.refute(ctx, n, f, best), true
		}
	}
	if f.Interdicted() {
		const rootRounds, replyNodes = 100, 100
		rounds := 3
		if v.effort.nodes+v.spent.nodes == 1 {
			rounds = rootRounds
		}
		if round >= rounds {
			return false, false
		}
		row := f.Interdiction(v.X, f.Weighed(ctx, v.X, replyNodes))
		if row != nil {
			v.addToPool(row)
		}
		return false, row != nil
	}
	if e := f.Move(v.Domain, v.X, fewConditions); e != nil {
		return v.exchange(n, e), true
	}
	return false, false
}

// charge counts the work that a follower has done since it had done so much.
func (v *visit) charge(f *rival.Follower, before int) { v.spent.iterations += f.Iterations() - before }

func (v *visit) addToPool(row *form.Row) {
	v.pool = append(v.pool, row)
	v.Add(row)
}

// exchange splits off the parts of a node where a rival reply is infeasible, and adds its cut to the rest. It reports whether that ends the node.
func (v *visit) exchange(n *node, e *rival.Exchange) (isDone bool) {
	facts := make([]*infer.Fact, len(e.Conditions))
	start, parent := v.Snapshot(), v.Value()
	for i, c := range e.Conditions {
		if facts[i] = c.Implied(v.Domain); facts[i] != nil {
			continue
		}
		v.describe(n, "split on where a rival reply is feasible")
		var outside *tree.Cell[*node]
		outside, n.cell = n.cell.Split(c.Poly.Neg())
		if n.isPiece = v.isRecording(); n.isPiece {
			outside.Decision, n.cell.Decision = "the rival reply breaks a constraint", "the rival reply meets it"
		}
		v.stack = append(v.stack, &node{isPiece: n.isPiece, cell: outside, chain: v.Domain.Chain(), start: start, decision: v.decisionOf(outside.Case().Hypothesis()), estimate: parent})
		if facts[i] = n.cell.Case().Hypothesis(); !v.narrow(n, facts[i]) {
			return true
		}
	}
	cut := e.Cut(facts)
	if variable, _ := cut.Bound(); variable != exact.None {
		return !v.narrow(n, cut)
	}
	switch {
	case cut.IsFalse():
		n.cell.Raise(cut)
		v.loaded = start
	case cut == nil || cut.Poly().Degree() == 0:
		v.park(n, tree.Imprecise)
	default:
		v.Add(form.RowOf(cut))
		return false
	}
	return true
}

// narrow adds a proved bound to a node, and reports whether the node is still open.
func (v *visit) narrow(n *node, bound *infer.Fact) bool {
	n.chain, n.decision = v.Domain.Chain(), v.decisionOf(bound)
	n.decision.apply(v.Domain)
	return v.propagate(n, domain.Brisk)
}

// decisionOf returns the decision that imposes a proved bound.
func (v *visit) decisionOf(bound *infer.Fact) decision {
	variable, isLower := bound.Bound()
	if v.Domain.IsWhole(variable) {
		bound = v.problem.Theory.Round(form.Unit(bound))
	}
	side := form.Upper(variable)
	if isLower {
		side = form.Lower(variable)
	}
	return decision{Branch: form.Branch{Side: side, Limit: side.Sign() * bound.End().Float()}, proof: func() *infer.Fact { return bound }}
}
