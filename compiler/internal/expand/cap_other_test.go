//go:build !linux || race

package expand_test

import "testing"

// capMemory needs Linux's RLIMIT_DATA, which the race detector's own memory would pass.
func capMemory(*testing.T, uint64) {}
