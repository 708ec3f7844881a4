package multiplier

import (
	"github.com/blv-lang/blv/compiler/internal/algebra"
	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// adjugate returns the article's general solution W = adj(H)·Gᵀ, d = det H, for
// H = GᵀG. Its d vanishes only where the active gradients are dependent, but has a high degree.
func (s *system) adjugate() ([]bytecode.Multiplier, bool) {
	n := len(s.constraints)
	if !s.meter.Spend(n * n * n * n) {
		return nil, false
	}
	h := matrix(n, func(j, l int) poly.Poly { return s.dot(s.gradients[j], s.gradients[l]) })
	for j, g := range s.constraints {
		h[j][j] = h[j][j].Add(s.meter.Mul(g, g))
	}
	var all []bytecode.Multiplier
	for j, cofactors := range s.adjugateOf(h) {
		row := make([]poly.Poly, len(s.objective))
		for l, g := range s.constraints {
			for i, slope := range s.gradients[l] {
				row[i] = row[i].Add(s.meter.Mul(cofactors[l], slope))
			}
			row = append(row, s.meter.Mul(cofactors[l], g))
		}
		m, ok := s.verified(j, row)
		if !ok {
			return nil, false
		}
		m.Sign, m.Why = bytecode.Nonnegative, "it is the determinant of a Gram matrix"
		all = append(all, m)
	}
	return all, true
}

// adjugateOf is the recurrence of Faddeev and LeVerrier for a symmetric matrix. It divides only by integers.
func (s *system) adjugateOf(h [][]poly.Poly) [][]poly.Poly {
	n := len(h)
	m := matrix(n, func(int, int) poly.Poly { return poly.Poly{} })
	for j := range m {
		m[j][j] = algebra.Int(1)
	}
	for k := 1; k < n; k++ {
		previous := m
		m = matrix(n, func(j, l int) poly.Poly { return s.dot(h[j], previous[l]).Neg() })
		var trace poly.Poly
		for j := range m {
			trace = trace.Add(m[j][j])
		}
		for j := range m {
			m[j][j] = m[j][j].Sub(trace.Scale(poly.Frac(1, int64(k))))
		}
	}
	return m
}

func matrix(n int, entry func(j, l int) poly.Poly) [][]poly.Poly {
	rows := make([][]poly.Poly, n)
	for j := range rows {
		for l := range n {
			rows[j] = append(rows[j], entry(j, l))
		}
	}
	return rows
}
