package cli

import (
	"context"
	"sync/atomic"
	"time"
)

// grace is how long work may take to notice that its context has ended.
const grace = 700 * time.Millisecond

var extraPatience atomic.Int64

// AllowToFinish gives work that much longer to end after a limit or an interrupt, when it has a file to complete.
func AllowToFinish(extra time.Duration) { extraPatience.Store(int64(extra)) }

// WithLimit ends a context after limit, unless that is 0.
func WithLimit(ctx context.Context, limit Duration) (context.Context, context.CancelFunc) {
	if limit == 0 {
		return context.WithCancel(ctx)
	}
	return context.WithTimeout(ctx, time.Duration(limit))
}

// Await returns what work returns, or the context's error if work is still busy
// shortly after ctx has ended. That is what makes a time limit hold within a
// second, even in a blocked read or one long factorization, and a memory limit
// hold against work that does not look at its context.
func Await[T any](ctx context.Context, work func() (T, error)) (T, error) {
	type outcome struct {
		value T
		err   error
	}
	done := make(chan outcome, 1)
	go func() {
		value, err := work()
		done <- outcome{value, err}
	}()
	var result outcome
	select {
	case result = <-done:
	case <-ctx.Done():
		select {
		case result = <-done:
		case <-time.After(grace + time.Duration(extraPatience.Load())):
			result.err = ctx.Err()
		case <-overrun(ctx):
			result.err = ctx.Err()
		}
	}
	return result.value, result.err
}
