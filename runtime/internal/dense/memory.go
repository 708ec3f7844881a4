package dense

const (
	// lineLength is the number of elements in a cache line.
	lineLength = 8
	// hugeLength is the number of elements from which huge pages pay. They save
	// most of the cost of a first touch, and of walking down a column.
	hugeLength = 1 << 19
)

// Aligned rounds a number of elements up to whole cache lines. A vector load
// that straddles two lines takes twice as long.
func Aligned(n int) int { return ceilDiv(n, lineLength) * lineLength }

// Allocate returns n zeros. Go's allocator starts them on a cache line, given
// that they fill whole lines.
func Allocate(n int) []float64 {
	memory := make([]float64, n, Aligned(n))
	if n >= hugeLength {
		adviseHugePages(memory)
	}
	return memory
}
