package sdp

func (b *Block) isLinear() bool { return b.Diagonal || b.Size <= 1 }

// mergeLinear returns the problem with all its linear rows in a first, diagonal
// block. A block for each row would cost a small problem more than its solution.
func (p *Problem) mergeLinear() *Problem {
	entries, others := 0, 0
	for _, b := range p.Blocks {
		if b.isLinear() {
			entries += len(b.Entries)
		} else {
			others++
		}
	}
	linear := Block{Diagonal: true, Entries: make([]Entry, 0, entries)}
	merged := *p
	merged.Blocks = make([]Block, 1, 1+others)
	for _, b := range p.Blocks {
		if !b.isLinear() {
			merged.Blocks = append(merged.Blocks, b)
			continue
		}
		for _, e := range b.Entries {
			linear.Entries = append(linear.Entries, Entry{e.Matrix, linear.Size + e.Row, linear.Size + e.Row, e.Value})
		}
		linear.Size += b.Size
	}
	merged.Blocks[0] = linear
	return &merged
}

// splitLinear turns the dual matrices of the merged problem into those of p.
func (p *Problem) splitLinear(merged [][]float64) [][]float64 {
	dual, linear, others := make([][]float64, len(p.Blocks)), merged[0], merged[1:]
	for i, b := range p.Blocks {
		if b.isLinear() {
			dual[i], linear = linear[:b.Size:b.Size], linear[b.Size:]
		} else {
			dual[i], others = others[0], others[1:]
		}
	}
	return dual
}
