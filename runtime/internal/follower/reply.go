package follower

import (
	"context"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/derive"
	"github.com/blv-lang/blv/runtime/internal/domain"
	"github.com/blv-lang/blv/runtime/internal/infer"
	"github.com/blv-lang/blv/runtime/internal/statement"
	"github.com/blv-lang/blv/runtime/internal/tree"
)

// The tolerances of a reply, as shares of how much the follower's objective varies.
const (
	// gainShare is the most that a reply may fall short by, where the leader cannot tell it from the best.
	gainShare = 1e-7
	// TieShare is the difference that counts as a tie between replies that are known to forty digits only.
	TieShare = 1e-36
)

// reply is the check of one independent part of a follower's problem.
type reply struct {
	*check
	follower int
	part     *statement.Statement
	parts    int
	own      statement.Point
	value    poly.Rat

	// The outcome is a rival, or a proof that the reply is best, or neither.
	rival   *tree.Incumbent
	proof   *infer.Fact
	caveats []string
}

func (c *check) newReply(k int, part *statement.Statement, parts int) *reply {
	r := &reply{check: c, follower: k, part: part, parts: parts}
	for _, v := range part.Origin.Variables {
		r.own = append(r.own, c.point[v])
	}
	r.value = r.own.Value(part.Objective)
	return r
}

func (r *reply) gain() poly.Rat {
	if bound, feasible := boundOf(r.proof); feasible && bound.Cmp(r.value) < 0 {
		return r.value.Sub(bound)
	}
	return poly.Rat{}
}

func (r *reply) settle(ctx context.Context) {
	const shortBits, patience = 100, 400
	t := infer.New(r.part, r.Options)
	if proof := r.byMultipliers(t); reaches(proof, r.value) {
		r.proof = proof
		return
	}
	variation := domain.Of(r.part).Variation(r.part.Objective, domain.Every)
	tie := 0.0
	if slices.ContainsFunc(r.own, func(v poly.Rat) bool { return v.BitLen() > shortBits }) {
		tie = TieShare * variation
	}
	level := &tree.Incumbent{Point: r.own, Value: r.value}
	settings, stakes := r.nested(level, tie), r.newStakes()
	within := min(r.Share*statement.ReplyTolerance/float64(2*r.parts), gainShare*variation)
	if r.settleByTangents(ctx, t, level, tie, within); r.proof != nil || r.rival != nil {
		return
	}
	settings.Hint, settings.Ties = r.own.Floats(), &tree.Ties{Within: within, Harmless: stakes.harmless, Assume: func() { stakes.tied.Store(true) }}
	enough, near, floor := settings.Enough, 0, r.value.Sub(poly.FromFloat(within))
	settings.Enough = func(state tree.State) bool {
		if state.Bound < floor.Float() {
			near = state.Visits
		}
		return enough(state) || state.Visits > 2*near+patience
	}
	switch result := r.search(ctx, t, settings); {
	case result.Best != level:
		r.rival = result.Best
	case reaches(result.Proof, floor) && ctx.Err() == nil:
		if r.proof = result.Proof; result.Ending != tree.Closed && result.Ending != tree.Settled {
			r.caveats = stakes.caveats()
		} else if stakes.tied.Load() {
			r.caveats = []string{assumedTie}
		}
	}
}

// byMultipliers bounds the objective by the least value of a convex quadratic Lagrangian.
func (r *reply) byMultipliers(t *infer.Theory) *infer.Fact {
	if r.multipliers == nil {
		return nil
	}
	var terms []infer.Term
	for i, j := range r.part.Origin.Constraints {
		if multiplier := r.multipliers[j]; multiplier.Sign() != 0 {
			terms = append(terms, infer.Scaled(multiplier, t.Constraint(i)))
		}
	}
	squares, _, convex := exact.Squares(t.Frame(nil).Residual(infer.NewShape(r.part.Objective), terms))
	if !convex {
		return nil
	}
	terms = append(terms, derive.Squares(squares)...)
	return t.Combine(r.part.Objective, nil, terms...)
}
