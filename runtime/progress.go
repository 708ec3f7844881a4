package runtime

import (
	"math"
	"slices"
	"sync"
	"time"

	"github.com/blv-lang/blv/runtime/internal/tree"
)

// tracker holds each part's result so far, and a history of their total.
type tracker struct {
	mutex   sync.Mutex
	parts   []tree.Result
	stopped bool
	sense   float64
	started time.Time
	notify  func(Progress)
	history []Progress
	// updates counts the states seen, and next is the count at which one is next recorded.
	updates, next int
}

func newTracker(parts int, sense float64, started time.Time, notify func(Progress)) *tracker {
	t := &tracker{parts: make([]tree.Result, parts), sense: sense, started: started, notify: notify}
	for i := range t.parts {
		t.parts[i].Bound = math.Inf(-1)
	}
	return t
}

func (t *tracker) update(part int, result tree.Result) {
	// Recording every 1/growth more updates keeps the history short, and the total cheap over many parts.
	const growth = 50
	t.mutex.Lock()
	defer t.mutex.Unlock()
	if t.stopped {
		return
	}
	t.parts[part] = result
	t.updates++
	due := t.updates >= t.next
	if !due && (t.notify == nil || len(t.parts) > growth) {
		return
	}
	progress := t.total()
	if due {
		t.history, t.next = append(t.history, progress), t.updates+t.updates/growth
	}
	if t.notify != nil {
		t.notify(progress)
	}
}

// stop returns the parts' results, which no later update changes.
func (t *tracker) stop() []tree.Result {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	t.stopped = true
	return slices.Clone(t.parts)
}

// resume lets a second search of the parts report.
func (t *tracker) resume() {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	t.stopped = false
}

func (t *tracker) total() Progress {
	total := Progress{Elapsed: time.Since(t.started)}
	for _, part := range t.parts {
		value := math.NaN()
		if part.Best != nil {
			value = part.Best.Value.Float()
		}
		total.Objective, total.Bound = total.Objective+value, total.Bound+part.Bound
		total.Relaxations, total.OpenPieces, total.Loops = total.Relaxations+part.Relaxations, total.OpenPieces+part.Open, total.Loops+part.State.Loops
		total.Nodes += part.Nodes
	}
	total.Objective, total.Bound = inSense(t.sense, total.Objective), inSense(t.sense, total.Bound)
	return total
}

// inSense returns a minimized value as the author would read it: NaN if it is not finite, and never -0.
func inSense(sense, value float64) float64 {
	if math.IsInf(value, 0) {
		return math.NaN()
	}
	return sense*value + 0
}
