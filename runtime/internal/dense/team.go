package dense

import (
	"context"
	"sync/atomic"
)

// Task is work in numbered parts that may run at once. Do is handed the
// one-thread Team of whichever thread takes the part.
type Task interface {
	Do(member *Team, part int)
}

// Team is a set of threads with their scratch memory. It serves one caller at
// a time.
//
// Once its context is cancelled a Team skips the rest of any long operation,
// so callers must check Cancelled before they trust a result.
type Team struct {
	cancel  <-chan struct{}
	index   int
	members []*Team // one-thread teams, the caller's first; for such a team, itself

	// Idle helpers block on wake, and never spin: on a busy machine the caller
	// simply does the parts that they are too late for.
	wake       chan struct{}
	finished   chan struct{}
	task       Task
	unclaimed  atomic.Int64
	unfinished atomic.Int64

	tile             tile
	product          product
	solve            blockSolve
	passed           Matrix
	weights          [bandRows]float64
	packedA, packedB []float64
}

// NewTeam returns a team of the given number of threads, the caller's among
// them. Goroutines start when first needed, and end with Close.
func NewTeam(ctx context.Context, threads int) *Team {
	t := &Team{cancel: ctx.Done()}
	if threads <= 1 {
		t.members = []*Team{t}
		return t
	}
	for i := range threads {
		member := NewTeam(ctx, 1)
		member.index = i
		t.members = append(t.members, member)
	}
	return t
}

// Close ends the team's goroutines.
func (t *Team) Close() {
	if t.wake != nil {
		close(t.wake)
	}
}

// Size returns the number of threads.
func (t *Team) Size() int { return len(t.members) }

// Index tells the members of a team apart: it is below the team's Size.
func (t *Team) Index() int { return t.index }

// Solo returns the one-thread team of the caller, for work too small to share.
func (t *Team) Solo() *Team { return t.members[0] }

// worthSharing is the least work, in floating-point operations at full speed,
// that repays the tens of microseconds it takes to wake a thread.
const worthSharing = 4e6

// For returns the team that should do the given amount of work.
func (t *Team) For(flops float64) *Team {
	if flops < worthSharing {
		return t.Solo()
	}
	return t
}

// Cancelled reports whether the team's context has ended.
func (t *Team) Cancelled() bool {
	select {
	case <-t.cancel:
		return true
	default:
		return false
	}
}

// Run does parts 0 to parts-1 of a task, starting with the last.
func (t *Team) Run(parts int, task Task) {
	if t.Size() == 1 || parts <= 1 {
		for part := parts - 1; part >= 0 && !t.Cancelled(); part-- {
			task.Do(t.Solo(), part)
		}
		return
	}
	if t.wake == nil {
		t.start()
	}
	t.task = task
	t.unfinished.Store(int64(parts))
	t.unclaimed.Store(int64(parts))
	for range min(parts, t.Size()) - 1 {
		select {
		case t.wake <- struct{}{}:
		default:
		}
	}
	if !t.work(t.Solo()) {
		<-t.finished
	}
}

func (t *Team) start() {
	t.wake, t.finished = make(chan struct{}, t.Size()-1), make(chan struct{}, 1)
	for _, member := range t.members[1:] {
		go func() {
			for range t.wake {
				if t.work(member) {
					t.finished <- struct{}{}
				}
			}
		}()
	}
}

// work claims parts until none is left, and reports whether it finished the
// task's last.
func (t *Team) work(member *Team) bool {
	for {
		part := t.unclaimed.Add(-1)
		if part < 0 {
			return false
		}
		if !t.Cancelled() {
			t.task.Do(member, int(part))
		}
		if t.unfinished.Add(-1) == 0 {
			return true
		}
	}
}
