package schur

import (
	"math"

	"github.com/blv-lang/blv/runtime/internal/dense"
	"github.com/blv-lang/blv/runtime/sdp/internal/sparse"
)

const (
	// A row with more than one entry in denseShare goes through Syrk, which is
	// some denseShare² times faster for each product than scattering.
	denseShare = 4
	// stackRows is the number of such rows that one Syrk takes.
	stackRows = 128
)

// linearPart adds the linear rows' share of the complement: z·w·aaᵀ for a row a.
type linearPart struct {
	rows        *sparse.Matrix
	short, long []int
	stack       dense.Matrix
}

func newLinearPart(rows *sparse.Matrix) linearPart {
	l := linearPart{rows: rows, short: make([]int, 0, rows.Rows())}
	for i := range rows.Rows() {
		if index, _ := rows.Row(i); len(index)*denseShare > rows.Cols {
			l.long = append(l.long, i)
		} else {
			l.short = append(l.short, i)
		}
	}
	l.stack = dense.New(min(len(l.long), stackRows), rows.Cols)
	return l
}

func (l *linearPart) add(m dense.Matrix, z, w []float64, team *dense.Team) {
	for _, i := range l.short {
		index, value := l.rows.Row(i)
		for a, j := range index {
			row, factor := m.Row(int(j)), z[i]*w[i]*value[a]
			for b := a; b < len(index); b++ {
				row[index[b]] += factor * value[b]
			}
		}
	}
	for first := 0; first < len(l.long); first += stackRows {
		long := l.long[first:min(first+stackRows, len(l.long))]
		stack := l.stack.View(0, 0, len(long), m.Cols)
		clear(stack.Data)
		for k, i := range long {
			l.rows.AddRow(stack.Row(k), math.Sqrt(z[i]*w[i]), i)
		}
		team.Syrk(m, 1, stack, 1)
	}
}
