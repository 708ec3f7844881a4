//go:build !race

package expand_test

import (
	"syscall"
	"testing"
)

// capMemory makes the process die if it takes more than limit bytes during the test.
func capMemory(t *testing.T, limit uint64) {
	var before syscall.Rlimit
	if err := syscall.Getrlimit(syscall.RLIMIT_DATA, &before); err != nil {
		t.Fatal(err)
	}
	set := func(to syscall.Rlimit) {
		if err := syscall.Setrlimit(syscall.RLIMIT_DATA, &to); err != nil {
			t.Fatal(err)
		}
	}
	set(syscall.Rlimit{Cur: min(limit, before.Cur), Max: before.Max})
	t.Cleanup(func() { set(before) })
}
