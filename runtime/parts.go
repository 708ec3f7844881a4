package runtime

import (
	"context"
	"sync"
	"time"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/engine"
	"github.com/blv-lang/blv/runtime/internal/infer"
	"github.com/blv-lang/blv/runtime/internal/statement"
	"github.com/blv-lang/blv/runtime/internal/tree"
)

// job shares the limits out among the parts.
func (r *run) job(part int) engine.Job {
	// Most parts end far inside their share of the gap, and a finer share would be lost in the relaxations' own error.
	const finestShare = 10
	parts := len(r.Parts)
	settings := tree.Settings{
		Tolerance: engine.Tolerance(r.Parts[part].Statement, r.Gap/float64(min(parts, finestShare))),
		MaxOrder:  r.MaxOrder, MaxMemory: r.MaxMemory / int64(min(parts, 2)), Threads: max(1, r.Threads/parts),
	}
	if r.start != nil {
		settings.Hint = r.inPart(part, r.start).Floats()
	}
	return engine.Job{Part: r.Parts[part], Options: infer.Options{Record: r.Certificate != nil}, Settings: settings, Parts: parts}
}

// inPart returns a part's share of a point of the whole statement.
func (r *run) inPart(part int, whole statement.Point) (point statement.Point) {
	for _, v := range r.Parts[part].Origin.Variables {
		point = append(point, whole[v])
	}
	return point
}

// jobs gives each part's job in one pass, and says whether it is needed.
type jobs func(part int) (job engine.Job, needed bool)

func (r *run) firstPass(part int) (engine.Job, bool) { return r.job(part), true }

// secondPass returns nil unless the parts' values cancel. The gap is that of the whole
// model, so those with a gap of their own are then searched again with a share of what is allowed.
func (r *run) secondPass(results []tree.Result) jobs {
	c := r.claimOf(results)
	if c.status != Feasible || c.bound == nil || c.ending != tree.Closed {
		return nil
	}
	allowed := r.Gap * max(1, c.objective.Abs().Float()-c.objective.Sub(*c.bound).Abs().Float()) / float64(2*len(results))
	return func(part int) (engine.Job, bool) {
		job, first := r.job(part), results[part]
		job.Settings.Best, job.Settings.Tolerance = first.Best, func(poly.Rat) float64 { return allowed }
		return job, first.Best.Value.Sub(boundOf(r.Parts[part].Statement, first.Proof)).Float() > allowed
	}
}

// search solves the parts. It returns the best result of each, and keeps those of every pass for the record.
func (r *run) search(ctx context.Context) []tree.Result {
	results := r.solveParts(ctx, r.firstPass)
	r.passes = append(r.passes, results)
	finer := r.secondPass(results)
	if finer == nil || ctx.Err() != nil {
		return results
	}
	r.tracker.resume()
	again := r.solveParts(ctx, finer)
	recorded := make([]tree.Result, len(again))
	for part, first := range results {
		second := again[part]
		if _, needed := finer(part); needed && second.Proof != first.Proof {
			recorded[part] = second
		}
		if second.Best == nil || second.Bound < first.Bound || second.Proof == nil {
			again[part] = first
			if second.Ending != tree.Closed {
				again[part].Ending = second.Ending
			}
		}
	}
	r.passes = append(r.passes, recorded)
	return again
}

// solveParts runs the parts' jobs side by side. They take turns, so that a hard
// one cannot keep the others from finding a point before the time is up.
//
// Exact algebra on a huge model can run long between looks at ctx. A part that
// is still in such a step after a grace period is reported as it last stood.
func (r *run) solveParts(ctx context.Context, jobOf jobs) []tree.Result {
	const visitsPerTurn = 64
	grace := 300 * time.Millisecond
	if r.Certificate != nil {
		grace *= 10 // the proofs of the open pieces are yet to be joined
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	turns, finished := make(chan struct{}, r.Threads), make(chan struct{})
	solve := func(part int) {
		defer func() { <-turns }()
		job, needed := jobOf(part)
		if !needed || ctx.Err() != nil {
			return
		}
		job.Settings.Enough = func(state tree.State) bool {
			r.tracker.update(part, tree.Result{State: state})
			if state.Visits%visitsPerTurn == 0 || (state.Visits > visitsPerTurn && len(r.Parts) > 1) {
				<-turns
				turns <- struct{}{}
			}
			return false
		}
		result := job.Solve(ctx)
		if r.tracker.update(part, result); result.Proof.IsFalse() {
			cancel()
		}
	}
	go func() {
		var group sync.WaitGroup
		for part := range r.Parts {
			turns <- struct{}{}
			group.Go(func() { solve(part) })
		}
		group.Wait()
		close(finished)
	}()
	select {
	case <-finished:
	case <-ctx.Done():
		select {
		case <-finished:
		case <-time.After(grace):
		}
	}
	return r.tracker.stop()
}
