package simplex

import "math"

// computeRow sets rho and row for the basic variable in place p. The entries
// of the basic variables are known beforehand, so they measure rowError.
func (lp *LP) computeRow(p int32) {
	lp.rho.clear()
	lp.factors.leaving(p, &lp.rho)
	sums, states := lp.sums.value, lp.state
	row, worst := resized(lp.row, len(sums)), 0.0
	count := 0
	take := func(j int32) {
		x := sums[j]
		sums[j] = 0
		if vanishes(x) {
			return
		}
		if s := states[j]; s == basic {
			worst = larger(worst, math.Abs(x))
		} else if s != fixed {
			row[count] = item{j, x}
			count++
		}
	}
	if lp.a.full || lp.a.crowds(lp.rho.index) {
		lp.a.addRows(sums, 1, &lp.rho)
		sums[lp.head[p]]--
		for j := range int32(len(sums)) {
			take(j)
		}
	} else {
		for _, i := range lp.rho.index {
			lp.sums.addList(lp.rho.value[i], lp.a.rows.at(i))
		}
		lp.sums.add(lp.head[p], -1)
		for _, j := range lp.sums.index {
			take(j)
		}
		lp.sums.index = lp.sums.index[:0]
	}
	lp.row, lp.rowError = row[:count], worst
}

// computeColumn sets column to that of variable q in the tableau.
func (lp *LP) computeColumn(q int32) {
	lp.a.column(&lp.column, q)
	lp.factors.entering(&lp.column)
}

// agree reports whether the two computations of a pivot bear each other out.
// Fresh factors cannot be bettered, so with them only noise is refused.
func (lp *LP) agree(byRow, byColumn float64) bool {
	limit := pivotMismatch
	if lp.updates == 0 {
		limit = 1e-3
	}
	return math.Abs(byRow-byColumn) < limit*math.Abs(byColumn)
}

// updateDuals brings the reduced cost of q to zero, as it enters in place p.
func (lp *LP) updateDuals(p, q int32, pivot float64) {
	d := lp.d
	step := d[q] / pivot
	if step != 0 {
		for _, it := range lp.row {
			d[it.index] -= step * it.value
		}
	}
	d[q], d[lp.head[p]] = 0, -step
}
