package domain

import (
	"math"

	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/internal/columns/form"
)

// Network says which rows, pairs and products each bound affects. It does not change, so domains share it.
type Network struct {
	Form   *form.Form
	halves []half
	// watchers has, by side, the halves whose greatest value falls when its bound rises.
	watchers [][]int32
	gaps     [][]pairGap // by side
	products [][]int32   // by variable
	isWhole  []bool
	size     int // the number of terms
}

// half is one direction of a row: the sum of its terms and its constant is at least zero.
type half struct {
	terms    []term
	constant float64
	row      *form.Row
	sign     float64
}

type term struct {
	side   form.Side
	weight float64 // positive
}

// pairGap is one gap of a pair.
type pairGap struct {
	pair  *form.Pair
	which int
}

// NewNetwork prepares a form for propagation.
func NewNetwork(f *form.Form) *Network {
	count := len(f.Box)
	n := &Network{Form: f, watchers: make([][]int32, 2*count), gaps: make([][]pairGap, 2*count), products: make([][]int32, count), isWhole: make([]bool, count)}
	for _, row := range f.Rows {
		n.add(row)
	}
	if f.Goal != nil {
		n.add(f.Goal)
	}
	for i := range f.Pairs {
		for which, g := range f.Pairs[i].Gaps {
			n.gaps[g.Side] = append(n.gaps[g.Side], pairGap{&f.Pairs[i], which})
		}
	}
	for i, p := range f.Products {
		n.products[p.Left] = append(n.products[p.Left], int32(i))
		if p.IsSquare() {
			n.products[p.Variable] = append(n.products[p.Variable], int32(i))
		} else {
			n.products[p.Right] = append(n.products[p.Right], int32(i))
		}
	}
	for _, v := range f.Integers {
		n.isWhole[v] = true
	}
	for _, h := range n.halves {
		if v := h.row.Slack; v != exact.None {
			n.isWhole[v] = len(f.Integers) > 0 && f.Theory.IsInteger(v)
		}
	}
	return n
}

func (n *Network) add(row *form.Row) {
	for _, sign := range [2]float64{1, -1} {
		if sign < 0 && !row.Equality {
			return
		}
		h := halfOf(row, sign)
		for _, t := range h.terms {
			n.watchers[t.side.Opposite()] = append(n.watchers[t.side.Opposite()], int32(len(n.halves)))
		}
		n.halves, n.size = append(n.halves, h), n.size+len(h.terms)
	}
}

func halfOf(row *form.Row, sign float64) half {
	h := half{terms: make([]term, 0, len(row.Entries)+1), constant: sign * row.Constant, row: row, sign: sign}
	for _, e := range row.Entries {
		h.terms = append(h.terms, term{form.SideOf(e.Column, sign*e.Value), math.Abs(e.Value)})
	}
	if row.Slack != exact.None {
		h.terms = append(h.terms, term{form.SideOf(row.Slack, -sign), 1})
	}
	return h
}

// IsWhole reports whether a variable's bounds are rounded to integers.
func (n *Network) IsWhole(v int) bool { return n.isWhole[v] }

// Size returns the work of one pass over the rows.
func (n *Network) Size() int { return n.size }
