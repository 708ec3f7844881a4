package cli

import (
	"os"
	goruntime "runtime"
	"runtime/debug"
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
		preferHugePages()
		setPercentFor(0)
	}
}

func setPercentFor(live uint64) {
	percent := max(leastPercent, 100*heapSlack/max(live, smallestHeap))
	debug.SetGCPercent(int(percent))
	goruntime.AddCleanup(new(*byte), func(struct{}) { // runs after the next collection
		var memory goruntime.MemStats
		goruntime.ReadMemStats(&memory)
		setPercentFor(100 * memory.NextGC / (100 + percent))
	}, struct{}{})
}
