package tree

import (
	"context"
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

type search[S any] struct {
	Settings
	engine Engine[S]
	root   *Cell[S]
	// waiting has the cells that are to be visited, and unclosed those and the ones in flight.
	waiting, unclosed queue[S]
	flights           []*flight[S]
	turns             chan struct{}
	sequence          int

	target poly.Rat // if there is a best point
	// settled is the least bound of a cell that is closed or parked.
	settled float64
	parked  []*Cell[S]
	result  Result
	watch   stallWatch
}

// flight is a visit that has begun. It works on a copy of its cell.
type flight[S any] struct {
	cell, draft *Cell[S]
	visit       Visit
	done        chan struct{} // nil if it is to run when its turn comes
}

// Search visits the open cells under root until none is left, or it must stop.
func Search[S any](ctx context.Context, engine Engine[S], root *Cell[S], settings Settings) Result {
	s := &search[S]{Settings: settings, engine: engine, root: root, settled: math.Inf(1), turns: make(chan struct{}, max(settings.Threads, 1))}
	s.unclosed.order = byBound
	s.improve(settings.Best)
	s.adopt(root, -1)
	ctx, cancel := context.WithCancel(ctx)
	ending := s.run(ctx)
	cancel()
	for _, f := range s.flights {
		if f.done != nil {
			<-f.done
		}
	}
	return s.finish(ending)
}

func (s *search[S]) run(ctx context.Context) Ending {
	for s.launch(ctx) {
		f := s.flights[0]
		s.flights = s.flights[1:]
		s.land(ctx, f)
		switch state := s.state(); {
		case s.result.Escape != nil:
			return Unbounded
		case ctx.Err() != nil || s.hasSeenAll() || (s.Enough != nil && s.Enough(state)):
			return Interrupted
		case s.watch.hasStalled(state):
			return Stalled
		}
	}
	ending := Settled
	for _, c := range s.parked {
		if !s.closes(c.bound) {
			ending = max(ending, c.ending)
		}
	}
	return ending
}

// launch begins visits until enough are in flight, and reports whether any is.
func (s *search[S]) launch(ctx context.Context) bool {
	// Early visits are few at a time, as each tends to change the best point.
	const widest, visitsPerWidth = 32, 12
	for s.waiting.Len() > 0 && len(s.flights) < min(widest, 1+s.result.Visits/visitsPerWidth) {
		c := s.next()
		if s.closes(c.bound) {
			s.describe(c, "its parent's bound meets the best point")
			s.close(c)
			continue
		}
		s.waiting.remove(c)
		c.status = running
		f := &flight[S]{cell: c, draft: &Cell[S]{goal: c.goal, scope: c.scope, bound: c.bound, ending: Imprecise, piece: c.piece}}
		f.visit, s.flights = s.engine.Begin(f.draft, c.state, s.result.Best), append(s.flights, f)
		if s.Threads > 1 && (len(s.flights) > 1 || s.result.Visits >= visitsPerWidth) {
			f.done = make(chan struct{})
			go func() {
				s.turns <- struct{}{}
				if ctx.Err() == nil {
					f.visit.Run(ctx)
				}
				<-s.turns
				close(f.done)
			}()
		}
	}
	return len(s.flights) > 0
}

// next returns the most promising cell. While the gap is stuck, it is at times the oldest
// instead: splitting without end around a singular point must not hide good points elsewhere.
func (s *search[S]) next() *Cell[S] {
	const stuckAfter, every, mostScanned = 32, 8, 4096
	if s.result.Visits < s.watch.since+stuckAfter || s.result.Visits%every != 0 || s.waiting.Len() > mostScanned {
		return s.waiting.cells[0]
	}
	return slices.MinFunc(s.waiting.cells, func(a, b *Cell[S]) int { return a.sequence - b.sequence })
}

// land merges a visit, unless its cell has been closed since it began.
func (s *search[S]) land(ctx context.Context, f *flight[S]) {
	if f.done != nil {
		<-f.done
	}
	c := f.cell
	if c.status != running {
		return
	}
	if s.closes(c.bound) {
		s.describe(c, "its parent's bound meets the best point")
		s.close(c)
		return
	}
	if f.done == nil {
		f.visit.Run(ctx)
	}
	found := f.visit.Merge()
	s.result.Visits++
	s.result.Nodes, s.result.Relaxations = s.result.Nodes+max(found.Nodes, 1), s.result.Relaxations+found.Relaxations
	s.result.Escape = found.Escape
	s.improve(found.Best)
	s.unclosed.remove(c)
	f.draft.parent, f.draft.Decision = c.parent, ""
	*c = *f.draft
	if c.status == divided {
		c.children[0].parent, c.children[1].parent = c, c
	}
	s.adopt(c, c.piece)
	for _, loop := range found.Loops {
		loop.Bound = s.state().Bound
		s.result.Loops = append(s.result.Loops, loop)
	}
}

func (s *search[S]) improve(best *Incumbent) {
	if best != nil && (s.result.Best == nil || best.Value.Cmp(s.result.Best.Value) < 0) {
		s.result.Best, s.target = best, s.Target(best)
	}
}

func (s *search[S]) closes(b bound) bool {
	return b.fact.IsFalse() || (s.result.Best != nil && b.reaches(s.target))
}

func (s *search[S]) state() State {
	state := s.result.State
	state.Bound, state.Open, state.Loops = s.settled, s.unclosed.Len(), len(s.result.Loops)
	if state.Open > 0 {
		state.Bound = min(state.Bound, s.unclosed.cells[0].bound.nearest)
	}
	return state
}

func (s *search[S]) finish(ending Ending) Result {
	proof := s.root.proof()
	s.result.State = s.state()
	s.result.Proof, s.result.Bound, s.result.Ending = proof.fact, proof.nearest, ending
	if ending != Unbounded && s.closes(proof) {
		s.result.Ending = Closed
	}
	return s.result
}

// stallWatch ends a search that has stopped closing its gap, so that none runs for ever.
type stallWatch struct {
	since      int
	gap, bound float64
}

func (w *stallWatch) hasStalled(state State) bool {
	const patience, progress = 20_000, 0.99
	gap := math.Inf(1)
	if state.Best != nil {
		gap = state.Best.Value.Float() - state.Bound
	}
	climbs := state.Best == nil && state.Bound > w.bound+(1-progress)*math.Abs(state.Bound)
	if w.since == 0 || gap < progress*w.gap || climbs {
		*w = stallWatch{state.Visits, gap, state.Bound}
	}
	return state.Visits > patience+4*w.since
}
