package expand

import (
	"fmt"
	"iter"

	"github.com/blv-lang/blv/lang"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

type rank uint8

const (
	invalid rank = iota // an error has been reported
	scalarRank
	vectorRank
	matrixRank
)

// value is immutable, so indexing and slicing copy nothing.
type value struct {
	rank  rank
	poly  poly.Poly
	items []value // a vector's scalars, or a matrix's rows
	// datum is nil where all entries are numbers. Else it is a scalar's meaning,
	// or that of the first entry that is no number.
	datum datum
}

func scalar(p poly.Poly) value { return value{rank: scalarRank, poly: p} }
func integer(n int) value      { return scalar(poly.Const(poly.Int(int64(n)))) }

func (v value) valid() bool { return v.rank != invalid }

// item returns element or row i. A scalar stands for a vector of its copies.
func (v value) item(i int) value {
	if v.rank == scalarRank {
		return v
	}
	return v.items[i]
}

// shape returns the length along each dimension.
func (v value) shape() []int {
	switch v.rank {
	case matrixRank:
		return []int{len(v.items), len(v.items[0].items)}
	case vectorRank:
		return []int{len(v.items)}
	default:
		return nil
	}
}

func (v value) sameShape(w value) bool {
	return v.rank == w.rank && len(v.items) == len(w.items) && (v.rank != matrixRank || v.items[0].sameShape(w.items[0]))
}

// String describes the shape of v.
func (v value) String() string {
	switch shape := v.shape(); len(shape) {
	case 0:
		if v.datum != nil {
			return v.datum.String()
		}
		return "a scalar"
	case 1:
		return fmt.Sprintf("a vector of %d", shape[0])
	default:
		return fmt.Sprintf("a %d×%d matrix", shape[0], shape[1])
	}
}

// scalars yields the entries of v by rows.
func (v value) scalars() iter.Seq[poly.Poly] {
	return func(yield func(poly.Poly) bool) { v.visit(yield) }
}

func (v value) visit(yield func(poly.Poly) bool) bool {
	for _, item := range v.items {
		if !item.visit(yield) {
			return false
		}
	}
	return v.rank != scalarRank || yield(v.poly)
}

func (v value) size() int {
	if v.rank == scalarRank {
		size, _ := measure(v.poly)
		return size
	}
	size := 0
	for _, item := range v.items {
		size += item.size()
	}
	return max(size, 1)
}

// collector builds a vector from scalars, or a matrix from rows.
type collector struct {
	e      *expander
	items  []value
	size   int
	failed bool
}

func (c *collector) add(pos lang.Pos, item value) bool {
	switch {
	case !item.valid():
	case item.rank == matrixRank:
		c.e.fail(pos, "an item of a list is a scalar or a vector, not "+item.String(), "")
	case len(c.items) > 0 && !item.sameShape(c.items[0]):
		c.e.fail(pos, fmt.Sprintf("shape mismatch: this item is %s, and the first is %s", item, c.items[0]), "give every row of a matrix the same length")
	default:
		if size := item.size(); c.e.spend(pos, size) && c.e.hold(pos, &c.size, size) {
			c.items = append(c.items, item)
			return true
		}
	}
	c.failed = true
	return false
}

func (c *collector) value() value {
	if c.failed {
		return value{}
	}
	return list(c.items)
}

// list takes items of one shape.
func list(items []value) value {
	if len(items) == 0 {
		return value{rank: vectorRank}
	}
	v := value{rank: items[0].rank + 1, items: items}
	for i := 0; i < len(items) && v.datum == nil; i++ {
		v.datum = items[i].datum
	}
	return v
}

// slice returns n items of v from first on.
func (v value) slice(first, n int) value {
	if v.datum == nil && n > 0 {
		return value{rank: v.rank, items: v.items[first:][:n]}
	}
	return list(v.items[first:][:n])
}

// build returns the list of item(0) to item(n-1).
func (e *expander) build(pos lang.Pos, n int, item func(i int) value) value {
	c := collector{e: e, items: make([]value, 0, n)}
	progress := pace{rounds: n}
	for i := range n {
		if !c.add(pos, item(i)) || !e.keepsPace(pos, &progress) {
			return value{}
		}
	}
	return c.value()
}

// each applies f to every entry of v.
func (e *expander) each(pos lang.Pos, v value, f func(poly.Poly) value) value {
	switch v.rank {
	case invalid:
		return v
	case scalarRank:
		return f(v.poly)
	default:
		return e.build(pos, len(v.items), func(i int) value { return e.each(pos, v.items[i], f) })
	}
}

// conform returns whichever of a and b has the shape that they take together.
func (e *expander) conform(pos lang.Pos, a, b value) value {
	switch {
	case !a.valid() || !b.valid():
		return value{}
	case a.rank == scalarRank:
		return b
	case b.rank == scalarRank || a.sameShape(b):
		return a
	}
	return e.fail(pos, fmt.Sprintf("shape mismatch: %s and %s", a, b), "give both the same shape, or take a slice such as v[1..2]")
}
