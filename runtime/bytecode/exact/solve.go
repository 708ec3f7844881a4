package exact

import (
	"cmp"
	"container/heap"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// Entry is a coefficient of a sparse row. Entries of the same column add up.
type Entry struct {
	Column int
	Value  poly.Rat
}

// Solve returns an x with rows·x = targets, by sparse Gaussian elimination. guess
// has a value for each column, which a column keeps if the rows leave it free.
// If no x exists, the one returned meets a largest independent set of the rows.
func Solve(rows [][]Entry, targets, guess []poly.Rat) (x []poly.Rat, consistent bool) {
	e := elimination{holders: make([][]*equation, len(guess)), counts: make([]int, len(guess))}
	for i, row := range rows {
		q := &equation{entries: gathered(row), target: targets[i], number: i, place: i}
		for _, entry := range q.entries {
			e.hold(entry.Column, q)
		}
		e.waiting = append(e.waiting, q)
	}
	heap.Init(&e.waiting)
	consistent = true
	var pivots []*equation
	for len(e.waiting) > 0 {
		q := e.waiting[0]
		heap.Pop(&e.waiting)
		if len(q.entries) == 0 {
			consistent = consistent && q.target.Sign() == 0
			continue
		}
		e.pivot(q)
		pivots = append(pivots, q)
	}
	x = slices.Clone(guess)
	for _, q := range slices.Backward(pivots) {
		value := q.target
		for _, entry := range q.entries {
			value = value.Sub(entry.Value.Mul(x[entry.Column]))
		}
		x[q.solved.Column] = value.Quo(q.solved.Value)
	}
	return x, consistent
}

// gathered returns a copy of a row in order of column, without repeats or zeros.
func gathered(row []Entry) []Entry {
	row = slices.Clone(row)
	slices.SortFunc(row, func(a, b Entry) int { return a.Column - b.Column })
	sum := row[:0]
	for _, entry := range row {
		if last := len(sum) - 1; last >= 0 && sum[last].Column == entry.Column {
			entry.Value, sum = entry.Value.Add(sum[last].Value), sum[:last]
		}
		if entry.Value.Sign() != 0 {
			sum = append(sum, entry)
		}
	}
	return sum
}

type equation struct {
	entries       []Entry // by rising column, without the pivot
	solved        Entry   // the pivot
	target        poly.Rat
	number, place int // among the rows, and in the heap or else -1
}

func (q *equation) find(column int) (int, bool) {
	return slices.BinarySearchFunc(q.entries, column, func(e Entry, c int) int { return e.Column - c })
}

type elimination struct {
	waiting shortestFirst
	// holders lists the equations that have or once had each column, and counts the waiting ones that have it.
	holders [][]*equation
	counts  []int
	scratch []Entry
}

func (e *elimination) hold(column int, q *equation) {
	e.holders[column] = append(e.holders[column], q)
	e.counts[column]++
}

// pivot solves q for its rarest column, which keeps fill low, and removes that column from the waiting equations.
func (e *elimination) pivot(q *equation) {
	for _, entry := range q.entries {
		e.counts[entry.Column]--
	}
	q.solved = slices.MinFunc(q.entries, func(a, b Entry) int {
		return cmp.Or(e.counts[a.Column]-e.counts[b.Column], a.Value.BitLen()-b.Value.BitLen())
	})
	at, _ := q.find(q.solved.Column)
	q.entries = slices.Delete(q.entries, at, at+1)
	for _, other := range e.holders[q.solved.Column] {
		if at, has := other.find(q.solved.Column); has && other.place >= 0 {
			factor := other.entries[at].Value.Quo(q.solved.Value).Neg()
			other.entries = slices.Delete(other.entries, at, at+1)
			e.addMultiple(other, factor, q)
			heap.Fix(&e.waiting, other.place)
		}
	}
}

func (e *elimination) addMultiple(to *equation, factor poly.Rat, from *equation) {
	to.target = to.target.Add(factor.Mul(from.target))
	if len(from.entries) == 0 {
		return
	}
	sum, own := e.scratch[:0], to.entries
	for _, entry := range from.entries {
		for len(own) > 0 && own[0].Column < entry.Column {
			sum, own = append(sum, own[0]), own[1:]
		}
		entry.Value = entry.Value.Mul(factor)
		if len(own) > 0 && own[0].Column == entry.Column {
			entry.Value, own = entry.Value.Add(own[0].Value), own[1:]
		} else {
			e.hold(entry.Column, to)
		}
		if entry.Value.Sign() == 0 {
			e.counts[entry.Column]--
		} else {
			sum = append(sum, entry)
		}
	}
	sum = append(sum, own...)
	to.entries, e.scratch = sum, to.entries
}

// shortestFirst is a heap of equations. Among equals the earliest is first.
type shortestFirst []*equation

func (h *shortestFirst) Len() int { return len(*h) }

func (h *shortestFirst) Less(i, j int) bool {
	a, b := (*h)[i], (*h)[j]
	return cmp.Or(len(a.entries)-len(b.entries), a.number-b.number) < 0
}

func (h *shortestFirst) Swap(i, j int) {
	s := *h
	s[i], s[j] = s[j], s[i]
	s[i].place, s[j].place = i, j
}

func (h *shortestFirst) Push(any) { panic("exact: equations are only removed") }

func (h *shortestFirst) Pop() any {
	last := (*h)[len(*h)-1]
	*h, last.place = (*h)[:len(*h)-1], -1
	return last
}
