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

// nearTies returns the replies, along each axis through y, at which f turns and may be lower.
// Expanding f exactly around y shows wells that are far too shallow for the lower check.
func (b *Bilevel) nearTies(point system.Point) (ties []system.Point) {
	const rounding = 1e-12
	for _, v := range b.wellVariables() {
		held := b.Lower.Objective.Filter(func(m poly.Monomial) bool { return m.Exponent(v) > 0 })
		images := map[int]poly.Poly{}
		for _, w := range held.Variables() {
			images[w] = poly.Const(point[w])
		}
		images[v] = images[v].Add(poly.Var(0))
		_, change := scaled.Round(held.Substitute(images)).SplitConstant()
		for _, step := range change.Turns(b.replyBox[v].Add(interval.Point(-point[v].Float()))) {
			if at := []float64{step}; change.At(at) <= rounding*change.SizeAt(at) && math.Abs(step) < math.MaxFloat64 {
				tie := slices.Clone(point)
				tie[v] = point[v].Add(poly.FromFloat(step))
				ties = append(ties, tie)
			}
		}
	}
	return ties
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
