package cut

import (
	"context"
	"math"

	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/columns/domain"
	"github.com/blv-lang/blv/runtime/internal/columns/form"
	"github.com/blv-lang/blv/runtime/internal/columns/relax"
	"github.com/blv-lang/blv/runtime/internal/infer"
	"github.com/blv-lang/blv/runtime/internal/simplex"
)

// Disjunction is a row that should hold in both branches of a choice. It has no proof yet.
type Disjunction struct {
	Row    *form.Row
	choice *form.Choice
}

// Disjunctions proposes, for the choices that a solved relaxation's optimum violates, Balas's intersection cuts.
// They come from the branches' rows of the tableau, and need no bounds on the variables.
func Disjunctions(r *relax.Relaxation, choices []form.Choice) (proposals []Disjunction) {
	for i := range choices {
		if entries := intersection(r, &choices[i]); entries != nil {
			row, first := &form.Row{Entries: entries, Slack: exact.None, Fact: domain.Unproved}, choices[i].Branches[0]
			value, _ := row.At(r.X)
			row.Constant = -value - (first.Limit - first.Side.At(r.X))
			proposals = append(proposals, Disjunction{row, &choices[i]})
		}
	}
	return proposals
}

// Prove returns the rows that can be proved within a case, with the constants that minimizing
// them in each branch gives. The relaxation must be at the optimum that they were proposed for.
func Prove(ctx context.Context, r *relax.Relaxation, in *infer.Case, proposals []Disjunction) (rows []*form.Row) {
	r.LP.Save()
	for i := 0; i < len(proposals) && ctx.Err() == nil; i++ {
		f := leastOf(ctx, r, proposals[i].Row.Entries, proposals[i].choice, in)
		r.SetCosts(r.Domain.Form.Goal.Entries)
		r.Restore(simplex.Optimal)
		if f != nil && f.Poly().Degree() == 1 {
			rows = append(rows, form.RowOf(f))
		}
	}
	return Violated(rows, r.X, len(rows))
}

// intersection returns the cut's coefficients, or nil if there is no good one.
func intersection(r *relax.Relaxation, choice *form.Choice) []simplex.Entry {
	var rates [2][]float64
	var distances [2]float64
	for k, b := range choice.Branches {
		if rates[k], distances[k] = r.Rates(b.Side), b.Limit-b.Side.At(r.X); rates[k] == nil {
			return nil
		}
	}
	// Short weights keep a short tableau's cut exact, which a column with no bound needs.
	fraction, exponent := math.Frexp(distances[0] / distances[1])
	ratio := math.Ldexp(math.Round(fraction*256), exponent-8)
	weights := rates[0]
	for j := range weights {
		a, b := rates[0][j], ratio*rates[1][j]
		if a == 0 && b == 0 {
			continue
		}
		direction, isFree := r.Direction(j)
		if isFree {
			return nil
		}
		weights[j] = direction * max(direction*a, direction*b)
	}
	return tidied(r.InColumns(weights), len(r.Variables()))
}

// tidied drops what is left of a cancellation, and refuses a row that would be dense or badly scaled.
func tidied(entries []simplex.Entry, columns int) []simplex.Entry {
	const noise, spread = 1e-11, 1e-6
	largest := 0.0
	for _, e := range entries {
		largest = max(largest, math.Abs(e.Value))
	}
	kept := entries[:0]
	for _, e := range entries {
		if size := math.Abs(e.Value); size > spread*largest {
			kept = append(kept, e)
		} else if size > noise*largest {
			return nil
		}
	}
	if len(kept) == 0 || len(kept) > 30+columns/20 {
		return nil
	}
	return kept
}

// leastOf proves a lower bound on a linear form in both branches of a choice.
func leastOf(ctx context.Context, r *relax.Relaxation, costs []simplex.Entry, choice *form.Choice, in *infer.Case) *infer.Fact {
	d, terms := r.Domain, make([]poly.Term, len(costs))
	for i, c := range costs {
		terms[i] = poly.Term{Coefficient: poly.Simplest(c.Value, 1e-12*math.Abs(c.Value)), Monomial: poly.Power(c.Column, 1)}
		costs[i].Value = terms[i].Coefficient.Float()
	}
	claim, chain := relax.Claim{Target: poly.FromTerms(terms), Costs: costs}, d.Chain()
	hypotheses := choice.Sides(d.Form.Theory, in)
	defer d.Move(chain)
	r.SetCosts(costs)
	var facts [2]*infer.Fact
	for k, b := range choice.Branches {
		d.Move(chain)
		d.Impose(b.Side, b.Limit, func() *infer.Fact { return choice.Prove(k, hypotheses()[k]) })
		switch r.Solve(ctx, simplex.Limits{Cutoff: math.Inf(1), Iterations: 50}) {
		case simplex.Optimal:
			claim.Need = poly.FromFloat(r.Value() - 1e-7*(1+math.Abs(r.Value())))
			facts[k] = r.Prove(claim, r.LP.Duals())
		case simplex.Infeasible:
			facts[k] = r.Refute()
		}
		if facts[k] == nil {
			return nil
		}
		r.Restore(simplex.Optimal)
	}
	return d.Form.Theory.Join(hypotheses()[0].Case(), facts[0], facts[1])
}
