package sdp

import "math"

// Memory predicts the peak memory of Solve, in bytes, for a problem whose cells
// hold a few terms each, as those of a moment relaxation do. A negative size
// stands for a diagonal block.
func Memory(unknowns, equalities int, blockSizes []int) int64 {
	const (
		word = 8
		// Words for each entry of a block or linear row: iterates, directions,
		// scratch, the result, and the problem's data in its several forms.
		perEntry = 48
		// Words for each unknown: vectors and the kernels' packed panels.
		perUnknown = 1024
		fixed      = 1 << 17
	)
	m := float64(unknowns)
	words := fixed + m*m + perUnknown*m
	if equalities > 0 {
		// The projected complement, and the factors and basis of the equalities,
		// which between them fill at most about one more square.
		words += m * m
	}
	for _, size := range blockSizes {
		n := float64(size)
		words += perEntry * max(-n, n*math.Abs(n))
	}
	return int64(min(word*words, 1<<62))
}

// Memory predicts the peak memory of Solve for this problem, in bytes.
func (p *Problem) Memory() int64 {
	const bytesPerEntry = 128 // the entry itself, and its copies in presolve and assembly
	sizes, entries := make([]int, len(p.Blocks)), int64(0)
	for i, b := range p.Blocks {
		sizes[i] = b.signedSize()
		entries += int64(len(b.Entries))
	}
	return Memory(len(p.Cost), len(p.Equalities), sizes) + bytesPerEntry*entries + p.faceMemory()
}

// faceMemory is what a paused run, the search for a face and its Gram matrices can add.
func (p *Problem) faceMemory() int64 {
	const word, squares, perEntry = 8, 3, 32
	if !p.audited() {
		return 0
	}
	m, entries := int64(min(len(p.Cost), faceUnknowns)), int64(0)
	for _, b := range p.Blocks {
		entries += int64(b.stored())
	}
	return word * (squares*m*m + perEntry*min(entries, faceEntries))
}
