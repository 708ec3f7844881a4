package columns

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/internal/columns/domain"
	"github.com/blv-lang/blv/runtime/internal/columns/form"
	"github.com/blv-lang/blv/runtime/internal/columns/guess"
	"github.com/blv-lang/blv/runtime/internal/infer"
	"github.com/blv-lang/blv/runtime/internal/simplex"
	"github.com/blv-lang/blv/runtime/internal/tree"
)

// decision is the bound that sets a node apart from its parent. The zero value is none.
type decision struct {
	form.Branch
	proof domain.Proof
	// subject and which say where in the history it belongs, and distance is how far the parent's solution is from it.
	subject, which int
	distance       float64
}

func (d *decision) apply(to *domain.Domain) {
	if d.proof != nil {
		to.Impose(d.Side, d.Limit, d.proof)
	}
}

// candidate is a way to split a node in two.
type candidate struct {
	form.Choice
	decisions [2]decision
	gains     [2]float64
	score     float64
}

func (v *visit) candidateOf(choice form.Choice, subject int) candidate {
	c := candidate{Choice: choice}
	for k, b := range choice.Branches {
		c.decisions[k] = decision{Branch: b, subject: subject, which: k, distance: max(0, b.Limit-b.Side.At(v.X))}
	}
	return c
}

func (v *visit) pairCandidate(i int) candidate { return v.candidateOf(v.problem.Pairs[i].Choice(), i) }

func (v *visit) rangeCandidate(variable int, upTo, from float64) candidate {
	return v.candidateOf(form.RangeChoice(variable, upTo, from), len(v.problem.Pairs)+variable)
}

// candidates lists the pairs and integers that the relaxation's solution violates.
func (v *visit) candidates() []candidate {
	list := v.listed[:0]
	for i := range v.problem.Pairs {
		if p := &v.problem.Pairs[i]; p.Violation(v.X) > 0 && !v.Domain.IsDecided(p) {
			list = append(list, v.pairCandidate(i))
		}
	}
	for _, variable := range v.problem.Integers {
		x := v.X[variable]
		if floor := math.Floor(x); min(x-floor, floor+1-x) > guess.Wholeness && floor >= v.Domain.Lo(variable) && floor < v.Domain.Hi(variable) {
			list = append(list, v.rangeCandidate(variable, floor, floor+1))
		}
	}
	if len(v.problem.Integers) > 0 && (len(v.followers) == 0 || v.followers[0].Interdicted()) {
		list = v.decisionsFirst(list)
	}
	v.listed = list
	return list
}

// decisionsFirst keeps only the candidates on the leader's decisions, if there are any: those settle much else.
func (v *visit) decisionsFirst(list []candidate) []candidate {
	isOther := func(c candidate) bool {
		_, isDecision := slices.BinarySearch(v.problem.Decisions, c.Branches[0].Side.Variable())
		return !isDecision
	}
	if slices.ContainsFunc(list, func(c candidate) bool { return !isOther(c) }) {
		return slices.DeleteFunc(list, isOther)
	}
	return list
}

func (c *candidate) rate(floor float64) {
	c.score = (c.gains[0] + floor) * (c.gains[1] + floor)
}

