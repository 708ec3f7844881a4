package follower

import (
	"context"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/certificate"
	"github.com/blv-lang/blv/runtime/internal/domain"
	"github.com/blv-lang/blv/runtime/internal/infer"
	"github.com/blv-lang/blv/runtime/internal/statement"
	"github.com/blv-lang/blv/runtime/internal/tree"
)

// sides returns the signs by which a constraint's polynomial must be nonnegative.
func sides(c statement.Constraint) []int {
	if c.Equality {
		return []int{1, -1}
	}
	return []int{1}
}

// forAll seeks the worst case of each constraint of a body.
func (c *check) forAll(ctx context.Context, k int) {
	// A tight constraint on a continuum may never be resolved, and a point further inside will be.
	const patience = 2000
	for j, body := range c.Statement.ForAlls[k].Body {
		for _, side := range sides(body) {
			worst := c.Statement.Worst(k, body.Poly.Scale(poly.Int(int64(side))), c.point)
			tolerance := statement.FeasibilityTolerance / 2 * min(1, domain.Of(worst).Variation(worst.Objective, domain.Every))
			level := zeroLevel(worst)
			settings := c.nested(level, tolerance)
			enough := settings.Enough
			settings.Enough = func(state tree.State) bool { return enough(state) || state.Visits > patience }
			result := c.search(ctx, infer.New(worst, c.Options), settings)
			switch {
			case result.Best != level:
				c.holds = false
				c.rivals = append(c.rivals, Rival{Follower: -1, ForAll: k, Point: moved(nil, c.point, worst, result.Best.Point), Gain: -result.Best.Value.Float()})
			case reaches(result.Proof, poly.FromFloat(-tolerance)):
				c.best.Exact = c.best.Exact && reaches(result.Proof, poly.Rat{})
				c.keep(certificate.Nested{Proof: certificate.Proof{Fact: result.Proof, Origin: worst.Origin}, Kind: certificate.ForAll, Index: k, Body: j, Side: side})
			default:
				c.holds = false
			}
		}
	}
}

// zeroLevel stands for a point of value 0, so that a search seeks negative ones. Its Point is only a place to start.
func zeroLevel(s *statement.Statement) *tree.Incumbent {
	return &tree.Incumbent{Point: make(statement.Point, len(s.Variables))}
}
