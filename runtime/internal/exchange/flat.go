package exchange

import (
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/interval"
	"github.com/blv-lang/blv/runtime/internal/scaled"
	"github.com/blv-lang/blv/runtime/internal/system"
)

// wellVariables returns the follower's variables in which f is more than quadratic, and so may have several wells.
func (b *Bilevel) wellVariables() []int {
	return slices.DeleteFunc(slices.Clone(b.Followers), func(v int) bool {
		return b.Lower.Objective.DegreeIn(func(w int) bool { return w == v }) <= 2
	})
}

// nearTies returns the replies, along each axis through y, at which f turns or the set ends, and f may be
// lower. Expanding f exactly around y shows gains that are far too small for the lower check.
func (b *Bilevel) nearTies(point system.Point) (ties []system.Point) {
	const rounding = 1e-12
	for _, v := range b.Followers {
		change := scaled.Round(changeAlong(b.Lower.Objective, point, v))
		if change.Degree() < 2 || (change.Degree() == 2 && change[0].Coefficient > 0) {
			continue // convex, so with one well
		}
		steps := b.stepsToEdges(point, v)
		for _, step := range change.Turns(b.replyBox[v].Add(interval.Point(-point[v].Float()))) {
			if math.Abs(step) < math.MaxFloat64 {
				steps = append(steps, poly.FromFloat(step))
			}
		}
		for _, step := range steps {
			if at := []float64{step.Float()}; change.At(at) <= rounding*change.SizeAt(at) {
				tie := slices.Clone(point)
				tie[v] = point[v].Add(step)
				ties = append(ties, tie)
			}
		}
	}
	return ties
}

// changeAlong returns how p changes from the point with a step in v, which is variable 0 of the result.
func changeAlong(p poly.Poly, point system.Point, v int) poly.Poly {
	p = p.Filter(func(m poly.Monomial) bool { return m.Exponent(v) > 0 })
	images := map[int]poly.Poly{}
	for _, w := range p.Variables() {
		images[w] = poly.Const(point[w])
	}
	images[v] = images[v].Add(poly.Var(0))
	return p.Substitute(images).Filter(func(m poly.Monomial) bool { return m.Degree() > 0 })
}

// stepsToEdges returns the steps in v to the zero of each linear constraint, and across each quadratic one.
func (b *Bilevel) stepsToEdges(point system.Point, v int) (steps []poly.Rat) {
	for _, c := range b.Lower.Constraints {
		switch change := changeAlong(c.Poly, point, v); change.Degree() {
		case 1:
			steps = append(steps, point.Value(c.Poly).Quo(change.Terms()[0].Coefficient).Neg())
		case 2:
			steps = append(steps, change.Coefficient(poly.Power(0, 1)).Quo(change.Terms()[0].Coefficient).Neg())
		}
	}
	return steps
}

// leverage returns how many units a stationary reply moves for one of the leader's
// variable v. It is large where f is flat, as when two wells have just parted.
func (b *Bilevel) leverage(v int, point system.Point) (most float64) {
	const stationary = 1e-4
	if b.IsFollower(v) {
		return 0
	}
	for _, w := range b.wellVariables() {
		slope, unit := b.Lower.Objective.Derivative(w), b.units()[w]
		push := math.Abs(point.Value(slope.Derivative(v)).Float())
		if push > 0 && math.Abs(point.Value(slope).Float())*unit <= stationary*b.domain.Size(b.Lower.Objective, []int{w}) {
			most = max(most, push*b.units()[v]/math.Abs(point.Value(slope.Derivative(w)).Float()*unit))
		}
	}
	return most
}
