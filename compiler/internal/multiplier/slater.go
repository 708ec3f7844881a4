package multiplier

import (
	"slices"

	"github.com/blv-lang/blv/compiler/internal/algebra"
	"github.com/blv-lang/blv/compiler/internal/work"
	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

const slaterWork = 8_000

// hasSlaterPoint proves a group regular by Slater's condition: its curved
// constraints are concave in y, and for every x some point meets them strictly
// and meets the affine ones. It tries their centres, and the ends and middle of y's ranges.
func (p *pass) hasSlaterPoint(g *bytecode.Group) bool {
	meter := work.New(p.ctx, slaterWork/p.crowding)
	var centres [][]algebra.Square
	for _, place := range p.curved(g) {
		c := p.follower.Constraints[g.Constraints[place]]
		squares, rest := algebra.CompleteSquares(meter, c.Poly, p.roles.IsFollower)
		if c.Equality || p.roles.Degree(rest) > 1 || slices.ContainsFunc(squares, p.isNotConcave) {
			return false
		}
		centres = append(centres, squares)
	}
	for _, squares := range append(centres, nil) {
		for _, share := range []poly.Rat{{}, poly.Frac(1, 2), poly.Int(1)} {
			if !meter.Spend(len(g.Variables)) {
				return false
			}
			if p.isStrictlyFeasible(meter, g, p.point(meter, g, share, squares)) {
				return true
			}
		}
	}
	return false
}

func (p *pass) isNotConcave(s algebra.Square) bool {
	return s.Weight.Sign() > 0 || p.roles.Degree(s.Form) > 1
}

// point returns y, as polynomials in x, where the squares vanish and the other variables lie a share of the way along their ranges.
func (p *pass) point(meter *work.Meter, g *bytecode.Group, share poly.Rat, squares []algebra.Square) map[int]poly.Poly {
	point := map[int]poly.Poly{}
	for _, y := range g.Variables {
		var value poly.Rat
		switch lo, hi := p.regions.Replies.Bounds(y); {
		case lo != nil && hi != nil:
			value = lo.Add(hi.Sub(*lo).Mul(share))
		case lo != nil:
			value = lo.Add(share)
		case hi != nil:
			value = hi.Sub(share)
		}
		point[y] = poly.Const(value)
	}
	for _, s := range slices.Backward(squares) {
		point[s.Variable] = meter.Substitute(poly.Var(s.Variable).Sub(s.Form), point)
	}
	return point
}

func (p *pass) isStrictlyFeasible(meter *work.Meter, g *bytecode.Group, point map[int]poly.Poly) bool {
	for _, j := range g.Constraints {
		c, want := p.follower.Constraints[j], bytecode.Nonnegative
		if p.roles.Degree(c.Poly) > 1 {
			want = bytecode.Positive
		}
		value := meter.Substitute(c.Poly, point)
		if _, proved := p.regions.Replies.Proves(meter, value, want); !proved || c.Equality && !value.IsZero() {
			return false
		}
	}
	return !meter.Spent()
}
