package sdp

import (
	"math"
	"slices"
)

// pinned is a problem with exactly the same feasible set, in which no row has a
// diagonal that is always zero. The rest of such a row must vanish, and pairs of
// linear rows in a last block say so. Left in its block, the row lets points come
// ever closer to feasible without being so.
type pinned struct {
	Problem
	pins []position // of each pair of rows
}

type position struct{ block, row, col int }

func (p *Problem) pin() *pinned {
	out, pairs := &pinned{Problem: *p}, Block{Diagonal: true}
	out.Blocks = slices.Clone(p.Blocks)
	for k, b := range p.Blocks {
		filled := make([]bool, b.Size)
		for _, e := range b.Entries {
			if e.Row == e.Col && e.Value != 0 {
				filled[e.Row] = true
			}
		}
		if b.Diagonal || !slices.Contains(filled, false) {
			continue
		}
		out.Blocks[k].Entries = nil
		rows := map[position]int{}
		for _, e := range b.Entries {
			if filled[e.Row] && filled[e.Col] {
				out.Blocks[k].Entries = append(out.Blocks[k].Entries, e)
			} else if at := (position{k, min(e.Row, e.Col), max(e.Row, e.Col)}); e.Value != 0 {
				if filled[at.row] {
					at.row, at.col = at.col, at.row
				}
				row, ok := rows[at]
				if !ok {
					row, rows[at] = pairs.Size, pairs.Size
					pairs.Size, out.pins = pairs.Size+2, append(out.pins, at)
				}
				pairs.Entries = append(pairs.Entries, Entry{e.Matrix, row, row, e.Value}, Entry{e.Matrix, row + 1, row + 1, -e.Value})
			}
		}
	}
	out.Blocks = append(out.Blocks, pairs)
	return out
}

// unpin returns dual matrices for the original blocks, which may have none that are
// exact. Each pair's multiplier becomes a semidefinite term that is huge on the
// empty diagonal, where that is free, and at rounding level on the other.
func (p *pinned) unpin(dual [][]float64) [][]float64 {
	last := len(dual) - 1
	for n, at := range p.pins {
		b, z := &p.Blocks[at.block], dual[at.block]
		half := (dual[last][2*n] - dual[last][2*n+1]) / 2
		z[b.index(at.row, at.col)], z[b.index(at.col, at.row)] = half, half
		z[b.index(at.row, at.row)] += math.Abs(half) / roundoff
		z[b.index(at.col, at.col)] += math.Abs(half) * roundoff
	}
	return dual[:last]
}
