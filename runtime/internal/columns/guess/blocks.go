package guess

import (
	"context"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/internal/columns/domain"
	"github.com/blv-lang/blv/runtime/internal/columns/form"
	"github.com/blv-lang/blv/runtime/internal/columns/relax"
	"github.com/blv-lang/blv/runtime/internal/simplex"
)

// pivotBlocks puts the replies of large, strictly convex followers in x, by block principal pivoting: it solves the
// equations of an active set, and changes sides in every pair with a negative gap. A few factorizations
// then do what would take the simplex method a pivot for each variable. It may fail, and then leaves x as it was.
func (g Guesser) pivotBlocks(ctx context.Context, x []float64) bool {
	const large, rounds = 100, 20
	p, s := g.Problem, g.Problem.Theory.Statement()
	pairs := slices.DeleteFunc(slices.Clone(p.Pairs), func(pair form.Pair) bool { return s.Constraints[pair.Constraint].Equality })
	if !p.IsCurved || len(pairs) < large {
		return false
	}
	d := domain.New(domain.NewNetwork(&form.Form{Theory: p.Theory, Box: p.Box, Rows: p.Lower, Pairs: pairs}))
	r := relax.New(d)
	for _, v := range r.Variables() {
		if g.Domain.Lo(v) == g.Domain.Hi(v) && v < len(s.Variables) {
			d.Fix(v, g.Domain.Lo(v))
		}
	}
	decided, shut := d.Chain(), make([]int, len(pairs))
	isLoose := func(v int) bool { return v != exact.None && d.Lo(v) < d.Hi(v) }
	for range rounds {
		d.Move(decided)
		for i := range pairs {
			gap := &pairs[i].Gaps[shut[i]]
			d.Fix(gap.Side.Variable(), gap.Side.Sign()*gap.End)
		}
		r.LP.SetBasic(func(j int) bool { return isLoose(r.Variables()[j]) }, func(i int) bool { return isLoose(r.Rows[i].Slack) })
		if r.Solve(ctx, relax.Unlimited) != simplex.Optimal {
			return false
		}
		if !flipNegative(pairs, shut, r.X) {
			for _, v := range r.Variables() {
				x[v] = r.X[v]
			}
			p.Complete(x)
			return true
		}
	}
	return false
}

func flipNegative(pairs []form.Pair, shut []int, x []float64) (flipped bool) {
	for i := range pairs {
		if pairs[i].Gaps[1-shut[i]].At(x) < -1e-9 {
			shut[i], flipped = 1-shut[i], true
		}
	}
	return flipped
}
