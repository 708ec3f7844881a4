package exact

import "slices"

// Echelon is a growing span of vectors, in which a row's pivot is its last entry.
//
// Negative indices are tags, and never pivots. Give each inserted vector a tag
// of its own, and the tags left on a reduced vector say what was added to it.
type Echelon struct {
	budget Budget
	rows   []Vector    // each with a pivot of 1
	pivot  map[int]int // from an index to its row
	spare  [2]Vector
}

// NewEchelon returns the span of nothing.
func NewEchelon(budget Budget) *Echelon { return &Echelon{budget: budget, pivot: map[int]int{}} }

// Tag returns the index of the i-th tag. It is its own inverse.
func Tag(i int) int { return -1 - i }

// Split returns v's tags and its other entries.
func (v Vector) Split() (tags, entries Vector) {
	n := v.Below(0)
	return v[:n:n], v[n:]
}

// Tagged returns v, which has no tags, with the i-th.
func (v Vector) Tagged(i int) Vector { return append(Unit(Tag(i)), v...) }

// Rank returns the dimension of the span.
func (e *Echelon) Rank() int { return len(e.rows) }

// Rows returns a basis of the span, in the order of insertion.
func (e *Echelon) Rows() []Vector { return e.rows }

// Insert adds v to the span, and reports whether that made it larger.
func (e *Echelon) Insert(v Vector) bool {
	v = e.Reduce(v)
	if _, entries := v.Split(); len(entries) == 0 || e.budget.Spent() {
		return false
	}
	last := v[len(v)-1]
	e.pivot[last.Column] = len(e.rows)
	e.rows = append(e.rows, v.Scale(last.Value.Inv()))
	return true
}

// Reduce adds rows to v until it has no entry at a pivot. This is linear in v,
// and leaves only tags exactly if v is in the span.
func (e *Echelon) Reduce(v Vector) Vector { return e.ReduceWithin(v, len(e.rows)) }

// ReduceWithin is Reduce as it was when the span had the given rank.
func (e *Echelon) ReduceWithin(v Vector, rank int) Vector {
	steps := 0
	for i := len(v) - 1; i >= 0 && v[i].Column >= 0 && !e.budget.Spent(); i-- {
		row, isPivot := e.pivot[v[i].Column]
		if !isPivot || row >= rank {
			continue
		}
		done := len(v) - 1 - i
		v = v.appendSum(e.spare[steps%2][:0], e.budget, v[i].Value.Neg(), e.rows[row])
		e.spare[steps%2] = v
		steps++
		i = len(v) - done
	}
	if steps > 0 {
		return slices.Clone(v)
	}
	return v
}
