package tree

import "container/heap"

// The orders in which open cells are kept.
const (
	byPromise = iota // the estimate, where it is above the bound
	byBound
)

// queue is a heap of cells. Among equals the oldest is first, so that none starves.
type queue[S any] struct {
	order int
	cells []*Cell[S]
}

func (q *queue[S]) key(i int) float64 {
	if c := q.cells[i]; q.order == byPromise && c.estimate > c.bound.nearest {
		return c.estimate
	}
	return q.cells[i].bound.nearest
}

func (q *queue[S]) Len() int { return len(q.cells) }

func (q *queue[S]) Less(i, j int) bool {
	if a, b := q.key(i), q.key(j); a != b {
		return a < b
	}
	return q.cells[i].sequence < q.cells[j].sequence
}

func (q *queue[S]) Swap(i, j int) {
	q.cells[i], q.cells[j] = q.cells[j], q.cells[i]
	q.cells[i].places[q.order], q.cells[j].places[q.order] = i, j
}

func (q *queue[S]) Push(item any) {
	if c, ok := item.(*Cell[S]); ok {
		c.places[q.order], q.cells = len(q.cells), append(q.cells, c)
	}
}

func (q *queue[S]) Pop() any {
	last := q.cells[len(q.cells)-1]
	q.cells[len(q.cells)-1] = nil
	q.cells = q.cells[:len(q.cells)-1]
	return last
}

func (q *queue[S]) add(c *Cell[S]) { heap.Push(q, c) }

func (q *queue[S]) remove(c *Cell[S]) { heap.Remove(q, c.places[q.order]) }
