package sdp

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
)

// Write writes a problem without equalities in SDPA's sparse format, after the
// given comments. Repeated entries are merged, and Radius is not written.
func Write(w io.Writer, p *Problem, comments ...string) error {
	if err := p.writable(); err != nil {
		return fmt.Errorf("sdp: %w", err)
	}
	entries := p.mergedEntries()
	if k := slices.IndexFunc(entries, func(e blockEntry) bool { return !finite(e.Value) }); k >= 0 {
		return fmt.Errorf("sdp: block %d: repeated entries add up to %v", entries[k].block, entries[k].Value)
	}
	if len(entries) == 0 {
		entries = []blockEntry{{}} // a file without entries looks truncated
	}
	out := bufio.NewWriter(w)
	var text []byte
	for _, comment := range comments {
		for _, line := range strings.FieldsFunc(comment, func(r rune) bool { return r == '\n' || r == '\r' }) {
			text = fmt.Appendf(text, "* %s\n", line)
		}
	}
	sizes := make([]int, len(p.Blocks))
	for i, b := range p.Blocks {
		sizes[i] = b.signedSize()
	}
	text = fmt.Appendf(text, "%d\n%d\n%s\n%s\n", len(p.Cost), len(p.Blocks), spaced(sizes), spaced(p.Cost))
	if _, err := out.Write(text); err != nil {
		return err
	}
	for _, e := range entries {
		if _, err := fmt.Fprintln(out, e.Matrix, e.block+1, e.Row+1, e.Col+1, e.Value); err != nil {
			return err
		}
	}
	return out.Flush()
}

func (p *Problem) writable() error {
	switch err := p.validate(); {
	case err != nil:
		return err
	case len(p.Equalities) > 0:
		return errors.New("the SDPA format has no equalities: eliminate them first")
	case len(p.Cost) == 0 || len(p.Blocks) == 0:
		return errors.New("the SDPA format needs an unknown and a block")
	case slices.ContainsFunc(p.Blocks, func(b Block) bool { return b.Size == 0 }):
		return errors.New("the SDPA format has no empty blocks")
	}
	return nil
}

// signedSize is the size as SDPA writes it: negative for a diagonal block.
func (b *Block) signedSize() int {
	if b.Diagonal {
		return -b.Size
	}
	return b.Size
}

func spaced[T int | float64](numbers []T) string { return strings.Trim(fmt.Sprint(numbers), "[]") }

// blockEntry is an entry in the upper triangle of a numbered block.
type blockEntry struct {
	Entry
	block int
}

func (e blockEntry) compare(f blockEntry) int {
	return cmp.Or(e.Matrix-f.Matrix, e.block-f.block, e.Row-f.Row, e.Col-f.Col)
}

// mergedEntries lists the nonzero entries once each, in the customary order.
func (p *Problem) mergedEntries() []blockEntry {
	var all []blockEntry
	for i, b := range p.Blocks {
		for _, e := range b.Entries {
			all = append(all, blockEntry{Entry{e.Matrix, min(e.Row, e.Col), max(e.Row, e.Col), e.Value}, i})
		}
	}
	slices.SortStableFunc(all, blockEntry.compare)
	merged := all[:0]
	for _, e := range all {
		if last := len(merged) - 1; last >= 0 && merged[last].compare(e) == 0 {
			merged[last].Value += e.Value
		} else {
			merged = append(merged, e)
		}
	}
	return slices.DeleteFunc(merged, func(e blockEntry) bool { return e.Value == 0 })
}
