package columns

import (
	"context"
	"math"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/columns/cut"
	"github.com/blv-lang/blv/runtime/internal/columns/domain"
	"github.com/blv-lang/blv/runtime/internal/columns/form"
	"github.com/blv-lang/blv/runtime/internal/columns/relax"
	"github.com/blv-lang/blv/runtime/internal/simplex"
)

// solveRoot finds first points and strengthens the relaxation. It reports whether the root is still open.
func (v *visit) solveRoot(ctx context.Context, n *node) bool {
	v.Domain.HardenProducts()
	v.root = v.Domain.Chain()
	v.Crash()
	if v.problem.Written != nil && v.closeAsWritten(ctx, n) {
		return false
	}
	v.Add(cut.Seeds(v.Domain, v.problem.Goal)...)
	if v.best != nil {
		v.Add(v.problem.Tangents(v.best.Point)...)
	}
	if hint := v.engine.settings.Hint; hint != nil && len(v.problem.Discrete) == 0 && v.engine.check != nil {
		x := make([]float64, len(v.X))
		copy(x, hint)
		v.guess(ctx, x, math.Inf(-1))
	}
	if len(v.problem.Identities) > 0 && len(v.problem.Products) > 0 && v.problem.Simplified.Degree() < 2 {
		// Strong duality may have made the goal linear, and that alone may be enough.
		if !v.solve(ctx, n) || !v.guessAtRoot(ctx, n) {
			return false
		}
	}
	v.pool = append(v.pool, v.problem.Identities...)
	v.Add(v.problem.Identities...)
	if !v.cutRoot(ctx, n) || !v.guessAtRoot(ctx, n) {
		return false
	}
	v.assumeBetter(n)
	if !v.propagate(n, domain.Thorough) {
		return false
	}
	if v.root = v.Domain.Chain(); v.problem.Theory.Statement().Nested {
		return true // its bound may have to be exact, and what follows rounds
	}
	if !v.probe(ctx, n) {
		return false
	}
	v.Domain.HardenProducts()
	v.root = v.Domain.Chain()
	return v.cutDisjunctions(ctx, n)
}

// closeAsWritten tries whether the highest prices are best, which McCormick's rows on the revenue alone would show.
func (v *visit) closeAsWritten(ctx context.Context, n *node) bool {
	written := v.problem.Written
	v.Add(cut.Seeds(v.Domain, written)...)
	v.SetCosts(written.Entries)
	defer v.SetCosts(v.problem.Goal.Entries)
	if v.run(ctx, relax.Unlimited) != simplex.Optimal {
		return false
	}
	floor := v.Value() + written.Constant
	v.raiseBy(n.cell, relax.ClaimOn(written, poly.FromFloat(floor-1e-9*(1+math.Abs(floor)))))
	if greedy := v.problem.Greedy(v.X); greedy != nil {
		v.guess(ctx, greedy, floor)
	}
	return v.best != nil && n.cell.Reaches(v.target)
}

// cutRoot adds rows while the bound rises.
func (v *visit) cutRoot(ctx context.Context, n *node) bool {
	const rounds, patience, negligible = 30, 3, 1e-3
	value := math.Inf(-1)
	for round, stalls := 0, 0; v.solve(ctx, n); round++ {
		if stalls++; v.Value() > value+1e-4*(1+math.Abs(v.Value())) {
			value, stalls = v.Value(), 0
		}
		rows := cut.Products(v.Domain, v.X, cut.Coarse, v.Slack(negligible))
		if len(rows) == 0 || round == rounds || stalls == patience {
			return true
		}
		v.Add(rows...)
	}
	return false
}

func (v *visit) guessAtRoot(ctx context.Context, n *node) bool {
	if v.Status == simplex.Optimal {
		v.raise(n.cell)
	}
	if len(v.problem.Discrete) > 0 || len(v.problem.Pairs)+len(v.problem.Integers) == 0 {
		return true
	}
	v.guess(ctx, v.X, v.Value())
	return v.solve(ctx, n)
}

// probe tries both sides of each pair and binary by propagation, and keeps what both imply.
func (v *visit) probe(ctx context.Context, n *node) bool {
	const passes, rounds = 150, 3
	d := v.Domain
	limit := d.Work + passes*d.Size() + 100_000
	for range rounds {
		before := d.Chain()
		for _, choice := range v.choices() {
			if d.Work > limit || ctx.Err() != nil {
				return true
			}
			n.chain, n.decision = d.Chain(), decision{}
			if n.cell.Raise(d.Probe(&choice, n.cell.Case())); n.cell.IsEmpty() || !v.propagate(n, domain.Brisk) {
				return false
			}
		}
		if d.Chain() == before {
			break
		}
	}
	return true
}

// choices lists the pairs and the binaries that are not yet decided.
func (v *visit) choices() (choices []form.Choice) {
	d := v.Domain
	for i := range v.problem.Pairs {
		if p := &v.problem.Pairs[i]; !d.IsDecided(p) {
			choices = append(choices, p.Choice())
		}
	}
	for _, variable := range v.problem.Integers {
		if d.Hi(variable)-d.Lo(variable) == 1 {
			choices = append(choices, form.RangeChoice(variable, d.Lo(variable), d.Hi(variable)))
		}
	}
	return choices
}

// cutDisjunctions adds rounds of cuts from the pairs and integers. It takes them back unless they close a fair part of the gap.
func (v *visit) cutDisjunctions(ctx context.Context, n *node) bool {
	const rounds, stall, fair = 20, 0.02, 0.15
	if !v.cutRoot(ctx, n) {
		return false
	}
	start, first := v.Snapshot(), v.Value()
	gap := min(v.cutoff-first, 1+math.Abs(first))
	for round := 0; round < rounds && v.Status == simplex.Optimal; round++ {
		wanted := stall * gap
		if round == 0 {
			wanted = fair * gap / 3
		}
		rows := v.disjunctiveRows(ctx, n, wanted)
		if len(rows) == 0 {
			break
		}
		v.DropSlackCuts()
		if v.Add(rows...); !v.cutRoot(ctx, n) {
			return false
		}
	}
	if !(v.Value()-first >= fair*gap) {
		v.Load(start)
		return true
	}
	v.DropSlackCuts()
	v.pool = append(v.pool, v.Cuts()...)
	return v.solve(ctx, n) && v.guessAtRoot(ctx, n)
}

// disjunctiveRows proves a round of cuts, if a trial shows that they would gain what is wanted.
func (v *visit) disjunctiveRows(ctx context.Context, n *node, wanted float64) []*form.Row {
	const most = 200
	var choices []form.Choice
	for _, c := range v.candidates() {
		choices = append(choices, c.Choice)
	}
	proposals := cut.Disjunctions(v.Relaxation, choices[:min(len(choices), most)])
	if len(proposals) == 0 {
		return nil
	}
	start, goal := v.Snapshot(), v.Value()+wanted
	for _, p := range proposals {
		v.Add(p.Row)
	}
	v.run(ctx, simplex.Limits{Cutoff: goal})
	pays := v.Value() >= goal
	if v.Load(start); v.run(ctx, relax.Unlimited) != simplex.Optimal || !pays {
		return nil
	}
	return cut.Prove(ctx, v.Relaxation, n.cell.Case(), proposals)
}
