package simplex

import (
	"math"

	"github.com/blv-lang/blv/runtime/internal/dense"
)

// A matrix is [A −I], scaled. It depends on the coefficients alone.
type matrix struct {
	n, m          int
	rows, columns lists
	unit          []float64 // a variable is its scaled value times this
	perUnit       []float64 // 1/unit
	finite        bool

	// A small matrix with few zeros is also held in full, both ways.
	full                  bool
	fullRows, fullColumns dense.Matrix

	shift, sum, count []int32 // for scaling
	picked            []int32 // for dense.Combine
	factors           []float64
}

const (
	scalingPasses = 2
	// scalingRange is how many binary orders below its row's largest an entry
	// may count as being, so that a speck does not skew its row and column.
	scalingRange = 40
	// shiftLimit keeps scale factors, and data times them, in range.
	shiftLimit = 200
)

func (a *matrix) build(rows [][]Entry, n int) {
	a.n, a.m = n, len(rows)
	a.chooseScales(rows)
	size := a.m
	for _, row := range rows {
		size += len(row)
	}
	a.rows.reset(a.m)
	a.rows.items = resized(a.rows.items, size)[:0]
	a.finite = true
	for i, row := range rows {
		start := len(a.rows.items)
		for _, e := range row {
			v := e.Value * a.unit[e.Column] * a.perUnit[n+i]
			a.finite = a.finite && v-v == 0
			a.rows.items = append(a.rows.items, item{int32(e.Column), v})
		}
		a.rows.items = append(a.rows.items, item{int32(n + i), -1})
		a.rows.seal(int32(i), start)
	}
	a.columns.transpose(&a.rows, n+a.m)
	if a.full = a.small() && n*a.m >= 64 && 8*size > n*a.m; a.full {
		a.fill()
	}
}

// small reports whether an explicit inverse is faster than sparse factors.
func (a *matrix) small() bool {
	return a.m <= 48 || a.m <= 400 && a.m*a.m <= 24*len(a.rows.items)
}

func (a *matrix) fill() {
	a.fullRows = dense.Shape(a.m, a.n, zeroed(a.fullRows.Data, a.m*a.n))
	a.fullColumns = dense.Shape(a.n, a.m, zeroed(a.fullColumns.Data, a.m*a.n))
	for i := range a.m {
		row := a.rows.at(int32(i))
		for _, it := range row[:len(row)-1] {
			a.fullRows.Data[i*a.n+int(it.index)] = it.value
			a.fullColumns.Data[int(it.index)*a.m+i] = it.value
		}
	}
}

// chooseScales brings the geometric mean of each column's entries near 1, and
// then the largest entry of each row.
func (a *matrix) chooseScales(rows [][]Entry) {
	a.shift = zeroed(a.shift, a.n)
	for range scalingPasses {
		a.centreColumns(rows)
	}
	a.unit, a.perUnit = resized(a.unit, a.n+a.m), resized(a.perUnit, a.n+a.m)
	for j, shift := range a.shift {
		a.unit[j], a.perUnit[j] = power(shift), power(-shift)
	}
	for i, row := range rows {
		top := a.topExponent(row)
		a.unit[a.n+i], a.perUnit[a.n+i] = power(top), power(-top)
	}
}

// centreColumns is a step of least squares on the entries' exponents.
func (a *matrix) centreColumns(rows [][]Entry) {
	a.sum, a.count = zeroed(a.sum, a.n), zeroed(a.count, a.n)
	shift, sum, count := a.shift, a.sum, a.count
	for _, row := range rows {
		if len(row) < 2 {
			continue
		}
		floor, mean := a.topExponent(row)-scalingRange, int32(0)
		for _, e := range row {
			mean += max(floor, exponent(e.Value)+shift[e.Column])
		}
		mean /= int32(len(row))
		for _, e := range row {
			sum[e.Column] += max(floor, exponent(e.Value)+shift[e.Column]) - mean
			count[e.Column]++
		}
	}
	for j, c := range count {
		if c > 0 {
			shift[j] -= sum[j] / c
		}
	}
}

func (a *matrix) topExponent(row []Entry) int32 {
	if len(row) == 0 {
		return 0
	}
	top := int32(math.MinInt32)
	for _, e := range row {
		top = max(top, exponent(e.Value)+a.shift[e.Column])
	}
	return top
}

func exponent(x float64) int32 { return int32(math.Float64bits(x)>>52&0x7ff) - 1023 }

func power(e int32) float64 {
	return math.Float64frombits(uint64(1023+max(-shiftLimit, min(shiftLimit, e))) << 52)
}

// column sets v to the column of variable j.
func (a *matrix) column(v *vector, j int32) {
	v.clear()
	column := a.columns.at(j)
	value, index := v.value, v.index[:len(column)]
	for k, it := range column {
		value[it.index], index[k] = it.value, it.index
	}
	v.index = index
}

// subtractColumns subtracts from dst the columns of the variables, which
// ascend, times their x.
func (a *matrix) subtractColumns(dst []float64, variables []int32, x []float64) {
	a.picked, a.factors = a.picked[:0], a.factors[:0]
	for _, j := range variables {
		switch xj := x[j]; {
		case xj == 0:
		case a.full && int(j) < a.n:
			a.picked, a.factors = append(a.picked, j), append(a.factors, -xj)
		default:
			for _, it := range a.columns.at(j) {
				dst[it.index] -= xj * it.value
			}
		}
	}
	if len(a.picked) > 0 {
		dense.Combine(dst, 1, a.fullColumns, a.picked, a.factors)
	}
}

// crowds reports whether a sum of these rows may have few zeros.
func (a *matrix) crowds(rows []int32) bool {
	left := int32(a.n+a.m) / 4
	for _, i := range rows {
		if left -= a.rows.spans[i].end - a.rows.spans[i].start; left < 0 {
			return true
		}
	}
	return false
}

// addRows adds factor·yᵀ[A −I] to dst.
func (a *matrix) addRows(dst []float64, factor float64, y *vector) {
	if !a.full {
		for _, i := range y.index {
			yi := factor * y.value[i]
			for _, it := range a.rows.at(i) {
				dst[it.index] += yi * it.value
			}
		}
		return
	}
	a.factors = resized(a.factors, len(y.index))
	for k, i := range y.index {
		a.factors[k] = factor * y.value[i]
		dst[a.n+int(i)] -= a.factors[k]
	}
	if len(y.index) > 0 {
		dense.Combine(dst[:a.n], 1, a.fullRows, y.index, a.factors)
	}
}
