// Package simplex solves linear programs
//
//	minimize c·x  subject to  rowLo ≤ Ax ≤ rowHi,  lo ≤ x ≤ hi
//
// by the bounded simplex method, from the basis that the last solve left. It
// is the engine of a branch and bound, and only proposes: it works in floating
// point with tolerances, and its caller turns the duals into rigorous bounds.
//
// Each row i has a logical variable, numbered after the columns, which makes
// the constraints [A −I](x, s) = 0 and leaves bounds as the only other data.
// All work is done on a copy scaled by powers of two.
//
// The dual method does most of the work, with steepest-edge pricing and a
// bound-flipping ratio test. It perturbs the costs when it stalls. The primal
// method mends what removing the perturbation breaks, and follows a change of
// cost. Each ends in a check of values computed afresh. The basis is held as
// sparse LU factors with Forrest–Tomlin updates or, when it is small, as an
// explicit inverse, which vector instructions make faster.
//
// Nothing is random or timed, so equal calls give equal results.
package simplex

import (
	"math"
	"slices"
)

// An Entry is a coefficient of a row. Entries of the same column add up.
type Entry struct {
	Column int
	Value  float64
}

type bounds struct{ lo, hi float64 }

// An LP is a linear program with a basis. It is not safe for concurrent use.
// The slices that it returns are its own, and hold until the next Solve or
// Restore.
type LP struct {
	rows         [][]Entry // each is immutable, so clones share them
	costs        []float64
	columnBounds []bounds
	rowBounds    []bounds
	edition      int  // counts the changes of the matrix
	built        bool // the scaled matrix is that of this edition
	costsScaled  bool // scaledCosts is up to date
	newCosts     bool // the costs changed since the basis was found

	n, m        int // columns and rows that state and weight cover
	a           matrix
	scaledCosts []float64
	costScale   float64

	position
	workspace
	saved      *checkpoint
	iterations int
}

// New returns a program with no rows, whose columns are free and cost nothing.
func New(columns int) *LP {
	lp := &LP{costs: make([]float64, 0, columns), columnBounds: make([]bounds, 0, columns)}
	for range columns {
		lp.AddColumn()
	}
	return lp
}

// Rows returns the number of rows.
func (lp *LP) Rows() int { return len(lp.rows) }

// Columns returns the number of columns.
func (lp *LP) Columns() int { return len(lp.costs) }

// Row returns row i, which must not be changed, with its bounds.
func (lp *LP) Row(i int) (entries []Entry, lo, hi float64) {
	return lp.rows[i], lp.rowBounds[i].lo, lp.rowBounds[i].hi
}

// Column returns the cost and the bounds of column j.
func (lp *LP) Column(j int) (cost, lo, hi float64) {
	return lp.costs[j], lp.columnBounds[j].lo, lp.columnBounds[j].hi
}

// Iterations returns the number of iterations of all solves so far.
func (lp *LP) Iterations() int { return lp.iterations }

// AddColumn adds a free column that costs nothing, and returns its index.
func (lp *LP) AddColumn() int {
	lp.costs = append(lp.costs, 0)
	lp.columnBounds = append(lp.columnBounds, bounds{math.Inf(-1), math.Inf(1)})
	lp.matrixChanged()
	return len(lp.costs) - 1
}

// AddRow adds the basic row lo ≤ entries·x ≤ hi, and returns its index.
func (lp *LP) AddRow(entries []Entry, lo, hi float64) int {
	lp.rows = append(lp.rows, canonical(entries))
	lp.rowBounds = append(lp.rowBounds, bounds{lo, hi})
	lp.state = append(lp.state, basic)
	lp.weight = append(lp.weight, 1)
	lp.m++
	lp.matrixChanged()
	return lp.m - 1
}

// SetRow replaces the coefficients of row i. The next solve repairs the basis
// if that made it singular.
func (lp *LP) SetRow(i int, entries []Entry) {
	if slices.Equal(entries, lp.rows[i]) {
		return
	}
	if row := canonical(entries); !slices.Equal(row, lp.rows[i]) {
		lp.rows[i] = row
		lp.matrixChanged()
	}
}

// TruncateRows removes all rows but the first n.
func (lp *LP) TruncateRows(n int) {
	if n < lp.m {
		lp.RemoveRows(func(row int) bool { return row >= n })
	}
}

// RemoveRows removes the rows for which drop is true, and keeps the order of
// the others. It calls drop once for each row, in order, before any change.
func (lp *LP) RemoveRows(drop func(row int) bool) {
	kept := make([]int, 0, lp.m)
	for i := range lp.m {
		if !drop(i) {
			kept = append(kept, i)
		}
	}
	if len(kept) == lp.m {
		return
	}
	for to, from := range kept {
		lp.rows[to], lp.rowBounds[to] = lp.rows[from], lp.rowBounds[from]
		lp.state[lp.n+to], lp.weight[lp.n+to] = lp.state[lp.n+from], lp.weight[lp.n+from]
	}
	lp.m = len(kept)
	lp.rows, lp.rowBounds = lp.rows[:lp.m], lp.rowBounds[:lp.m]
	lp.state, lp.weight = lp.state[:lp.n+lp.m], lp.weight[:lp.n+lp.m]
	lp.matrixChanged()
}

// SetBounds sets the bounds of column j. Only ±Inf means no bound.
func (lp *LP) SetBounds(j int, lo, hi float64) { lp.columnBounds[j] = bounds{lo, hi} }

// SetRowBounds sets the bounds of row i.
func (lp *LP) SetRowBounds(i int, lo, hi float64) { lp.rowBounds[i] = bounds{lo, hi} }

// SetCost sets the cost of column j.
func (lp *LP) SetCost(j int, c float64) {
	if lp.costs[j] != c {
		lp.costs[j] = c
		lp.costsScaled, lp.dualsExact, lp.newCosts = false, false, true
	}
}

// Clone returns an independent copy, with the same basis and no checkpoint.
func (lp *LP) Clone() *LP {
	c := &LP{
		rows:         slices.Clone(lp.rows),
		costs:        slices.Clone(lp.costs),
		columnBounds: slices.Clone(lp.columnBounds),
		rowBounds:    slices.Clone(lp.rowBounds),
		newCosts:     lp.newCosts,
		n:            lp.n,
		m:            lp.m,
		iterations:   lp.iterations,
	}
	c.state, c.weight = slices.Clone(lp.state), slices.Clone(lp.weight)
	c.answer.copyFrom(&lp.answer)
	return c
}

func (lp *LP) matrixChanged() {
	lp.edition++
	lp.built, lp.costsScaled, lp.factored, lp.dualsExact = false, false, false, false
}

// align makes room in the basis for the columns added since it was last used.
func (lp *LP) align() {
	added := len(lp.costs) - lp.n
	if added == 0 {
		return
	}
	lp.state = slices.Insert(lp.state, lp.n, slices.Repeat([]state{atZero}, added)...)
	lp.weight = slices.Insert(lp.weight, lp.n, slices.Repeat([]float64{1}, added)...)
	lp.n += added
}

// canonical returns a copy of a row in order of column, without repeats or zeros.
func canonical(entries []Entry) []Entry {
	row := slices.Clone(entries)
	slices.SortStableFunc(row, func(a, b Entry) int { return a.Column - b.Column })
	merged := row[:0]
	for _, e := range row {
		if last := len(merged) - 1; last >= 0 && merged[last].Column == e.Column {
			merged[last].Value += e.Value
		} else {
			merged = append(merged, e)
		}
	}
	return slices.DeleteFunc(merged, func(e Entry) bool { return e.Value == 0 })
}
