package simplex

import (
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/internal/dense"
)

// An inverse holds B⁻¹ in full, for a small basis.
type inverse struct {
	columns dense.Matrix // row i is column i of B⁻¹

	weights     []float64
	column, row vector
}

// inverseLife is the number of updates after which rounding errors are cleared.
const inverseLife = 100

// factor is Gauss–Jordan elimination with partial pivoting: it starts from the
// logicals' basis, and brings the other candidates in one at a time.
func (f *inverse) factor(a *matrix, candidates, head []int32) {
	m := a.m
	f.columns = dense.Shape(m, m, zeroed(f.columns.Data, m*m))
	f.column.reset(m)
	f.row.reset(m)
	for i := range head {
		f.columns.Data[i*m+i], head[i] = -1, -1
	}
	for len(candidates) > 0 && int(candidates[len(candidates)-1]) >= a.n {
		j := candidates[len(candidates)-1]
		head[int(j)-a.n], candidates = j, candidates[:len(candidates)-1]
	}
	for _, j := range candidates {
		a.column(&f.column, j)
		f.solve(&f.column)
		p, best := int32(-1), singularPivot
		for _, i := range f.column.index {
			if size := math.Abs(f.column.value[i]); head[i] < 0 && size > best {
				p, best = i, size
			}
		}
		if p >= 0 {
			head[p] = j
			f.row.clear()
			f.leaving(p, &f.row)
			f.update(p, &f.column, &f.row)
		}
	}
	for i, j := range head {
		if j < 0 {
			head[i] = int32(a.n + i)
		}
	}
}

func (f *inverse) solve(v *vector) {
	if !slices.IsSorted(v.index) {
		v.reindex()
	}
	f.weights = resized(f.weights, len(v.index))
	for k, i := range v.index {
		f.weights[k] = v.value[i]
	}
	clear(v.value)
	dense.Combine(v.value, 1, f.columns, v.index, f.weights)
	v.reindex()
}

func (f *inverse) solveTransposed(v *vector) {
	assign(&f.weights, v.value)
	for i := range v.value {
		v.value[i] = dense.Dot(f.weights, f.columns.Row(i))
	}
	v.reindex()
}

func (f *inverse) entering(v *vector) { f.solve(v) }

func (f *inverse) leaving(p int32, v *vector) {
	value, data, count := v.value, f.columns.Data[p:], 0
	index := v.index[:len(value)]
	for i := range value {
		if x := data[i*len(value)]; !vanishes(x) {
			value[i], index[count] = x, int32(i)
			count++
		}
	}
	v.index = index[:count]
}

func (f *inverse) update(p int32, column, row *vector) {
	perPivot := 1 / column.value[p]
	for _, i := range row.index {
		target, ratio := f.columns.Row(int(i)), row.value[i]*perPivot
		dense.Axpy(target, -ratio, column.value)
		target[p] = ratio
	}
}

func (f *inverse) worn(updates int) bool { return updates >= inverseLife }

func (f *inverse) copyTo(dst factors) factors {
	c := reuse[inverse](dst)
	assign(&c.columns.Data, f.columns.Data)
	c.columns = dense.Shape(f.columns.Rows, f.columns.Cols, c.columns.Data)
	return c
}
