package simplex

import "math/bits"

// A triangle is a matrix that is triangular once its rows and columns are both
// put in the order of the pivots. The diagonal is not in the lists.
type triangle struct {
	rows, columns lists
	order         []int32   // the pivots; −1 where an update took one away
	rank          []int32   // each pivot's place in order
	perPivot      []float64 // the inverse of the diagonal
}

// An lu holds B = L R⁻¹ U, where R is the product of the row operations of
// Forrest–Tomlin updates. A basic variable's place is the row of its pivot, so
// no solve permutes.
type lu struct {
	l, u      triangle
	etas      lists // update k subtracts etas[k]·v from v[etaRows[k]]
	etaRows   []int32
	freshSize int // entries just after factoring
	addedSize int // entries that updates added

	spike, partialRow []item   // what entering and leaving keep for update
	pending           []uint64 // by rank; all zero between solves
	elimination       elimination
}

const (
	forward  = false
	backward = true
)

// crowded is the share of a vector, as a divisor, from which it is faster to
// visit every entry than to keep track of those that are not zero.
const crowded = 16

// substitute solves with t or its transpose, as the lists and direction say.
// A sparse v costs time only for the pivots that it reaches: they wait in a
// bit set, which yields them in order.
func (f *lu) substitute(t *triangle, l *lists, reversed bool, v *vector) {
	size := 64 << bits.Len(uint(len(t.order)/64))
	if len(f.pending) < size/64 {
		f.pending = make([]uint64, size/64)
	}
	mirror, first, last, start := int32(0), 0, (len(t.order)-1)/64, 0
	if reversed {
		mirror, first, last, start = int32(size-1), size/64-1-last, size/64-1, len(t.order)-1
	}
	pending, value, rank, index := f.pending[:last+1], v.value, t.rank, v.index[:0]
	limit := len(value) / crowded
	if len(v.index) > limit {
		v.index = t.sweep(l, start, reversed, value, index)
		return
	}
	for _, i := range v.index {
		k := rank[i] ^ mirror
		pending[k>>6] |= 1 << (k & 63)
	}
	for w := first; w < len(pending); w++ {
		for pending[w] != 0 {
			next := int32(w<<6+bits.TrailingZeros64(pending[w])) ^ mirror
			if len(index) > limit {
				clear(pending[w:])
				v.index = t.sweep(l, int(next), reversed, value, index)
				return
			}
			pending[w] &= pending[w] - 1
			p := t.order[next]
			x := value[p]
			if vanishes(x) {
				value[p] = 0
				continue
			}
			x *= t.perPivot[p]
			value[p], index = x, append(index, p)
			for _, it := range l.at(p) {
				value[it.index] -= x * it.value
				k := rank[it.index] ^ mirror
				pending[k>>6] |= 1 << (k & 63)
			}
		}
	}
	v.index = index
}

// sweep goes on with substitute from rank k, through every pivot. It appends
// to index those whose value is not zero.
func (t *triangle) sweep(l *lists, k int, reversed bool, value []float64, index []int32) []int32 {
	step := 1
	if reversed {
		step = -1
	}
	order, perPivot, spans, items := t.order, t.perPivot[:len(value)], l.spans[:len(value)], l.items
	count := len(index)
	index = index[:len(value)]
	for ; uint(k) < uint(len(order)); k += step {
		p := order[k]
		if uint(p) >= uint(len(value)) {
			continue
		}
		x := value[p]
		if vanishes(x) {
			value[p] = 0
			continue
		}
		x *= perPivot[p]
		value[p], index[count] = x, p
		count++
		for _, it := range items[spans[p].start:spans[p].end] {
			value[it.index] -= x * it.value
		}
	}
	return index[:count]
}

// solveLower replaces v by R L⁻¹ v.
func (f *lu) solveLower(v *vector) {
	if len(f.l.columns.items) > 0 {
		f.substitute(&f.l, &f.l.columns, forward, v)
	}
	value := v.value
	for k, p := range f.etaRows {
		sum := 0.0
		for _, it := range f.etas.at(int32(k)) {
			sum += it.value * value[it.index]
		}
		if sum != 0 {
			v.add(p, -sum)
		}
	}
}

func (f *lu) solveLowerTransposed(v *vector) {
	for k := len(f.etaRows) - 1; k >= 0; k-- {
		if x := v.value[f.etaRows[k]]; !vanishes(x) {
			v.addList(-x, f.etas.at(int32(k)))
		}
	}
	f.substitute(&f.l, &f.l.rows, backward, v)
}

func (f *lu) solve(v *vector) {
	f.solveLower(v)
	f.substitute(&f.u, &f.u.columns, backward, v)
}

func (f *lu) solveTransposed(v *vector) {
	f.substitute(&f.u, &f.u.rows, forward, v)
	f.solveLowerTransposed(v)
}

func (f *lu) entering(v *vector) {
	f.solveLower(v)
	f.spike = v.pack(f.spike)
	f.substitute(&f.u, &f.u.columns, backward, v)
}

func (f *lu) leaving(p int32, v *vector) {
	v.add(p, 1)
	f.substitute(&f.u, &f.u.rows, forward, v)
	f.partialRow = v.pack(f.partialRow)
	f.solveLowerTransposed(v)
}

// update puts the spike in column p of U, moves that pivot to the end, and
// clears its row by one row operation.
func (f *lu) update(p int32, column, _ *vector) {
	u := &f.u
	for _, it := range u.rows.at(p) {
		u.columns.remove(it.index, p)
	}
	for _, it := range u.columns.at(p) {
		u.rows.remove(it.index, p)
	}
	u.rows.spans[p].end = u.rows.spans[p].start

	start := len(u.columns.items)
	for _, it := range f.spike {
		if it.index != p {
			u.columns.items = append(u.columns.items, it)
			u.rows.push(it.index, item{p, it.value})
		}
	}
	u.columns.seal(p, start)

	start, pivot := len(f.etas.items), 1/u.perPivot[p]
	for _, it := range f.partialRow {
		if it.index != p {
			f.etas.items = append(f.etas.items, item{it.index, -it.value * pivot})
		}
	}
	if len(f.etas.items) > start {
		f.etas.spans, f.etaRows = append(f.etas.spans, span{}), append(f.etaRows, p)
		f.etas.seal(int32(len(f.etaRows)-1), start)
	}
	f.addedSize += len(f.spike) + len(f.partialRow)

	u.perPivot[p] /= column.value[p]
	u.order[u.rank[p]], u.rank[p] = -1, int32(len(u.order))
	u.order = append(u.order, p)
}

func (f *lu) worn(updates int) bool {
	return updates >= 100+len(f.u.rank)/100 || updates >= 20 && f.addedSize > 2*f.freshSize
}

func (f *lu) copyTo(dst factors) factors {
	c := reuse[lu](dst)
	c.l.copyFrom(&f.l)
	c.u.copyFrom(&f.u)
	c.etas.copyFrom(&f.etas)
	assign(&c.etaRows, f.etaRows)
	c.freshSize, c.addedSize = f.freshSize, f.addedSize
	return c
}

func (t *triangle) copyFrom(src *triangle) {
	t.rows.copyFrom(&src.rows)
	t.columns.copyFrom(&src.columns)
	assign(&t.order, src.order)
	assign(&t.rank, src.rank)
	assign(&t.perPivot, src.perPivot)
}
