package follower

import (
	"context"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/certificate"
	"github.com/blv-lang/blv/runtime/internal/statement"
)

// anyReplyServes shows that the only follower has a best reply all along the path, as the
// replies that are no worse than the path's form a compact set, and that the leader can live with any of those.
func (e *escape) anyReplyServes(ctx context.Context) bool {
	s := e.Statement
	if len(s.Followers) != 1 || len(s.ForAlls) > 0 {
		return false
	}
	blocks := e.blocks()
	near := func(p poly.Poly) (free []int) {
		for _, block := range blocks {
			if p.DegreeIn(among(block)) > 0 {
				free = append(free, block...)
			}
		}
		return slices.Sorted(slices.Values(free))
	}
	if free := near(s.Objective); free != nil {
		rate, power := growth(e.Path, e.Of(s.Objective))
		margin := powerOfTime(power).Scale(rate.Mul(poly.Frac(-15, 16)))
		if !e.showsOfReplies(ctx, free, s.OnCurve(margin).Sub(e.excess(s.Objective)), certificate.Nested{Kind: certificate.Costs, Margin: margin}) {
			return false
		}
	}
	for j, c := range s.Constraints {
		for _, side := range sides(c) {
			if free := near(c.Poly); c.Owner == statement.Leader && free != nil &&
				!e.showsOfReplies(ctx, free, c.Poly.Scale(poly.Int(int64(side))), certificate.Nested{Kind: certificate.Admits, Index: j, Side: side}) {
				return false
			}
		}
	}
	return !slices.ContainsFunc(blocks, func(block []int) bool { return !e.isCompact(ctx, block) })
}

func among(variables []int) func(int) bool {
	return func(v int) bool { return slices.Contains(variables, v) }
}

func powerOfTime(power int) poly.Poly {
	return poly.Var(statement.Time).Add(poly.Const(poly.Int(1))).Pow(power)
}

// blocks returns the follower's variables in sets that share no constraint and no term of its objective.
func (e *escape) blocks() [][]int {
	s := e.Statement
	f, joined := s.Followers[0], exact.NewSets(len(s.Variables))
	for _, j := range f.Constraints {
		joined.JoinTerms(s.Constraints[j].Poly.Terms(), s.OwnedBy(0))
	}
	for i := range f.Objective.Terms() {
		joined.JoinTerms(f.Objective.Terms()[i:i+1], s.OwnedBy(0))
	}
	var blocks [][]int
	for _, v := range f.Variables {
		i := slices.IndexFunc(blocks, func(block []int) bool { return joined.Root(block[0]) == joined.Root(v) })
		if i < 0 {
			i, blocks = len(blocks), append(blocks, nil)
		}
		blocks[i] = append(blocks[i], v)
	}
	return blocks
}

func (e *escape) isCompact(ctx context.Context, block []int) bool {
	const room = 1 << 20
	constraints, _ := e.noWorse(block)
	var radius, squares poly.Poly
	for i, reach := range e.reaches(block, constraints) {
		rate, power := growth(e.Path, e.Curve[block[i]])
		radius = poly.Sum(radius, reach.scale().Pow(2), powerOfTime(2*max(power, 0)).Scale(rate.Pow(2)))
		squares = squares.Add(poly.Var(block[i]).Pow(2))
	}
	radius = radius.Scale(poly.Int(room))
	return e.showsOfReplies(ctx, block, e.Statement.OnCurve(radius).Sub(squares), certificate.Nested{Kind: certificate.Compact, Radius: radius})
}

// noWorse returns the constraints on the replies of a block that are no worse than the path's, and their numbers.
func (e *escape) noWorse(block []int) (constraints []statement.Constraint, numbers []int) {
	cost := e.Statement.Followers[0].Objective.Filter(func(m poly.Monomial) bool { return exact.Mentions(m, among(block)) })
	constraints, numbers = e.constraintsOn(0, block)
	return slices.Insert(constraints, 0, statement.Constraint{Name: "no worse", Poly: e.excess(cost).Neg()}), slices.Insert(numbers, 0, statement.NoWorse)
}

// showsOfReplies proves that a polynomial is not negative at those replies. It looks from afar,
// where the problem is on a box and near to its limit, and failing that along the path.
func (e *escape) showsOfReplies(ctx context.Context, block []int, p poly.Poly, proof certificate.Nested) bool {
	s := e.Statement
	constraints, numbers := e.noWorse(block)
	afar := proof
	for i, reach := range e.reaches(block, constraints) {
		if s.Variables[block[i]].Integer {
			reach = extent{}
		}
		afar.Scales = append(afar.Scales, reach.scale())
	}
	problem := s.Afar(e.Path, block, afar.Scales, p, constraints)
	if copy(problem.Origin.Constraints, numbers); e.shows(ctx, problem, nil, afar) {
		return true
	}
	if e.stuck {
		return false
	}
	problem = s.Along(e.Path, block, p, constraints)
	copy(problem.Origin.Constraints, numbers)
	return e.shows(ctx, problem, nil, proof)
}
