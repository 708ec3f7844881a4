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

// addSquare adds weight·aaᵀ to the upper triangle of m, two rows at a time.
func addSquare(m dense.Matrix, weight float64, index []int32, value []float64) {
	for ; len(index) > 1; index, value = index[2:], value[2:len(index)] {
		first, second := m.Row(int(index[0])), m.Row(int(index[1]))
		a, b := weight*value[0], weight*value[1]
		first[index[0]] += a * value[0]
		rest := value[1:len(index)]
		for k, j := range index[1:] {
			first[j] += a * rest[k]
			second[j] += b * rest[k]
		}
	}
	if len(index) == 1 {
		m.Row(int(index[0]))[index[0]] += weight * value[0] * value[0]
	}
}

func (l *linearPart) add(m dense.Matrix, z, w []float64, team *dense.Team) {
	for k, i := range l.short {
		if k%stackRows == 0 && team.Cancelled() {
			return
		}
		index, value := l.rows.Row(i)
		addSquare(m, z[i]*w[i], index, value)
	}
	for first := 0; first < len(l.long) && !team.Cancelled(); first += stackRows {
		long := l.long[first:min(first+stackRows, len(l.long))]
		stack := l.stack.View(0, 0, len(long), m.Cols)
		clear(stack.Data)
		for k, i := range long {
			l.rows.AddRow(stack.Row(k), math.Sqrt(z[i]*w[i]), i)
		}
		team.Syrk(m, 1, stack, 1)
	}
}
