package follower

import (
	"context"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/derive"
	"github.com/blv-lang/blv/runtime/internal/infer"
	"github.com/blv-lang/blv/runtime/internal/relax"
	"github.com/blv-lang/blv/runtime/internal/statement"
	"github.com/blv-lang/blv/runtime/internal/tree"
)

// settleByTangents is for a convex problem that has norms. An exact program is slow, so it first glances about for a rival.
func (r *reply) settleByTangents(ctx context.Context, t *infer.Theory, level *tree.Incumbent, tie, within float64) {
	const mostVisits = 6
	program, tangents := tangentsOf(t)
	if tangents == nil || !relax.IsConvex(r.part.Objective) {
		return
	}
	glance := r.nested(level, within)
	glance.Hint, glance.Enough = r.own.Floats(), func(state tree.State) bool { return state.Visits > mostVisits }
	if found := r.Solve(ctx, infer.New(r.part, r.Options), glance).Best; found != level {
		r.rival = found
		return
	}
	r.proof = r.byTangents(ctx, program, tangents, r.value.Sub(poly.FromFloat(tie)))
}

// tangent gives that of one convex constraint at a point.
type tangent func(at statement.Point) *infer.Fact

// byTangents bounds the objective over tangents at and beside the reply. It returns nil unless the bound reaches the goal.
func (r *reply) byTangents(ctx context.Context, program *relax.Program, tangents []tangent, goal poly.Rat) *infer.Fact {
	// A tangent this far from the reply loses less there than a tie, and still tilts by more than the reply's error.
	const beside, mostRounds = 0x1p-66, 12
	at := r.own
	for range mostRounds {
		for _, touch := range tangents {
			program.Add(touch(at))
		}
		answer := program.Minimize(ctx, r.part.Objective)
		if reaches(answer.Fact, goal) {
			return answer.Fact
		}
		direction, longest := make(statement.Point, len(at)), 0.0
		for v := range direction {
			if answer.Ray != nil {
				direction[v] = answer.Ray[v]
			} else if answer.Point != nil {
				direction[v] = answer.Point[v].Sub(r.own[v])
			}
			longest = max(longest, direction[v].Abs().Float())
		}
		if !(longest > beside && longest < 1/beside) {
			break
		}
		at = slices.Clone(r.own)
		for v := range at {
			at[v] = at[v].Add(poly.FromFloat(beside * direction[v].Float() / longest))
		}
	}
	return nil
}

// tangentsOf returns the program of a problem's linear constraints, and the tangents of its curved convex ones.
// There are none unless some constraint is a cone.
func tangentsOf(t *infer.Theory) (program *relax.Program, tangents []tangent) {
	const bits = 140
	constraints, hasCone := t.Statement().Constraints, false
	if !slices.ContainsFunc(constraints, func(c statement.Constraint) bool { return c.Poly.Degree() == 2 }) {
		return nil, nil
	}
	program = relax.NewProgram(t)
	for j, c := range constraints {
		row := t.Constraint(j)
		if c.Poly.Degree() < 2 {
			program.Add(row)
		} else if cone := derive.ConeOf(row); cone != nil {
			apex := poly.Var(cone.Apex)
			if i := slices.IndexFunc(constraints, func(c statement.Constraint) bool { return c.Poly.Equal(apex) }); i >= 0 {
				tangents, hasCone = append(tangents, func(at statement.Point) *infer.Fact { return cone.Tangent(t.Constraint(i), at.Value, bits) }), true
			}
		} else if squares, _, concave := exact.Squares(c.Poly.Neg()); concave {
			tangents = append(tangents, func(at statement.Point) *infer.Fact {
				terms := []infer.Term{infer.Product(row)}
				for _, square := range squares {
					terms = append(terms, derive.Squared(square.Weight, square.Base.Sub(poly.Const(at.Value(square.Base)))))
				}
				return t.Sum(terms...)
			})
		}
	}
	if !hasCone {
		return nil, nil
	}
	return program, tangents
}