// branch splits a node on the best candidate, trying those that the history knows too little of.
// It returns false if a trial has closed one side, so that the node goes on as the other.
func (v *visit) branch(ctx context.Context, n *node, candidates []candidate) (isDone bool) {
	// Many trials of few candidates gave the least time on linear, toll, market and tuning models alike.
	const reliable, lookahead = 64, 2
	value, status := v.Value(), v.Status
	floor := 0.0
	for i := range candidates {
		c := &candidates[i]
		c.gains = [2]float64{v.history.expect(&c.decisions[0]), v.history.expect(&c.decisions[1])}
		floor += (c.gains[0] + c.gains[1]) / float64(len(candidates))
	}
	floor = floor/2 + 1e-9
	for i := range candidates {
		candidates[i].rate(floor)
	}
	slices.SortStableFunc(candidates, func(a, b candidate) int { return cmp.Compare(b.score, a.score) })
	var best *candidate
	isSaved := false
	for i, idle := 0, 0; i < len(candidates) && idle < lookahead; i++ {
		c := &candidates[i]
		if status == simplex.Optimal && len(candidates) > 1 && v.history.samples(c.decisions[0].subject) < reliable && ctx.Err() == nil {
			if !isSaved {
				v.LP.Save()
				isSaved = true
			}
			if v.try(ctx, n, c, value) {
				return !v.propagate(n, domain.Brisk)
			}
			c.rate(floor)
		}
		if idle++; best == nil || c.score > best.score {
			best, idle = c, 0
		}
	}
	v.divide(n, best, value)
	return true
}

// try solves both sides of a candidate for their gains. If it can close one, it makes the node the other, and returns true.
func (v *visit) try(ctx context.Context, n *node, c *candidate, value float64) (isNarrowed bool) {
	const trialIterations = 20
	d := v.Domain
	chain := d.Chain()
	for _, k := range [2]int{1, 0} {
		// The side's cell is made only if there is something to prove.
		var cells [2]*tree.Cell[*node]
		trial := c.decisions[k]
		trial.proof = func() *infer.Fact { return c.decisions[k].proof() }
		trial.apply(d)
		isOpen := d.Propagate(domain.Brisk)
		if isOpen {
			v.run(ctx, simplex.Limits{Cutoff: v.cutoff, Iterations: trialIterations, Rough: true})
			c.gains[k] = v.observe(trial, value)
		}
		if !isOpen || v.isHopeless() {
			cells = v.split(n, c)
			if !isOpen {
				cells[k].Raise(d.Contradiction())
			}
			if isClosed := cells[k].IsEmpty() || (isOpen && v.close(cells[k])); !isClosed {
				v.stack = append(v.stack, &node{cell: cells[k], chain: chain, start: v.Snapshot(), decision: c.decisions[k], parent: value, estimate: value, isPiece: cells[k].Decision != ""})
			}
			n.cell, n.chain, n.decision, n.isPiece = cells[1-k], chain, c.decisions[1-k], cells[1-k].Decision != ""
			d.Move(chain)
			v.Restore(simplex.Optimal)
			n.decision.apply(d)
			return true
		}
		d.Move(chain)
		v.Restore(simplex.Optimal)
	}
	return false
}

// split divides a node's cell, and gives the candidate's decisions their proofs.
func (v *visit) split(n *node, c *candidate) (cells [2]*tree.Cell[*node]) {
	v.describe(n, "split")
	choice := c.Choice
	cells[1], cells[0] = n.cell.Split(choice.Poly())
	for k, cell := range cells {
		hypothesis := cell.Case().Hypothesis()
		c.decisions[k].proof = func() *infer.Fact { return choice.Prove(k, hypothesis) }
	}
	for k := 0; k < len(cells) && v.isRecording(); k++ {
		cells[k].Decision = v.name(&c.decisions[k])
	}
	return cells
}

// divide puts a node's two children on the stack, the more promising on top.
func (v *visit) divide(n *node, c *candidate, value float64) {
	if len(v.Cuts()) > 8 && v.Status == simplex.Optimal {
		v.DropSlackCuts()
	}
	cells := v.split(n, c)
	v.loaded = v.Snapshot()
	order := [2]int{0, 1}
	if c.gains[0] < c.gains[1] {
		order = [2]int{1, 0}
	}
	for _, k := range order {
		v.stack = append(v.stack, &node{
			cell: cells[k], chain: v.Domain.Chain(), start: v.loaded, decision: c.decisions[k],
			parent: value, estimate: value + c.gains[k], troubles: n.troubles, isPiece: cells[k].Decision != "",
		})
	}
}
