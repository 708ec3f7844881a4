package presolve

import (
	"context"
	"slices"
	"sync"

	"github.com/blv-lang/blv/compiler/internal/algebra"
	"github.com/blv-lang/blv/compiler/internal/ranges"
	"github.com/blv-lang/blv/compiler/internal/work"
	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// factorWork is the budget for factoring, for each term.
const factorWork = 400

// RemoveFactors restates the lower constraints without their repeated factors,
// and without those that have no zero. The gradient of -h² ≥ 0 vanishes wherever
// it holds, so every point meets the optimality conditions; with h = 0, few do.
func RemoveFactors(ctx context.Context, p bytecode.Problem) bytecode.Problem {
	roles := algebra.Roles(p.Variables)
	if len(roles.Priced()) > 0 {
		return p
	}
	meter := work.Sized(ctx, 0, factorWork, algebra.Size(&p))
	box := sync.OnceValue(func() ranges.Box { return ranges.Around(ctx, unchanging(&p)) })
	simpler, changed := p, false
	simpler.Lower.Constraints = slices.Clone(p.Lower.Constraints)
	for j, c := range p.Lower.Constraints {
		if roles.Degree(c.Poly) < 2 {
			continue
		}
		unit, factors := meter.Factors(c.Poly)
		if len(factors) == 1 && factors[0].Power == 1 {
			continue
		}
		if restated := restate(c, unit, factors, box()); restated.Poly.Degree() < c.Poly.Degree() {
			simpler.Lower.Constraints[j], changed = restated, true
		}
	}
	if !changed {
		return p
	}
	simpler.Upper.Constraints = slices.Clone(p.Upper.Constraints)
	tidy(&simpler)
	return simpler
}

// unchanging returns the constraints that bind every reply, and that RemoveFactors leaves as they are.
func unchanging(p *bytecode.Problem) []bytecode.Constraint {
	roles := algebra.Roles(p.Variables)
	upTo := func(degree int, level bytecode.Level) []bytecode.Constraint {
		return slices.DeleteFunc(slices.Clone(level.Constraints), func(c bytecode.Constraint) bool { return roles.Degree(c.Poly) > degree })
	}
	return append(upTo(0, p.Upper), upTo(1, p.Lower)...)
}

// restate returns a constraint that holds at the same points of the box as c, which is unit·∏ factors.
func restate(c bytecode.Constraint, unit poly.Rat, factors []poly.Factor, box ranges.Box) bytecode.Constraint {
	odd, even := algebra.Int(int64(unit.Sign())), algebra.Int(1)
	for _, f := range factors {
		switch sign := box.Sign(f.Base); {
		case sign != 0:
			odd = odd.Scale(poly.Int(int64(sign)).Pow(f.Power))
		case f.Power%2 == 1 || c.Equality:
			odd = odd.Mul(f.Base)
		default:
			even = even.Mul(f.Base)
		}
	}
	switch {
	case odd.Degree() > 0 || even.Degree() == 0:
		c.Poly = odd.Mul(even).Mul(even)
	case odd.Constant().Sign() < 0:
		c.Poly, c.Equality = even, true
	default:
		c.Poly = odd // a square is never negative
	}
	return c
}
