package search

import (
	"context"
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/follower"
	"github.com/blv-lang/blv/runtime/internal/infer"
	"github.com/blv-lang/blv/runtime/internal/piece"
	"github.com/blv-lang/blv/runtime/internal/relax"
	"github.com/blv-lang/blv/runtime/internal/scaled"
	"github.com/blv-lang/blv/runtime/internal/statement"
	"github.com/blv-lang/blv/runtime/internal/tree"
)

// far is how many units out a value suggests that there is no limit.
const far = 100

// seekEscape looks for a curve that shows the problem unbounded: along the ray of a linear piece, through a new best point far out, or by powers.
func (v *visit) seekEscape(ctx context.Context) {
	if v.check == nil || v.escape != nil {
		return
	}
	var curves []statement.Curve
	if v.answer.Ray != nil && v.IsLeaf() {
		if start := relax.LinearPart(v.System).Minimize(ctx, poly.Poly{}).Point; start != nil {
			curves = append(curves, complete(v.System, rayFrom(v.System, start, v.answer.Ray)))
		}
	}
	if v.best != v.known {
		values := v.best.Point.Floats()
		isFar := func(w int) bool {
			return w < len(values) && !v.Domain.Box[w].Bounded() && math.Abs(values[w]) > far*v.Units[w]
		}
		if slices.ContainsFunc(v.horizon, func(l limit) bool { return isFar(l.variable) }) {
			if leaf, all := v.leaves.At(ctx, values); leaf.View != nil {
				curves = append(curves, v.guesses(face(leaf.View.System, v.best.Point), all, isFar)...)
			}
			curves = append(curves, v.guesses(piece.New(v.theory), values, isFar)...)
		}
	}
	for _, curve := range curves {
		if v.escape, _ = v.check.Escape(ctx, statement.Path{Curve: curve}, follower.Patient); v.escape != nil {
			return
		}
	}
	if v.isFar(v.best) && (v.visits == 1 || !v.isFar(v.known)) {
		v.guessPowers(ctx, leastEffort)
	}
}

// isFar reports whether a point has a variable with no range far out.
func (v *visit) isFar(best *tree.Incumbent) bool {
	return best != nil && slices.ContainsFunc(v.horizon, func(l limit) bool {
		return math.Abs(best.Point[l.variable].Float()) > far*v.Units[l.variable]
	})
}

// The work of guesses by powers, in visits' worth.
const leastEffort, mostEffort = 16, 1 << 12

// guessOnSchedule guesses by powers ever more rarely while the search has no bound or is far out, so that it takes a small share of its time.
func (v *visit) guessOnSchedule(ctx context.Context) {
	if v.visits >= leastEffort && v.visits&(v.visits-1) == 0 && (math.IsInf(v.cell.Bound(), -1) || v.isFar(v.best)) {
		v.guessPowers(ctx, min(v.visits, mostEffort))
	}
}

func (v *visit) guessPowers(ctx context.Context, effort int) {
	// What a visit and a step of a nested search count as, in evaluations of a term.
	const visitCost, nestedCost = 20_000, 80_000
	if v.check == nil || len(v.horizon) == 0 || len(v.theory.Statement().Variables) >= mostGuessed {
		return
	}
	var best []float64
	if v.best != nil {
		best = v.best.Point.Floats()
	}
	g := newTropical(v.theory.Statement(), v.root.Domain.Box, best)
	g.budget = effort * visitCost
	g.try = func() bool {
		g.budget -= visitCost
		if path, solved := g.path(); solved {
			escape, work := v.check.Escape(ctx, path, follower.Hasty)
			v.escape, g.budget = escape, g.budget-work*nestedCost
		}
		return v.escape != nil || ctx.Err() != nil
	}
	g.search()
}

func rayFrom(s *piece.System, start, ray []poly.Rat) map[int]poly.Poly {
	curve := map[int]poly.Poly{}
	for _, w := range s.Free() {
		curve[w] = poly.Var(0).Scale(ray[w]).Add(poly.Const(start[w]))
	}
	return curve
}

// complete gives the statement's variables along a curve of the free ones.
func complete(s *piece.System, free map[int]poly.Poly) statement.Curve {
	curve := make(statement.Curve, len(s.Theory.Statement().Variables))
	for w := range curve {
		if _, isFree := free[w]; isFree || s.Images[w] != nil {
			curve[w] = s.Image(w).Substitute(free)
		}
	}
	return curve
}

// face returns a system with an equality for each constraint that is tight at a point.
func face(s *piece.System, point statement.Point) *piece.System {
	const tight = 1e-9
	s = s.Clone()
	for _, c := range s.Theory.Statement().Constraints {
		if !c.Equality && point.Value(c.Poly).Float() <= tight*point.Size(c.Poly).Float() {
			_, atMost := s.Theory.Split(s.Case, c.Poly)
			s.Require(piece.Row{Fact: atMost})
		}
	}
	s.Reduce()
	return s
}

// guesses returns rays through a point, along all its far variables or along one,
// each bent to meet the equalities that define a variable outright.
func (v *visit) guesses(s *piece.System, values []float64, isFar func(v int) bool) (curves []statement.Curve) {
	free := s.Free()
	choices := [][]int{slices.DeleteFunc(slices.Clone(free), func(w int) bool { return !isFar(w) })}
	for _, l := range v.horizon {
		if slices.Contains(free, l.variable) && isFar(l.variable) {
			choices = append(choices, []int{l.variable})
		}
	}
	for _, choice := range choices {
		curve, longest := map[int]poly.Poly{}, math.SmallestNonzeroFloat32
		for _, w := range choice {
			longest = max(longest, math.Abs(values[w]))
		}
		for _, w := range free {
			curve[w] = poly.Const(poly.Simplest(values[w], 1e-9*v.Units[w]))
			if rate := values[w] / longest; slices.Contains(choice, w) {
				curve[w] = poly.Var(0).Scale(poly.Simplest(rate, 1e-2*math.Abs(rate)))
			}
		}
		bend(curve, s.Visible())
		curves = append(curves, complete(s, curve))
	}
	return curves
}

func bend(curve map[int]poly.Poly, rows []piece.Row) {
	for _, row := range rows {
		if row.Relation() != infer.Zero || row.Use != scaled.Required {
			continue
		}
		for _, w := range slices.Backward(row.Poly().Variables()) {
			if slope := row.Poly().Derivative(w); slope.Degree() == 0 {
				curve[w] = curve[w].Sub(row.Poly().Substitute(curve).Scale(slope.Constant().Inv()))
				break
			}
		}
	}
}
