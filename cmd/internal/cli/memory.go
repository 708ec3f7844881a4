package cli

import (
	"context"
	"runtime/debug"
	"runtime/metrics"
	"time"
)

const (
	// leastMemory is the lowest limit that is watched: the process needs a good part of it to do anything.
	leastMemory = 64 << 20
	// The collector is asked to hold all memory to softShare of the limit. With
	// more than liveShare in use, it would do little but collect.
	softShare, liveShare = 0.9, 0.8
	watchInterval        = 10 * time.Millisecond
)

// WithMemoryLimit ends a context, with the given cause, when the whole process is about to pass limit.
func WithMemoryLimit(ctx context.Context, limit Size, cause error) (context.Context, context.CancelFunc) {
	most := float64(max(limit, leastMemory))
	debug.SetMemoryLimit(min(int64(softShare*most), debug.SetMemoryLimit(-1))) // GOMEMLIMIT may be lower
	ctx, cancel := context.WithCancelCause(ctx)
	go func() {
		ticker := time.NewTicker(watchInterval)
		defer ticker.Stop()
		for first := true; ; first = false {
			select {
			case <-ctx.Done():
				return
			case <-ticker.C:
			}
			switch held, live := memoryInUse(); {
			case held <= most && live <= liveShare*most:
			case first: // it may be what an earlier point of a sweep left behind
				debug.FreeOSMemory()
			default:
				cancel(cause)
			}
		}
	}()
	return ctx, func() { cancel(nil) }
}

// memoryInUse returns the bytes that the process holds, and those that the last collection found in use.
func memoryInUse() (held, live float64) {
	samples := []metrics.Sample{{Name: "/memory/classes/total:bytes"}, {Name: "/memory/classes/heap/released:bytes"}, {Name: "/gc/heap/live:bytes"}}
	metrics.Read(samples)
	return float64(samples[0].Value.Uint64() - samples[1].Value.Uint64()), float64(samples[2].Value.Uint64())
}
