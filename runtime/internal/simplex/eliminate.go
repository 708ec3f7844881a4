package simplex

import "math"

// An elimination is an LU factorization in progress. It writes the columns of
// L and the rows of U, whose entries name variables until the end.
type elimination struct {
	a    *matrix
	l, u *triangle
	head []int32 // −1 for a row with no pivot yet

	active      []bool  // by variable: a candidate with no pivot yet
	columnCount []int32 // by variable: entries in rows with no pivot
	rowCount    []int32
	queue       []int32
	place       []int32 // by variable
	kernel      kernel
}

func (f *lu) factor(a *matrix, candidates, head []int32) {
	e := &f.elimination
	e.a, e.l, e.u, e.head = a, &f.l, &f.u, head
	e.begin(candidates)
	e.columnSingletons(candidates)
	e.rowSingletons(candidates)
	e.kernel.eliminate(e, candidates)
	e.finish()
	f.etas.reset(0)
	f.etaRows = f.etaRows[:0]
	f.freshSize, f.addedSize = a.m+len(f.l.rows.items)+len(f.u.columns.items), 0
}

func (e *elimination) begin(candidates []int32) {
	m, variables := e.a.m, e.a.n+e.a.m
	e.l.columns.reset(m)
	e.u.rows.reset(m)
	e.u.order, e.u.perPivot = e.u.order[:0], resized(e.u.perPivot, m)
	e.active, e.columnCount = zeroed(e.active, variables), resized(e.columnCount, variables)
	for i := range e.head {
		e.head[i] = -1
	}
	for _, j := range candidates {
		e.active[j], e.columnCount[j] = true, int32(len(e.a.columns.at(j)))
	}
}

func (e *elimination) pivot(i, j int32, value float64) {
	e.head[i], e.active[j] = j, false
	e.u.order, e.u.perPivot[i] = append(e.u.order, i), 1/value
}

// columnSingletons pivots on columns with one entry left, logicals first.
func (e *elimination) columnSingletons(candidates []int32) {
	e.queue = e.queue[:0]
	for k := len(candidates) - 1; k >= 0; k-- {
		if j := candidates[k]; e.columnCount[j] == 1 {
			e.queue = append(e.queue, j)
		}
	}
	rows := &e.u.rows
	for k := 0; k < len(e.queue); k++ {
		j := e.queue[k]
		var pivot item
		for _, it := range e.a.columns.at(j) {
			if e.head[it.index] < 0 {
				pivot = it
				break
			}
		}
		if math.Abs(pivot.value) <= singularPivot {
			continue
		}
		e.pivot(pivot.index, j, pivot.value)
		start := len(rows.items)
		for _, it := range e.a.rows.at(pivot.index) {
			if !e.active[it.index] {
				continue
			}
			rows.items = append(rows.items, it)
			if e.columnCount[it.index]--; e.columnCount[it.index] == 1 {
				e.queue = append(e.queue, it.index)
			}
		}
		rows.seal(pivot.index, start)
	}
}

// rowSingletons pivots on rows with one entry left.
func (e *elimination) rowSingletons(candidates []int32) {
	e.countRows(candidates)
	columns := &e.l.columns
	for k := 0; k < len(e.queue); k++ {
		i := e.queue[k]
		var pivot item
		for _, it := range e.a.rows.at(i) {
			if e.active[it.index] {
				pivot = it
				break
			}
		}
		if math.Abs(pivot.value) <= smallPivot { // the kernel may find a better one
			continue
		}
		e.pivot(i, pivot.index, pivot.value)
		start := len(columns.items)
		for _, it := range e.a.columns.at(pivot.index) {
			if e.head[it.index] >= 0 {
				continue
			}
			columns.items = append(columns.items, item{it.index, it.value / pivot.value})
			if e.rowCount[it.index]--; e.rowCount[it.index] == 1 {
				e.queue = append(e.queue, it.index)
			}
		}
		columns.seal(i, start)
	}
}

// countRows counts the rows' active entries, and queues the rows that have one.
func (e *elimination) countRows(candidates []int32) {
	e.rowCount, e.queue = zeroed(e.rowCount, e.a.m), e.queue[:0]
	for _, j := range candidates {
		if e.active[j] {
			for _, it := range e.a.columns.at(j) {
				e.rowCount[it.index]++
			}
		}
	}
	for i, count := range e.rowCount {
		if count == 1 && e.head[i] < 0 {
			e.queue = append(e.queue, int32(i))
		}
	}
}

// finish gives logicals to the rows with no pivot, and completes both triangles.
func (e *elimination) finish() {
	l, u, m := e.l, e.u, e.a.m
	e.place = resized(e.place, e.a.n+m)
	for i := range int32(m) {
		if e.head[i] < 0 {
			e.pivot(i, int32(e.a.n)+i, -1)
		}
		e.place[e.head[i]] = i
	}
	for i := range int32(m) {
		s := &u.rows.spans[i]
		row := u.rows.at(i)
		s.end = s.start
		for _, it := range row {
			if !e.active[it.index] { // or else it was left out of the basis
				u.rows.items[s.end] = item{e.place[it.index], it.value}
				s.end++
			}
		}
	}
	u.rank, l.perPivot = resized(u.rank, m), resized(l.perPivot, m)
	for k, p := range u.order {
		u.rank[p], l.perPivot[k] = int32(k), 1
	}
	assign(&l.order, u.order)
	assign(&l.rank, u.rank)
	u.columns.transpose(&u.rows, m)
	l.rows.transpose(&l.columns, m)
}
