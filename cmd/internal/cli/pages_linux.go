package cli

import (
	goruntime "runtime"
	"runtime/debug"
	"time"

	"golang.org/x/sys/unix"
)

// preferHugePages asks for huge pages under the heap that the next allocations
// will use. On a virtual machine, faulting in small ones can take half of a short run.
func preferHugePages() {
	const delay = 20 * time.Millisecond // by which the smallest runs, which would only pay for it, are over
	time.AfterFunc(delay, func() {
		if debug.SetMemoryLimit(-1) > 8*heapSlack { // or the range would count against a small limit
			advise()
			goruntime.GC()
		}
	})
}

// advise marks a range of the heap, which is never touched and so takes no memory, and lets it go.
func advise() {
	_ = unix.Madvise(make([]byte, 3*heapSlack/2), unix.MADV_HUGEPAGE) // a kernel without them refuses, which is harmless
}
