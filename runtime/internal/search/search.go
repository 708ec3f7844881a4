package search

import (
	"container/heap"
	"context"
	"math"
	"slices"
)

// shared is what the pieces have in common. A visit works on its own copy.
type shared struct {
	best *Incumbent
	cuts []*Cut
	// work is the predicted time of all relaxations so far: a clock that is the same in every run.
	work float64
}

// cutoff is the objective above which points are of no interest. It lies well
// inside the tolerance, so that a bound that just reaches it closes the piece.
func (s shared) cutoff() float64 {
	if s.best == nil {
		return math.Inf(1)
	}
	return s.best.Value - s.best.Tolerance/10
}

func (s shared) closes(bound float64) bool {
	return math.IsInf(bound, 1) || (s.best != nil && bound >= s.best.Value-s.best.Tolerance)
}

type search struct {
	*Problem
	Settings
	shared
	open    queue
	running []*visit
	// parked pieces can be taken no further.
	parked []*visit
	// settled is the least bound of a closed piece.
	settled float64
	result  Result
	watch   stallWatch
}

// Run searches until the gap is closed, or it must stop.
func Run(ctx context.Context, p *Problem, settings Settings) Result {
	s := &search{Problem: p, Settings: settings, settled: math.Inf(1)}
	if p.Start != nil {
		s.best = p.Incumbent(p.Start, settings)
	}
	s.push(&piece{id: -1, decision: "root", bound: math.Inf(-1), activity: p.Activity, box: slices.Clone(p.Box)}, -1)
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	for s.result.Ending == Proved && s.launch(ctx) {
		v := s.running[0]
		<-v.done
		s.running = s.running[1:]
		s.merge(v)
		switch state := s.state(); {
		case v.unbounded:
			s.result.Ending = Unbounded
		case s.isAdrift(state) && s.best != nil && !s.isInside(s.best, 1):
			s.result.Ending = Distant
		case ctx.Err() != nil || (s.Enough != nil && s.Enough(state)):
			s.result.Ending = Interrupted
		case s.watch.hasStalled(state):
			s.result.Ending = Stalled
		}
	}
	cancel()
	return s.finish()
}

// launch starts visits until every thread has one, and reports whether any is running.
func (s *search) launch(ctx context.Context) bool {
	for len(s.open) > 0 && len(s.running) < max(s.Threads, 1) {
		next := s.next()
		p := s.open[next]
		heap.Remove(&s.open, next)
		if s.closes(p.bound) {
			s.close(p, "its parent's bound meets the best point")
			continue
		}
		v := &visit{Problem: s.Problem, Settings: s.Settings, shared: s.shared, piece: p, inherited: p.bound, done: make(chan struct{})}
		v.cuts = slices.Clip(v.cuts)
		s.running = append(s.running, v)
		if s.Threads <= 1 || len(s.running)+len(s.open) == 1 {
			v.run(ctx)
		} else {
			go v.run(ctx)
		}
	}
	return len(s.running) > 0
}

// next returns the place in the queue of the piece with the lowest bound. While the
// gap is stuck, it is at times the oldest instead: splitting without end around
// a singular point must not keep the search from good points elsewhere.
func (s *search) next() int {
	const stuckAfter, every = 32, 8
	if s.result.Visits < s.watch.since+stuckAfter || s.result.Visits%every != 0 {
		return 0
	}
	return slices.Index(s.open, slices.MinFunc(s.open, func(a, b *piece) int { return a.id - b.id }))
}

func (s *search) push(p *piece, parent int) {
	if p.id < 0 {
		p.id = len(s.result.Pieces)
		s.result.Pieces = append(s.result.Pieces, Record{Parent: parent, Decision: p.decision, Outcome: "open", Bound: p.bound})
	}
	heap.Push(&s.open, p)
}

func (s *search) close(p *piece, why string) {
	s.settled = min(s.settled, p.bound)
	s.result.Pieces[p.id].Outcome = why
}

func (s *search) merge(v *visit) {
	s.result.Visits++
	s.result.Relaxations += v.relaxations
	s.work += v.spent
	if v.best != nil && (s.best == nil || v.best.Value < s.best.Value) {
		s.best = v.best
	}
	record := &s.result.Pieces[v.piece.id]
	record.Bound, record.Order, record.Outcome = v.piece.bound, max(record.Order, v.order), v.outcome
	s.result.Order = max(s.result.Order, v.order)
	for _, next := range v.next {
		s.push(next, v.piece.id)
	}
	if v.stuck != Proved {
		s.parked = append(s.parked, v)
	} else if len(v.next) == 0 {
		s.close(v.piece, v.outcome)
	}
	for _, loop := range v.refuted {
		s.adopt(loop)
	}
}

// adopt shares a refutation's cuts, and records it as a loop if any was new.
func (s *search) adopt(loop Loop) {
	known := len(s.cuts)
	for _, cut := range loop.Verdict.Cuts {
		if !slices.ContainsFunc(s.cuts, func(other *Cut) bool { return sameCut(cut, other) }) {
			s.cuts = append(s.cuts, cut)
		}
	}
	if len(s.cuts) > known {
		loop.Bound = s.state().Bound
		s.result.Loops = append(s.result.Loops, loop)
	}
}

func (s *search) state() State {
	state := s.result.State
	state.Best, state.Bound = s.best, min(s.settled, s.cutoff())
	state.Open, state.Loops = len(s.open)+len(s.running), len(s.result.Loops)
	if len(s.open) > 0 {
		state.Bound = min(state.Bound, s.open[0].bound)
	}
	for _, v := range s.running {
		state.Bound = min(state.Bound, v.inherited)
	}
	for _, v := range s.parked {
		state.Bound = min(state.Bound, v.piece.bound)
	}
	return state
}

func (s *search) finish() Result {
	for _, v := range s.running {
		<-v.done
	}
	// What lies beyond the horizon is left only if the best point is this far within it.
	const margin = 1e4
	if s.result.Ending == Proved {
		s.parked = slices.DeleteFunc(s.parked, func(v *visit) bool { return v.stuck == Distant && s.best != nil && s.isInside(s.best, margin) })
		for _, v := range s.parked {
			if !s.closes(v.piece.bound) {
				s.result.Ending = v.stuck
			}
		}
	}
	s.result.State = s.state()
	if s.result.Ending == Distant && s.isAdrift(s.result.State) {
		s.result.Bound = math.Inf(-1)
	}
	if s.result.Ending != Unbounded && s.closes(s.result.Bound) {
		s.result.Ending = Proved
	}
	return s.result
}

// isAdrift reports whether the bound is no help: far out, such a one rests on no more than where certificates end.
func (s *search) isAdrift(state State) bool {
	return state.Best == nil || state.Best.Value-state.Bound > s.Variation
}

// stallWatch ends a search that has stopped closing its gap, so that none runs for ever.
type stallWatch struct {
	since int
	gap   float64
	bound float64
}

func (w *stallWatch) hasStalled(state State) bool {
	const patience, progress = 20_000, 0.99
	gap := math.Inf(1)
	if state.Best != nil {
		gap = state.Best.Value - state.Bound
	}
	climbs := state.Best == nil && state.Bound > w.bound+(1-progress)*math.Abs(state.Bound)
	if w.since == 0 || gap < progress*w.gap || climbs {
		*w = stallWatch{state.Visits, gap, state.Bound}
	}
	return state.Visits > patience+4*w.since
}
