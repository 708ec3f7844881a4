package sdp

import (
	"fmt"
	"io"
	"math"
)

// maxBlocks limits the number of blocks in a file.
const maxBlocks = 1 << 24

// Read reads a problem in SDPA's sparse format. Errors name the line and the
// cause. It takes memory in proportion to the file, not to the counts that the
// file declares; see Problem.Memory for what solving will take.
func Read(r io.Reader) (*Problem, error) {
	in := reader{scanner: newScanner(r)}
	for _, section := range []func() error{in.readHeader, in.readEntries, in.rejectRepeats} {
		if err := section(); err != nil {
			return nil, err
		}
	}
	return &in.problem, nil
}

type reader struct {
	*scanner
	problem Problem
	lineOf  [][]int32 // the line of each entry of each block
}

func (r *reader) readHeader() error {
	unknowns, err := r.readCount("the number of unknowns", maxUnknowns)
	if err != nil {
		return err
	}
	blocks, err := r.readCount("the number of blocks", maxBlocks)
	if err != nil {
		return err
	}
	if err := r.readList("block sizes", blocks, r.addBlock); err != nil {
		return err
	}
	return r.readList("costs", unknowns, r.addCost)
}

func (r *reader) readCount(what string, limit int) (int, error) {
	if !r.nextLine() {
		return 0, r.errorf("the file ends before %s", what)
	}
	count, err := r.integer(r.leadingNumber(), what, 1, limit)
	if err == nil && r.numberFollows() {
		return 0, r.errorf("%s must be the only number on its line", what)
	}
	return count, err
}

// readList reads count numbers that start on a new line, may run over several,
// and may be followed by text.
func (r *reader) readList(what string, count int, add func(field []byte) error) error {
	first := 0
	for n := range count {
		if (n == 0 || !r.more()) && !r.nextLine() {
			return r.errorf("the file ends after %d of the %d %s", n, count, what)
		}
		if n == 0 {
			first = r.line
		}
		next := r.field
		if n == count-1 {
			next = r.leadingNumber
		}
		if err := add(next()); err != nil {
			return err
		}
	}
	if number := r.numberFollows(); number && first < r.line {
		return r.errorf("the %d %s that start on line %d end in the middle of this line: are some missing?", count, what, first)
	} else if number {
		return r.errorf("more %s than the %d declared", what, count)
	}
	return nil
}

func (r *reader) addBlock(field []byte) error {
	size, err := r.integer(field, "a block size", -maxDiagonalSize, maxBlockSize)
	if err == nil && size == 0 {
		return r.errorf("block %d has size 0", len(r.problem.Blocks)+1)
	}
	r.problem.Blocks = append(r.problem.Blocks, Block{Size: max(size, -size), Diagonal: size < 0})
	return err
}

func (r *reader) addCost(field []byte) error {
	cost, err := r.number(field, "a cost")
	r.problem.Cost = append(r.problem.Cost, cost)
	return err
}

func (r *reader) readEntries() error {
	r.lineOf = make([][]int32, len(r.problem.Blocks))
	entries := 0
	for ; r.nextLine(); entries++ {
		if err := r.readEntry(); err != nil {
			return err
		}
	}
	if entries == 0 {
		return r.errorf("the file ends before its first matrix entry")
	}
	return r.err()
}

func (r *reader) readEntry() error {
	matrix, err := r.integer(r.field(), "the matrix number", 0, len(r.problem.Cost))
	if err != nil {
		return err
	}
	block, err := r.integer(r.field(), "the block number", 1, len(r.problem.Blocks))
	if err != nil {
		return err
	}
	b := &r.problem.Blocks[block-1]
	row, err := r.integer(r.field(), "the row", 1, b.Size)
	if err != nil {
		return err
	}
	col, err := r.integer(r.field(), "the column", 1, b.Size)
	if err != nil {
		return err
	}
	value, err := r.number(r.field(), "the value")
	if err != nil {
		return err
	}
	if extra := r.field(); extra != nil {
		return r.errorf("found %s after the five numbers of an entry (a decimal comma must be a point)", quoted(extra))
	}
	if b.Diagonal && row != col {
		return r.errorf("entry (%d, %d) is off the diagonal of block %d, which is diagonal", row, col, block)
	}
	b.Entries = append(b.Entries, Entry{matrix, row - 1, col - 1, value})
	r.lineOf[block-1] = append(r.lineOf[block-1], int32(r.line))
	return nil
}

// rejectRepeats refuses an entry given twice, which some solvers add, some
// overwrite and some refuse. The exception is a mirror image with the same
// value, from a file that lists both triangles: that is dropped.
func (r *reader) rejectRepeats() error {
	for i := range r.problem.Blocks {
		b := &r.problem.Blocks[i]
		if inOrder(b.Entries) {
			continue
		}
		type sighting struct {
			Entry
			line     int32
			mirrored bool
		}
		seen, kept := make(map[Entry]sighting, len(b.Entries)), b.Entries[:0]
		for k, e := range b.Entries {
			key := Entry{Matrix: e.Matrix, Row: min(e.Row, e.Col), Col: max(e.Row, e.Col)}
			switch first, repeated := seen[key]; {
			case !repeated:
				seen[key], kept = sighting{Entry: e, line: r.lineOf[i][k]}, append(kept, e)
			case first.Row != e.Row && first.Value == e.Value && !first.mirrored:
				seen[key] = sighting{first.Entry, first.line, true}
			default:
				return fmt.Errorf("line %d: entry (%d, %d) of matrix %d in block %d was already given on line %d",
					r.lineOf[i][k], e.Row+1, e.Col+1, e.Matrix, i+1, first.line)
			}
		}
		b.Entries = kept
	}
	return nil
}

// inOrder reports whether entries ascend in the upper triangle, and so cannot repeat.
func inOrder(entries []Entry) bool {
	for k, e := range entries {
		if e.Row > e.Col || k > 0 && (blockEntry{Entry: entries[k-1]}).compare(blockEntry{Entry: e}) >= 0 {
			return false
		}
	}
	return true
}

func (r *reader) number(field []byte, what string) (float64, error) {
	x, ok := parseNumber(field)
	switch {
	case field == nil:
		return 0, r.errorf("%s is missing: an entry is a matrix number, a block number, a row, a column and a value", what)
	case !ok:
		return 0, r.errorf("%s must be a finite number, not %s", what, quoted(field))
	}
	return x, nil
}

func (r *reader) integer(field []byte, what string, least, most int) (int, error) {
	x, err := r.number(field, what)
	switch {
	case err != nil:
		return 0, err
	case x != math.Trunc(x):
		return 0, r.errorf("%s must be a whole number, not %s", what, quoted(field))
	case x < float64(least) || x > float64(most):
		return 0, r.errorf("%s must be between %d and %d, not %s", what, least, most, quoted(field))
	}
	return int(x), nil
}

// quoted shows the start of a field in a message.
func quoted(field []byte) string { return fmt.Sprintf("%.30q", field) }
