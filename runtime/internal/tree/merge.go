package tree

import (
	"math"
	"slices"
)

// mostPieces limits the record of a long search.
const mostPieces = 100_000

// adopt takes the cells that a visit made into the tree.
func (s *search[S]) adopt(top *Cell[S], piece int) {
	var closed []*Cell[S]
	var walk func(c *Cell[S], piece int)
	walk = func(c *Cell[S], piece int) {
		s.record(c, piece)
		switch {
		case c.status == divided:
			for _, child := range c.children {
				child.Raise(c.bound.fact)
				walk(child, c.piece)
			}
		case s.closes(c.bound):
			c.status, closed = parked, append(closed, c)
		case c.status == waiting:
			s.sequence++
			c.sequence = s.sequence
			s.waiting.add(c)
			s.unclosed.add(c)
		default:
			s.settled, s.parked = min(s.settled, c.bound.nearest), append(s.parked, c)
		}
	}
	walk(top, piece)
	for _, c := range closed {
		if c.status != finished {
			s.close(c)
		}
	}
}

// record gives the cell its piece, and notes there what the visit said of it.
func (s *search[S]) record(c *Cell[S], parent int) {
	c.piece = parent
	if c.Decision != "" {
		if c.piece = -1; len(s.result.Pieces) < mostPieces {
			c.piece = len(s.result.Pieces)
			s.result.Pieces = append(s.result.Pieces, Piece{Parent: parent, Decision: c.Decision, Outcome: "open", Bound: c.Bound(), Relaxed: math.NaN()})
		}
	}
	if c.solved != nil && c.piece >= 0 && !(c.solved.value < s.result.Pieces[c.piece].Relaxed) {
		s.result.Pieces[c.piece].Order, s.result.Pieces[c.piece].Relaxed = c.solved.order, c.solved.value
		if s.Watch != nil && s.Watch.Piece == c.piece {
			s.result.Watched = c.solved.list
		}
	}
	if c.solved = nil; c.piece < 0 || c.Outcome == "" {
		return
	}
	piece := &s.result.Pieces[c.piece]
	piece.Outcome, piece.Bound = c.Outcome, c.Bound()
	if c.IsEmpty() && s.result.Best != nil { // it may be empty only of better points
		piece.Bound = s.result.Best.Value.Float()
	}
}

func (s *search[S]) describe(c *Cell[S], outcome string) {
	if c.piece >= 0 {
		s.result.Pieces[c.piece].Outcome = outcome
	}
}

// close finishes a cell whose bound closes it, and then each ancestor that this closes:
// one whose other side is finished too, or in whose whole case the same bound holds.
func (s *search[S]) close(c *Cell[S]) {
	s.settled = min(s.settled, c.bound.nearest)
	for _, f := range c.bound.fact.Assumptions() {
		if !slices.Contains(s.result.Assumed, f) {
			s.result.Assumed = append(slices.Clip(s.result.Assumed), f)
		}
	}
	s.discard(c)
	for ; c.parent != nil; c = c.parent {
		up := c.parent
		switch {
		case up.scope.Within(c.bound.fact.Case()):
			up.bound = c.bound
		case slices.ContainsFunc(up.children[:], func(side *Cell[S]) bool { return side.status != finished }):
			return
		default:
			if up.bound = up.proof(); !s.closes(up.bound) {
				return
			}
		}
		s.discard(up)
	}
}

// discard finishes a cell, and drops the work that is left under it.
func (s *search[S]) discard(c *Cell[S]) {
	switch c.status {
	case divided:
		s.discard(c.children[0])
		s.discard(c.children[1])
	case waiting, running:
		if c.status == waiting {
			s.waiting.remove(c)
		}
		s.unclosed.remove(c)
		if c.piece >= 0 && s.result.Pieces[c.piece].Outcome == "open" {
			s.describe(c, "the proof of another piece covers it")
		}
	case parked:
		c.ending = Settled
	case finished:
	}
	var none S
	c.status, c.children, c.state = finished, [2]*Cell[S]{}, none
}
