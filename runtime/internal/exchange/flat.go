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
	const rounding, furthest = 1e-12, 1e7 // of f's terms; in units
	for _, v := range b.Followers {
		exact := changeAlong(b.Lower.Objective, point, v)
		change := scaled.Round(exact)
		if change.Degree() < 2 || (change.Degree() == 2 && change[0].Coefficient > 0) {
			continue // convex, so with one well
		}
		for _, step := range append(b.stepsToEdges(point, v), crossings(exact.Derivative(0), 1)...) {
			if at := []float64{step.Float()}; math.Abs(at[0]) <= furthest*b.units()[v] && change.At(at) <= rounding*change.SizeAt(at) {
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

// stepsToEdges returns steps in v to where a constraint vanishes: exact ones if it can, and else to just either side.
func (b *Bilevel) stepsToEdges(point system.Point, v int) (steps []poly.Rat) {
	const beside = 1e-13
	for _, c := range b.Lower.Constraints {
		change := changeAlong(c.Poly, point, v)
		switch change.Degree() {
		case 0:
			continue
		case 1:
			steps = append(steps, point.Value(c.Poly).Quo(change.Terms()[0].Coefficient).Neg())
			continue
		case 2: // across, to the same value
			steps = append(steps, change.Coefficient(poly.Power(0, 1)).Quo(change.Terms()[0].Coefficient).Neg())
		}
		steps = append(steps, crossings(change.Add(poly.Const(point.Value(c.Poly))), 1-beside, 1+beside)...)
	}
	return steps
}

// crossings returns each point where p changes sign, times each factor.
func crossings(p poly.Poly, factors ...float64) (points []poly.Rat) {
	for _, t := range scaled.Round(p).Crossings(interval.All()) {
		for _, factor := range factors {
			if math.Abs(factor*t) < math.MaxFloat64 {
				points = append(points, poly.FromFloat(factor*t))
			}
		}
	}
	return points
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
