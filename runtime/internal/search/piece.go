package search

import (
	"slices"

	"github.com/blv-lang/blv/runtime/internal/interval"
	"github.com/blv-lang/blv/runtime/internal/machine"
	"github.com/blv-lang/blv/runtime/internal/moment"
	"github.com/blv-lang/blv/runtime/internal/system"
)

// piece is a region of the search. Its slices are shared with its relatives, but for the box.
type piece struct {
	id       int
	decision string
	bound    float64
	depth    int

	activity []machine.Activity
	rows     []system.Row
	cuts     []placedCut
	box      interval.Box
	// reduced is the system of the above; nil after a change to any but the box.
	reduced *system.Reduced

	level   moment.Level
	visited bool // it, or an ancestor
	// splits counts the splits of the box that led here, and cutRounds the visits that ended in a cut.
	splits, cutRounds int
	// contractions counts the rounds of bounding each variable by a relaxation.
	contractions int
}

// placedCut is a cut that a piece has dealt with.
type placedCut struct {
	cut *Cut
	// row is nil in a piece where one of the cut's conditions fails.
	row *system.Row
	// loose says that the row has an allowance, which a smaller box may not need.
	loose  bool
	splits int
}

func (p *piece) child(decision string) *piece {
	c := *p
	c.id, c.decision, c.depth, c.contractions = -1, decision, p.depth+1, 0
	c.box = slices.Clone(p.box)
	return &c
}

func (p *piece) require(rows ...system.Row) *piece {
	p.rows, p.reduced = slices.Concat(p.rows, rows), nil
	return p
}

func (p *piece) place(cut *Cut, row *system.Row) *piece {
	loose := cut.Within != nil || (row != nil && !row.Poly.Equal(cut.Gain))
	p.cuts = slices.DeleteFunc(slices.Clone(p.cuts), func(c placedCut) bool { return c.cut == cut })
	p.cuts, p.reduced = append(p.cuts, placedCut{cut, row, loose, p.splits}), nil
	return p
}

// hasPlaced reports whether placing the cut again would gain nothing.
func (p *piece) hasPlaced(cut *Cut) bool {
	return slices.ContainsFunc(p.cuts, func(c placedCut) bool {
		return sameCut(c.cut, cut) && (!c.loose || c.splits == p.splits)
	})
}

func (p *piece) allRows() []system.Row {
	rows := slices.Clone(p.rows)
	for _, c := range p.cuts {
		if c.row != nil {
			rows = append(rows, *c.row)
		}
	}
	return rows
}

func (p *piece) isLeaf() bool { return !slices.Contains(p.activity, machine.Open) }

// queue is a heap of pieces: the lowest bound first, and among equals the oldest, so that none starves.
type queue []*piece

func (q queue) Len() int      { return len(q) }
func (q queue) Swap(i, j int) { q[i], q[j] = q[j], q[i] }

func (q queue) Less(i, j int) bool {
	if q[i].bound != q[j].bound {
		return q[i].bound < q[j].bound
	}
	return q[i].id < q[j].id
}

func (q *queue) Push(item any) {
	if p, ok := item.(*piece); ok {
		*q = append(*q, p)
	}
}

func (q *queue) Pop() any {
	last := (*q)[len(*q)-1]
	*q = (*q)[:len(*q)-1]
	return last
}
