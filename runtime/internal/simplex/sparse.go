package simplex

import "slices"

// An item is an entry of a sparse row or column.
type item struct {
	index int32
	value float64
}

// A span is the place of one list among the items, with room up to limit.
type span struct{ start, end, limit int32 }

// lists holds the rows or the columns of a sparse matrix in one array.
type lists struct {
	spans []span
	items []item
}

func (l *lists) reset(count int) {
	l.spans, l.items = zeroed(l.spans, count), l.items[:0]
}

func (l *lists) at(k int32) []item {
	s := l.spans[k]
	return l.items[s.start:s.end]
}

// seal makes list k of the items from start on.
func (l *lists) seal(k int32, start int) {
	end := int32(len(l.items))
	l.spans[k] = span{int32(start), end, end}
}

// push adds an item to list k, which moves to the end if it is full.
func (l *lists) push(k int32, it item) {
	s := &l.spans[k]
	if s.end == s.limit {
		start, size := int32(len(l.items)), s.end-s.start
		limit := start + 2*size + 4
		l.items = slices.Grow(l.items, int(limit-start))[:limit]
		copy(l.items[start:], l.items[s.start:s.end])
		*s = span{start, start + size, limit}
	}
	l.items[s.end] = it
	s.end++
}

// remove deletes the item of list k that has the index.
func (l *lists) remove(k, index int32) {
	list := l.at(k)
	for at := range list {
		if list[at].index == index {
			list[at] = list[len(list)-1]
			l.spans[k].end--
			return
		}
	}
}

// transpose makes l the transpose of src, in count lists.
func (l *lists) transpose(src *lists, count int) {
	l.reset(count)
	spans := l.spans
	for k := range src.spans {
		for _, it := range src.at(int32(k)) {
			spans[it.index].limit++
		}
	}
	total := int32(0)
	for k, s := range spans {
		spans[k] = span{total, total, total + s.limit}
		total += s.limit
	}
	l.items = resized(l.items, int(total))
	for k := range src.spans {
		for _, it := range src.at(int32(k)) {
			s := &spans[it.index]
			l.items[s.end] = item{int32(k), it.value}
			s.end++
		}
	}
}

func (l *lists) copyFrom(src *lists) {
	assign(&l.spans, src.spans)
	assign(&l.items, src.items)
}

// A vector is held in full, with a list of the places that are not zero.
type vector struct {
	value []float64
	index []int32
}

// cancelled stands for a zero that is still in a vector's list.
const cancelled = 1e-200

func (v *vector) reset(size int) {
	v.value, v.index = zeroed(v.value, size), resized(v.index, size)[:0]
}

func (v *vector) clear() {
	if 8*len(v.index) > len(v.value) {
		clear(v.value)
	} else {
		for _, i := range v.index {
			v.value[i] = 0
		}
	}
	v.index = v.index[:0]
}

func (v *vector) add(i int32, x float64) {
	old := v.value[i]
	if old == 0 {
		v.index = append(v.index, i)
	}
	if x += old; x == 0 {
		x = cancelled
	}
	v.value[i] = x
}

func (v *vector) addList(factor float64, list []item) {
	value, index := v.value, v.index
	for _, it := range list {
		old := value[it.index]
		if old == 0 {
			index = append(index, it.index)
		}
		x := old + factor*it.value
		if x == 0 {
			x = cancelled
		}
		value[it.index] = x
	}
	v.index = index
}

// reindex makes the list anew from the values, and drops the negligible ones.
func (v *vector) reindex() {
	value, count := v.value, 0
	index := v.index[:len(value)]
	for i, x := range value {
		if vanishes(x) {
			value[i] = 0
			continue
		}
		index[count] = int32(i)
		count++
	}
	v.index = index[:count]
}

func vanishes(x float64) bool { return x*x <= negligible*negligible }

// pack returns the entries that are not negligible, in the storage of dst.
func (v *vector) pack(dst []item) []item {
	dst = dst[:0]
	for _, i := range v.index {
		if x := v.value[i]; !vanishes(x) {
			dst = append(dst, item{i, x})
		}
	}
	return dst
}

// resized returns a slice of n elements of any value, in s if they fit.
func resized[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }

func zeroed[T any](s []T, n int) []T {
	s = resized(s, n)
	clear(s)
	return s
}

func assign[T any](dst *[]T, src []T) { *dst = append((*dst)[:0], src...) }

// larger is max without its care for NaN, which is slow in inner loops.
func larger(a, b float64) float64 {
	if b > a {
		return b
	}
	return a
}
