package cli

import (
	"os"
	goruntime "runtime"
	"runtime/debug"
	"runtime/metrics"
)

const (
	// heapSlack is the garbage allowed between collections: most runs end before making so much.
	heapSlack = 32 << 20
	// smallestHeap is the heap that Go assumes, at 100 percent, before it has a larger one.
	smallestHeap = 4 << 20
	// leastPercent holds a large relaxation near its predicted memory. Its
	// matrices have no pointers, so collecting often costs little.
	leastPercent = 50
)

// tuneCollector makes collections rare while the heap is small and frequent
// once it is large, which no fixed percentage does. GOGC overrides it.
func tuneCollector() {
	if os.Getenv("GOGC") == "" {
		setPercentFor(0)
	}
}

func setPercentFor(live uint64) {
	debug.SetGCPercent(max(leastPercent, int(100*heapSlack/max(live, smallestHeap))))
	goruntime.AddCleanup(new(*byte), func(struct{}) { // runs after the next collection
		sample := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
		metrics.Read(sample)
		setPercentFor(sample[0].Value.Uint64())
	}, struct{}{})
}
