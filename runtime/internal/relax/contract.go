package relax

import (
	"context"
	"math"
	"slices"
	"sync"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/infer"
	"github.com/blv-lang/blv/runtime/internal/scaled"
)

// end is one side of a variable's range that a relaxation may move.
type end struct {
	axis, sign int // sign is 1 for the lower, -1 for the upper, and 0 for both of a range that a symmetry keeps centred
	mean       []float64
	fact       *infer.Fact
}

// Contract bounds each variable by the relaxation, and returns facts for the system. It gives up if the first
// few gain nothing. It takes two ends at a time, so that the result is the same whether or not they run side by side.
func (m *Moment) Contract(ctx context.Context, sideBySide bool) (facts []*infer.Fact) {
	const near, patience = 0.1, 6 // in a range of width 2; solves
	view, beside := m.View, *m
	beside.View, beside.Solves = view.Fork(), 0
	defer func() { m.Solves += beside.Solves }()
	var left []*end
	for axis := range view.Variables {
		if view.Involves(axis) && m.Respects(scaled.Affine(axis, 1, 0)) {
			left = append(left, &end{axis: axis, sign: 1}, &end{axis: axis, sign: -1})
		} else if view.Involves(axis) {
			left = append(left, &end{axis: axis})
		}
	}
	for len(left) > 0 && ctx.Err() == nil && (len(facts) > 0 || m.Solves+beside.Solves < patience+len(view.Box)/2) {
		pair := slices.Clone(left[:min(2, len(left))])
		var group sync.WaitGroup
		if left = left[len(pair):]; len(pair) == 2 && sideBySide {
			group.Go(func() { beside.move(ctx, pair[1]) })
		} else if len(pair) == 2 {
			beside.move(ctx, pair[1])
		}
		m.move(ctx, pair[0])
		group.Wait()
		for _, e := range pair {
			if e.fact.IsFalse() {
				return []*infer.Fact{e.fact}
			} else if e.fact != nil {
				facts = append(facts, e.fact)
			}
			// An end that some solution is near cannot move much.
			left = slices.DeleteFunc(left, func(other *end) bool {
				sign := float64(other.sign)
				return sign != 0 && sign*e.mean[other.axis] <= view.Box[other.axis].Scale(sign).Lo+near
			})
		}
	}
	return facts
}

func (m *Moment) move(ctx context.Context, e *end) {
	v, centre := m.View.Variables[e.axis], m.View.Axes[e.axis].Centre
	target := poly.Var(v).Scale(poly.Int(int64(e.sign)))
	if e.sign == 0 {
		target = poly.Var(v).Sub(poly.Const(poly.FromFloat(centre))).Pow(2).Neg()
	}
	solved := m.Minimize(ctx, infer.NewShape(target), math.Inf(1))
	value := float64(e.sign) * solved.Value()
	if e.sign == 0 {
		value = centre + math.Sqrt(max(0, -solved.Value()))
	}
	if e.mean = solved.Mean(); math.IsInf(solved.Value(), 1) || m.View.System.IsWorthProving(v, e.sign > 0, value) {
		e.fact = solved.Proof()
	}
}

// Ball bounds the distance from a point, in the view's coordinates, over the given axes: one solve for them all.
func (m *Moment) Ball(ctx context.Context, centre []float64, axes []int) *infer.Fact {
	var distances []poly.Poly
	for _, axis := range axes {
		frame := m.View.Axes[axis]
		at := frame.Centre
		if m.Respects(scaled.Affine(axis, 1, 0)) {
			at = frame.Value(math.Round(centre[axis]*0x1p24) / 0x1p24)
		}
		_, exponent := math.Frexp(frame.Radius)
		distances = append(distances, poly.Var(m.View.Variables[axis]).Sub(poly.Const(poly.FromFloat(at))).Scale(poly.FromFloat(math.Ldexp(1, -exponent))).Pow(2))
	}
	return m.Minimize(ctx, infer.NewShape(poly.Sum(distances...).Neg()), math.Inf(1)).Proof()
}
