package exchange

import (
	"context"
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/machine"
	"github.com/blv-lang/blv/runtime/internal/system"
)

// curve gives each variable as a polynomial in one parameter, which is variable 0.
type curve map[int]poly.Poly

// trend returns the sign of p along the curve, from some parameter on.
func (c curve) trend(p poly.Poly) int {
	if along := p.Substitute(c); !along.IsZero() {
		return along.Terms()[0].Coefficient.Sign()
	}
	return 0
}

// escapes looks for exact evidence that the problem is unbounded, given a
// feasible point far out: a polynomial curve that ends up feasible, on which y
// is a best reply and the objective falls without limit.
func (b *Bilevel) escapes(ctx context.Context, point system.Point) bool {
	const far = 100 // units
	values := point.Floats()
	isFar := func(v int) bool { return !b.domain.Box[v].Bounded() && math.Abs(values[v]) > far*b.units()[v] }
	if !slices.ContainsFunc(b.Admissible().Variables, isFar) {
		return false
	}
	activity := b.activityAt(slices.Clone(values), touching)
	leaf := b.Leaf(activity)
	face, err := b.domain.Reducer.Reduce(withTightRows(leaf, point), b.domain.Box)
	if err != nil {
		return false
	}
	for _, c := range b.curves(face, values, isFar) {
		objective := leaf.Objective.Substitute(c)
		holds := func(row system.Row) bool {
			sign := c.trend(row.Poly)
			return row.HoldsFor(sign) || (sign == 0 && !row.Slope)
		}
		if objective.Degree() == 0 || c.trend(leaf.Objective) >= 0 || !all(b.Admissible().Rows, holds) {
			continue
		}
		if (b.isConvex() && all(leaf.Rows, holds) && b.isKKT(c)) || b.replyIsSteady(ctx, c) {
			return true
		}
	}
	return false
}

func all[T any](items []T, holds func(T) bool) bool {
	return !slices.ContainsFunc(items, func(item T) bool { return !holds(item) })
}

// withTightRows makes an equality of each inequality that is tight at the point.
func withTightRows(s system.System, point system.Point) system.System {
	const tight = 1e-9
	s.Rows = slices.Clone(s.Rows)
	for i, row := range s.Rows {
		size := sizeOf(row.Poly, func(v int) poly.Rat { return point[v] })
		if row.Poly.Degree() > 0 && point.Value(row.Poly).Float() <= tight*size {
			s.Rows[i].Relation = system.Zero
		}
	}
	return s
}

// curves guesses rays through the point, along all its far variables or along one,
// and bends each to meet the equalities that define a variable outright.
func (b *Bilevel) curves(face *system.Reduced, values []float64, isFar func(v int) bool) []curve {
	moving := slices.DeleteFunc(slices.Clone(face.Variables), func(v int) bool { return !isFar(v) })
	choices := [][]int{moving}
	for _, v := range face.Variables {
		if !b.domain.Box[v].Bounded() {
			choices = append(choices, []int{v})
		}
	}
	var curves []curve
	for _, choice := range choices {
		c, longest := curve{}, math.SmallestNonzeroFloat32
		for _, v := range choice {
			longest = max(longest, math.Abs(values[v]))
		}
		for _, v := range face.Variables {
			c[v] = poly.Const(poly.Simplest(values[v], 1e-9*b.units()[v]))
			if rate := values[v] / longest; slices.Contains(choice, v) {
				c[v] = poly.Var(0).Scale(poly.Simplest(rate, 1e-2*math.Abs(rate)))
			}
		}
		c.bend(face.Rows)
		for v, image := range face.Images {
			c[v] = image.Substitute(c)
		}
		curves = append(curves, c)
	}
	return curves
}

func (c curve) bend(rows []system.Row) {
	for _, row := range rows {
		if row.Relation != system.Zero || c.trend(row.Poly) == 0 {
			continue
		}
		for _, v := range slices.Backward(row.Poly.Variables()) {
			if slope := row.Poly.Derivative(v); slope.Degree() == 0 {
				c[v] = c[v].Sub(row.Poly.Substitute(c).Scale(slope.Constant().Inv()))
				break
			}
		}
	}
}

// isKKT reports whether the kept multipliers leave f a positive weight along the curve.
func (b *Bilevel) isKKT(c curve) bool {
	return all(b.LeadingMultipliers(), func(leading poly.Poly) bool { return c.trend(leading) > 0 })
}

// isConvex reports whether the follower's problem is a convex quadratic one for every x.
func (b *Bilevel) isConvex() bool {
	convex := b.isConvexQuadratic(b.Lower.Objective)
	for _, c := range b.Lower.Constraints {
		convex = convex && b.isConvexQuadratic(c.Poly.Neg()) && (!c.Equality || b.isConvexQuadratic(c.Poly))
	}
	return convex
}

// isConvexQuadratic decides, by exact elimination, whether p's Hessian in y is constant and semidefinite.
func (b *Bilevel) isConvexQuadratic(p poly.Poly) bool {
	var hessian [][]poly.Rat
	for _, slope := range machine.Gradient(p, b.Followers) {
		row := machine.Constants(machine.Gradient(slope, b.Followers))
		if row == nil {
			return false
		}
		hessian = append(hessian, row)
	}
	for i, row := range hessian {
		if row[i].Sign() <= 0 {
			if !all(row[i:], func(entry poly.Rat) bool { return entry.Sign() == 0 }) {
				return false
			}
			continue
		}
		for _, later := range hessian[i+1:] {
			subtract(later, row, later[i].Quo(row[i]))
		}
	}
	return true
}

// replyIsSteady reports whether the follower's set, seen from y, is the same
// all along the curve, and y is a best reply in it.
func (b *Bilevel) replyIsSteady(ctx context.Context, c curve) bool {
	parameter := len(b.Names)
	shifted := map[int]poly.Poly{}
	for v := range b.Variables {
		shifted[v] = c[v].Substitute(map[int]poly.Poly{0: poly.Var(parameter)})
		if b.IsFollower(v) {
			shifted[v] = shifted[v].Add(poly.Var(v))
		} else if b.Variables[v].Role == bytecode.Dual {
			return false // a price needs its KKT conditions
		}
	}
	f := b.Lower.Objective.Substitute(shifted)
	f = f.Filter(func(m poly.Monomial) bool { return m.Exponent(parameter) < m.Degree() })
	// With f = Σ sᵏ·fₖ(y), a reply that is best for each fₖ is best for every s ≥ 0.
	steady := system.System{Variables: b.Followers}
	for _, constraint := range b.Lower.Constraints {
		if constraint.Poly = constraint.Poly.Substitute(shifted); !constraint.Poly.Derivative(parameter).IsZero() {
			return false
		}
		steady.Rows = append(steady.Rows, machine.RowOf(constraint))
	}
	for power := range f.Degree() + 1 {
		part := f.Filter(func(m poly.Monomial) bool { return m.Exponent(parameter) == power })
		steady.Objective = part.Substitute(map[int]poly.Poly{parameter: poly.Const(poly.Int(1))})
		if !b.improve(ctx, steady, make(system.Point, len(b.Names))).accepted {
			return false
		}
	}
	return true
}
