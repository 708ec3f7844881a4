package tree

import (
	"slices"

	"github.com/blv-lang/blv/runtime/internal/listing"
)

// Watch asks a search for the relaxation that it last solves at one piece. The search ends once that piece has no work left.
type Watch struct{ Piece int }

// After returns the watch for a search whose pieces are numbered after so many others. The watch may be nil.
func (w *Watch) After(pieces int) *Watch {
	if w == nil {
		return nil
	}
	return &Watch{w.Piece - pieces}
}

// Sees reports whether the watched piece is among a result's. The watch may be nil.
func (w *Watch) Sees(r Result) bool { return w != nil && w.Piece < len(r.Pieces) }

// solved is a relaxation that a visit solved on a cell.
type solved struct {
	order int
	value float64
	list  listing.Lazy
}

// Solved notes a relaxation of the cell for the record. Its value is infinite if it is infeasible
// or unbounded, and NaN if it was stopped early. list may be nil unless the search has a Watch.
func (c *Cell[S]) Solved(order int, value float64, list listing.Lazy) {
	c.solved = &solved{order, value, list}
}

// Order returns that of the relaxation that this visit solved on the cell, or 0.
func (c *Cell[S]) Order() int {
	if c.solved == nil {
		return 0
	}
	return c.solved.order
}

func (s *search[S]) hasSeenAll() bool {
	return s.Watch.Sees(s.result) && !slices.ContainsFunc(s.unclosed.cells, func(c *Cell[S]) bool { return c.piece == s.Watch.Piece })
}

// After returns the result with the record of an earlier search of the same problem put first.
// Its root becomes a child of that one's, so that no piece's number depends on what comes later.
func (r Result) After(earlier Result, decision string) Result {
	count := len(earlier.Pieces)
	r.Loops, r.Pieces = slices.Concat(earlier.Loops, r.Loops), slices.Concat(earlier.Pieces, r.Pieces)
	for id := count; id < len(r.Pieces) && count > 0; id++ {
		if p := &r.Pieces[id]; p.Parent < 0 {
			p.Parent, p.Decision = 0, decision
		} else {
			p.Parent += count
		}
	}
	return r
}
