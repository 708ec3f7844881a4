package simplex

import "math"

// A kernel is what is left of a basis without its singletons. It is eliminated
// in Markowitz's order: the pivot that can cause the least fill comes first.
type kernel struct {
	variables     []int32 // of each column
	columns       lists
	rows          lists // the pattern only
	columnsBySize buckets
	rowsBySize    buckets
	multiplier    []float64 // by row; zero outside the pivot's column
	seen          []bool
}

// searchLimit is the number of rows and columns with a fit pivot that a search compares.
const searchLimit = 4

func (k *kernel) eliminate(e *elimination, candidates []int32) {
	if len(e.u.order) == e.a.m {
		return
	}
	k.load(e, candidates)
	for range k.variables {
		best := k.search()
		if best.row < 0 {
			return
		}
		k.pivot(e, best)
	}
}

func (k *kernel) load(e *elimination, candidates []int32) {
	m := e.a.m
	k.variables = k.variables[:0]
	for _, j := range candidates {
		if e.active[j] {
			k.variables = append(k.variables, j)
		}
	}
	k.columns.reset(len(k.variables))
	largest := max(m, len(k.variables))
	k.columnsBySize.reset(len(k.variables), largest)
	k.rowsBySize.reset(m, largest)
	for c, j := range k.variables {
		start := len(k.columns.items)
		for _, it := range e.a.columns.at(j) {
			if e.head[it.index] < 0 {
				k.columns.items = append(k.columns.items, it)
			}
		}
		k.columns.seal(int32(c), start)
		k.columnsBySize.insert(int32(c), len(k.columns.items)-start)
	}
	k.rows.transpose(&k.columns, m)
	for i := range int32(m) {
		if e.head[i] < 0 {
			k.rowsBySize.insert(i, len(k.rows.at(i)))
		}
	}
	k.multiplier, k.seen = zeroed(k.multiplier, m), zeroed(k.seen, m)
}

// A choice is a pivot, with the most fill that it can cause.
type choice struct {
	row, column int32
	value       float64
	fill        int
}

// search returns the best pivot among the shortest rows and columns. Its row
// is −1 if no entry is large enough.
func (k *kernel) search() choice {
	best, tried := choice{row: -1, fill: math.MaxInt}, 0
	enough := func(size int) bool {
		if best.row >= 0 {
			tried++
		}
		return tried >= searchLimit || best.fill <= (size-1)*(size-1)
	}
	for size := 1; size < len(k.columnsBySize.first); size++ {
		for c := k.columnsBySize.first[size]; c >= 0; c = k.columnsBySize.next[c] {
			k.consider(&best, c, -1)
			if enough(size) {
				return best
			}
		}
		for i := k.rowsBySize.first[size]; i >= 0; i = k.rowsBySize.next[i] {
			for _, it := range k.rows.at(i) {
				k.consider(&best, it.index, i)
			}
			if enough(size) {
				return best
			}
		}
	}
	return best
}

// consider tries the entry of column c in a row, or in all if that is −1.
func (k *kernel) consider(best *choice, c, row int32) {
	column, least := k.columns.at(c), singularPivot
	for _, it := range column {
		least = larger(least, pivotThreshold*math.Abs(it.value))
	}
	for _, it := range column {
		size := math.Abs(it.value)
		if row >= 0 && it.index != row || size < least {
			continue
		}
		fill := (len(column) - 1) * (len(k.rows.at(it.index)) - 1)
		if fill < best.fill || fill == best.fill && size > math.Abs(best.value) {
			*best = choice{it.index, c, it.value, fill}
		}
	}
}

func (k *kernel) pivot(e *elimination, p choice) {
	e.pivot(p.row, k.variables[p.column], p.value)
	k.columnsBySize.remove(p.column)
	k.rowsBySize.remove(p.row)

	l, u := &e.l.columns, &e.u.rows
	start := len(l.items)
	for _, it := range k.columns.at(p.column) {
		k.rows.remove(it.index, p.column)
		if ratio := it.value / p.value; it.index != p.row && ratio != 0 {
			k.multiplier[it.index] = ratio
			l.items = append(l.items, item{it.index, ratio})
		}
	}
	l.seal(p.row, start)

	start = len(u.items)
	for _, it := range k.rows.at(p.row) {
		if value := k.reduce(it.index, p.row, l.at(p.row)); value != 0 {
			u.items = append(u.items, item{k.variables[it.index], value})
		}
		k.columnsBySize.move(it.index, len(k.columns.at(it.index)))
	}
	u.seal(p.row, start)

	for _, it := range k.columns.at(p.column) {
		if it.index != p.row {
			k.multiplier[it.index] = 0
			k.rowsBySize.move(it.index, len(k.rows.at(it.index)))
		}
	}
}

// reduce eliminates the entry of column c in the pivot's row, and returns it.
func (k *kernel) reduce(c, row int32, multipliers []item) float64 {
	column, value := k.columns.at(c), 0.0
	for at, it := range column {
		if it.index == row {
			value, column[at] = it.value, column[len(column)-1]
			break
		}
	}
	k.columns.spans[c].end--
	if math.Abs(value) <= negligible {
		return 0
	}
	column = column[:len(column)-1]
	for at, it := range column {
		if ratio := k.multiplier[it.index]; ratio != 0 {
			column[at].value -= ratio * value
			k.seen[it.index] = true
		}
	}
	for _, it := range multipliers {
		if !k.seen[it.index] {
			k.columns.push(c, item{it.index, -it.value * value})
			k.rows.push(it.index, item{index: c})
		}
		k.seen[it.index] = false
	}
	return value
}

// buckets keeps members in doubly linked lists, one for each size.
type buckets struct {
	first    []int32 // by size
	next     []int32
	previous []int32 // for the first of a list, −1 − its size
}

func (b *buckets) reset(members, largest int) {
	b.first = resized(b.first, largest+1)
	b.next, b.previous = resized(b.next, members), resized(b.previous, members)
	for size := range b.first {
		b.first[size] = -1
	}
}

func (b *buckets) insert(member int32, size int) {
	next := b.first[size]
	b.first[size], b.next[member], b.previous[member] = member, next, int32(-1-size)
	if next >= 0 {
		b.previous[next] = member
	}
}

func (b *buckets) remove(member int32) {
	previous, next := b.previous[member], b.next[member]
	if previous >= 0 {
		b.next[previous] = next
	} else {
		b.first[-1-previous] = next
	}
	if next >= 0 {
		b.previous[next] = previous
	}
}

func (b *buckets) move(member int32, size int) {
	b.remove(member)
	b.insert(member, size)
}
