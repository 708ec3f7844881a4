package separate

import (
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/contact"
	"github.com/blv-lang/blv/runtime/internal/domain"
	"github.com/blv-lang/blv/runtime/internal/follower"
	"github.com/blv-lang/blv/runtime/internal/infer"
	"github.com/blv-lang/blv/runtime/internal/scaled"
)

const sensitive = "sensitivity"

// sensitive lets the rival move as a local minimizer does, to first order. Its cut
// errs by the fourth power of the leader's move, where a constant's errs by the square.
func (s *source) sensitive(rival follower.Rival) (parts []extension) {
	// In a high degree, a dense move makes a dense cut, and every relaxation with it dear.
	const mostVariables, mostInHighDegree = 60, 3
	var own []int
	var active [][]contact.Contact
	var rows []poly.Poly
	point, lagrangian := rival.Point.Floats(), s.objective
	for _, g := range s.groups {
		if own = append(own, g.Variables...); len(own) > mostVariables {
			return nil
		}
		contacts := g.active(point)
		active = append(active, contacts)
		for _, p := range g.pivots(contacts) {
			c := g.Constraints[contacts[p.contact].Index].Poly
			rows, lagrangian = append(rows, c), lagrangian.Sub(c.Scale(shortened(contacts[p.contact].Multiplier)))
		}
	}
	if len(rows) >= len(own) {
		return nil
	}
	gradient := exact.Gradient(lagrangian, domain.Every)
	for _, v := range slices.Backward(own) {
		rows = slices.Insert(rows, 0, gradient[v])
	}
	moves := s.moves(rows, own, point)
	if moves == nil || (s.objective.Degree() > 2 && len(poly.Sum(slices.Collect(maps.Values(moves))...).Variables()) > mostInHighDegree) {
		return nil
	}
	for i, g := range s.groups {
		z := g.shortened(rival)
		start := g.constants(z)
		for _, v := range g.Variables {
			start[v] = start[v].Add(moves[v])
		}
		e := g.follow(active[i], start, z, rival.Gain)
		e.kind, parts = sensitive, append(parts, e)
	}
	return parts
}

// moves differentiates the KKT equations, of which stationarity comes first, by the variables that are not the source's.
func (s *source) moves(equations []poly.Poly, own []int, point []float64) infer.Reply {
	const wildest, negligible = 1e4, 1e-7
	others := slices.DeleteFunc(poly.Sum(slices.Concat(equations, []poly.Poly{s.objective})...).Variables(), func(v int) bool {
		return slices.ContainsFunc(s.groups, func(g group) bool { return g.Has(v) || slices.Contains(g.integers, v) })
	})
	if len(others) == 0 {
		return nil
	}
	n := len(equations)
	system, forcing := mat.NewDense(n, n, nil), mat.NewDense(n, len(others), nil)
	for i, p := range equations {
		f, scale := scaled.NewFunction(p, domain.Every), 1/max(s.variation(p), math.SmallestNonzeroFloat32)
		if i < len(own) {
			scale = s.Units[own[i]] / s.size
		}
		for j, rate := range f.Gradient(point, own, s.Units) {
			if system.Set(i, j, scale*rate); i >= len(own) {
				system.Set(j, i, scale*rate)
			}
		}
		for j, rate := range f.Gradient(point, others, s.Units) {
			forcing.Set(i, j, -scale*rate)
		}
	}
	var rates mat.Dense
	if err := rates.Solve(system, forcing); err != nil {
		return nil
	}
	if size := mat.Norm(rates.Slice(0, len(own), 0, len(others)), math.Inf(1)); !(size > negligible && size < wildest) {
		return nil
	}
	moves := infer.Reply{}
	for i, v := range own {
		var terms []poly.Poly
		for j, w := range others {
			ratio := s.Units[v] / s.Units[w]
			terms = append(terms, poly.Var(w).Sub(poly.Const(short(point[w], negligible*s.Units[w]))).Scale(short(rates.At(i, j)*ratio, negligible*ratio)))
		}
		moves[v] = poly.Sum(terms...)
	}
	return moves
}
