package face

import (
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/internal/dense"
	"github.com/blv-lang/blv/runtime/sdp/internal/sparse"
)

// Where a null space comes from a problem's structure its basis has simple
// fractions. So if every entry is within snapDistance of a multiple of
// 1/snapParts, each is taken for that.
const (
	snapParts    = 120
	snapDistance = 1e-5
)

// nullSpace returns a basis V, in columns, of the null space of a semidefinite
// matrix, which it overwrites, and whether V is in simple fractions. Pivots up to
// negligible count as zero. V is the identity but for the pivots' rows.
func nullSpace(m dense.Matrix, negligible float64) (v *sparse.Matrix, simple bool) {
	free := slices.Repeat([]bool{true}, m.Rows)
	eliminateRange(m, free, negligible)
	kept, place := sparse.Compact(free)
	basis := func(entry func(float64) float64) *sparse.Matrix {
		v := sparse.New(len(kept), m.Rows, m.Rows)
		for j := range m.Rows {
			if free[j] {
				v.Add(place[j], 1)
			}
			for col := 0; col < len(kept) && !free[j]; col++ {
				if x := entry(-m.Row(j)[kept[col]]); x != 0 {
					v.Add(int32(col), x)
				}
			}
			v.EndRow()
		}
		return v
	}
	v = basis(func(x float64) float64 { return x })
	if slices.ContainsFunc(v.Value, func(x float64) bool { return math.Abs(x-snap(x)) > snapDistance }) {
		return v, false
	}
	return basis(snap), true
}

func snap(x float64) float64 { return math.Round(x*snapParts) / snapParts }

// eliminateRange is Gauss–Jordan elimination, on the largest diagonal entry
// each time. It strikes the pivots' rows from free.
func eliminateRange(m dense.Matrix, free []bool, negligible float64) {
	for {
		p, largest := -1, negligible
		for j, ok := range free {
			if ok && m.Row(j)[j] > largest {
				p, largest = j, m.Row(j)[j]
			}
		}
		if p < 0 {
			return
		}
		free[p] = false
		dense.Scale(m.Row(p), 1/largest, m.Row(p))
		for j := range free {
			if factor := m.Row(j)[p]; j != p && factor != 0 {
				dense.Axpy(m.Row(j), -factor, m.Row(p))
			}
		}
	}
}
