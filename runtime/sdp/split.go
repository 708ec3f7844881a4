package sdp

import "slices"

// split is a problem with the same feasible set, in the blocks that are
// cheapest to solve with. A block that is block diagonal after a permutation
// falls into its parts, and all parts of one row share the first, diagonal block.
type split struct {
	Problem
	seats []seat // where each row of each original block went, in order
}

type seat struct{ block, row int }

func (p *Problem) split() *split {
	rows, linearEntries := 0, 0
	for _, b := range p.Blocks {
		if rows += b.Size; b.Diagonal || b.Size == 1 {
			linearEntries += len(b.Entries)
		}
	}
	s := &split{*p, make([]seat, rows)}
	s.Blocks = []Block{{Diagonal: true, Entries: make([]Entry, 0, linearEntries)}}
	seats, parts := s.seats, make(partition, rows)
	for _, b := range p.Blocks {
		s.add(b, parts[:b.Size], seats[:b.Size])
		seats = seats[b.Size:]
	}
	return s
}

func (s *split) add(b Block, parts partition, seats []seat) {
	if count := parts.connect(b.Entries); count == 1 && b.Size > 1 {
		for row := range seats {
			seats[row] = seat{len(s.Blocks), row}
		}
		s.Blocks = append(s.Blocks, b)
		return
	}
	for row := range seats {
		if first := parts.first(row); first != row {
			if seats[first].block == 0 {
				seats[first].block, s.Blocks = len(s.Blocks), append(s.Blocks, Block{})
			}
			seats[row].block = seats[first].block
		}
	}
	for row := range seats {
		part := &s.Blocks[seats[row].block]
		seats[row].row = part.Size
		part.Size++
	}
	for _, e := range b.Entries {
		part := &s.Blocks[seats[e.Row].block]
		part.Entries = append(part.Entries, Entry{e.Matrix, seats[e.Row].row, seats[e.Col].row, e.Value})
	}
}

// partition points from each row to an earlier row of its part, or to itself.
type partition []int

// connect joins the rows that share an entry, and returns the number of parts.
func (p partition) connect(entries []Entry) int {
	for row := range p {
		p[row] = row
	}
	count := len(p)
	for k := 0; k < len(entries) && count > 1; k++ {
		if a, b := p.first(entries[k].Row), p.first(entries[k].Col); a != b {
			p[max(a, b)] = min(a, b)
			count--
		}
	}
	return count
}

func (p partition) first(row int) int {
	for ; p[row] != row; row = p[row] {
		p[row] = p[p[row]]
	}
	return row
}

// join returns matrices for the original blocks from the entries of the split
// ones: row-major, or just the diagonal of a Diagonal block.
func (s *split) join(original []Block, entry func(block, row, col int) float64) [][]float64 {
	length := 0
	for _, b := range original {
		length += b.stored()
	}
	matrices, memory, seats := make([][]float64, len(original)), make([]float64, length), s.seats
	for i, b := range original {
		matrix := slices.Clip(memory[:b.stored()])
		for row, r := range seats[:b.Size] {
			if b.Diagonal {
				matrix[row] = entry(0, r.row, r.row)
				continue
			}
			for col, c := range seats[:b.Size] {
				if row == col || r.block == c.block && r.block > 0 {
					matrix[row*b.Size+col] = entry(r.block, r.row, c.row)
				}
			}
		}
		matrices[i], memory, seats = matrix, memory[len(matrix):], seats[b.Size:]
	}
	return matrices
}

// stored returns the number of elements in one of the block's matrices.
func (b *Block) stored() int {
	if b.Diagonal {
		return b.Size
	}
	return b.Size * b.Size
}

// inFull returns the blocks with none marked Diagonal.
func inFull(blocks []Block) []Block {
	full := slices.Clone(blocks)
	for i := range full {
		full[i].Diagonal = false
	}
	return full
}

// index returns the place of an entry in one of the block's matrices.
func (b *Block) index(row, col int) int {
	if b.Diagonal {
		return row
	}
	return row*b.Size + col
}
