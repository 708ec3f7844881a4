package cli

import (
	"context"
	"errors"
	"runtime/debug"
	"testing"
	"time"
)

func TestWorkThatOutgrowsItsMemoryIsNotAwaited(t *testing.T) {
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(-1))
	AllowToFinish(time.Hour)
	defer AllowToFinish(0)
	full := errors.New("full")
	ctx, cancel := WithMemoryLimit(t.Context(), leastMemory, full)
	defer cancel()
	_, err := Await(ctx, func() ([]byte, error) {
		held := make([]byte, 2*leastMemory)
		select {
		case <-t.Context().Done():
		case <-time.After(time.Minute):
		}
		return held, nil
	})
	if err == nil || !errors.Is(context.Cause(ctx), full) {
		t.Errorf("got %v, with the cause %v", err, context.Cause(ctx))
	}
}
