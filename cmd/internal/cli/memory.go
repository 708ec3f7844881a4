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
	// Work that has been told to stop, and still grows past overrunShare, is not waited for.
	overrunShare  = 1.25
	watchInterval = 10 * time.Millisecond
)

// overrunKey finds, in a context, the channel that is closed past overrunShare of its memory limit.
type overrunKey struct{}

// overrun returns that channel, or nil if the context has no memory limit.
func overrun(ctx context.Context) <-chan struct{} {
	channel, _ := ctx.Value(overrunKey{}).(chan struct{})
	return channel
}

// WithMemoryLimit ends a context, with the given cause, when the whole process is about to pass limit.
func WithMemoryLimit(ctx context.Context, limit Size, cause error) (context.Context, context.CancelFunc) {
	most := float64(max(limit, leastMemory))
	debug.SetMemoryLimit(min(int64(softShare*most), debug.SetMemoryLimit(-1))) // GOMEMLIMIT may be lower
	overran := make(chan struct{})
	ctx, cancel := context.WithCancelCause(context.WithValue(ctx, overrunKey{}, overran))
	watching, stop := context.WithCancel(context.WithoutCancel(ctx)) // work may go on after ctx has ended
	go func() {
		ticker := time.NewTicker(watchInterval)
		defer ticker.Stop()
		for first := true; ; first = false {
			select {
			case <-watching.Done():
				return
			case <-ticker.C:
			}
			switch held, live := memoryInUse(); {
			case held <= most && live <= liveShare*most:
			case first: // it may be what an earlier point of a sweep left behind
				debug.FreeOSMemory()
			case held > overrunShare*most:
				cancel(cause)
				close(overran)
				return
			default:
				cancel(cause)
			}
		}
	}()
	return ctx, func() { stop(); cancel(nil) }
}

// memoryInUse returns the bytes that the process holds, and those that the last collection found in use.
func memoryInUse() (held, live float64) {
	samples := []metrics.Sample{{Name: "/memory/classes/total:bytes"}, {Name: "/memory/classes/heap/released:bytes"}, {Name: "/gc/heap/live:bytes"}}
	metrics.Read(samples)
	return float64(samples[0].Value.Uint64() - samples[1].Value.Uint64()), float64(samples[2].Value.Uint64())
}
