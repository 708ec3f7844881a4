package columns

import (
	"context"

	"github.com/blv-lang/blv/runtime/internal/columns/domain"
	"github.com/blv-lang/blv/runtime/internal/columns/form"
	"github.com/blv-lang/blv/runtime/internal/columns/rival"
	"github.com/blv-lang/blv/runtime/internal/infer"
	"github.com/blv-lang/blv/runtime/internal/tree"
)

// challenge looks for a better reply of a follower that chooses integers. If there is one, it
// splits off the parts of the node where that is infeasible, and cuts the solution off the rest.
func (v *visit) challenge(ctx context.Context, n *node, f *rival.Follower) (isDone, isRefuted bool) {
	before := f.Iterations()
	value, _ := f.Value.At(v.problem.Corrected(v.X))
	better := f.Better(ctx, v.X, value)
	v.spent.iterations += f.Iterations() - before
	if better == nil {
		return false, false
	}
	if v.problem.Admits(better) && v.improves(v.problem.GoalAt(better)) && len(v.followers) == 1 && len(v.problem.Pairs) == 0 {
		v.offer(ctx, better)
	}
	q := f.Reply(better)
	if q == nil {
		return false, false
	}
	if f.IsKnown(v.X, better) { // the cut is there, and only wrong products hide the gain
		return false, false
	}
	conditions := f.Conditions(q)
	facts := make([]*infer.Fact, len(conditions))
	start, parent := v.Snapshot(), v.Value()
	for i, c := range conditions {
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
		facts[i] = n.cell.Case().Hypothesis()
		n.chain, n.decision = v.Domain.Chain(), v.decisionOf(facts[i])
		if n.decision.apply(v.Domain); !v.propagate(n, domain.Brisk) {
			return true, true
		}
	}
	cut := f.Cut(q, rival.Feasibility(conditions, facts)...)
	if bound := f.Bound(cut); bound != nil {
		n.chain, n.decision = v.Domain.Chain(), v.decisionOf(bound)
		n.decision.apply(v.Domain)
		return !v.propagate(n, domain.Brisk), true
	}
	if cut == nil {
		v.park(n, tree.Imprecise)
		return true, true
	}
	v.Add(form.RowOf(cut))
	return false, true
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
	return decision{side: side, limit: side.Sign() * bound.End().Float(), proof: func() *infer.Fact { return bound }}
}
