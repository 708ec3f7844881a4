package sdp

import (
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/internal/dense"
)

// A view is the problem in other units or from another origin, where it may be
// easier to solve.
type view struct {
	*Problem
	units  units
	origin []float64 // nil for 0
	offset float64   // what the objective lacks
}

// lift turns the view's y and Dual into the problem's, in place. The weight is 1
// for a point and 0 for a direction.
func (v *view) lift(y []float64, weight float64, dual [][]float64) {
	for i := range y {
		y[i] *= v.units.unknown(i)
	}
	if v.origin != nil {
		dense.Axpy(y, weight, v.origin)
	}
	for k, rows := range v.units.rows[:min(len(dual), len(v.units.rows))] {
		b := &v.Blocks[k]
		b.eachPosition(func(row, col int) {
			x := dual[k][b.index(row, col)] * rows[row] * rows[col]
			dual[k][b.index(row, col)], dual[k][b.index(col, row)] = x, x
		})
	}
}

// scaled returns v, which must be in the problem's units, in others.
func (v view) scaled(u units) view {
	p := &Problem{Cost: slices.Clone(v.Cost), Blocks: slices.Clone(v.Blocks)}
	for i := range p.Cost {
		p.Cost[i] *= u.unknown(i)
	}
	for k := range p.Blocks {
		b := &p.Blocks[k]
		b.Entries = slices.Clone(b.Entries)
		for n, e := range b.Entries {
			b.Entries[n].Value *= u.entry(k, e)
		}
	}
	v.Problem, v.units = p, u
	return v
}

// worthCentring is the factor by which a new origin must shrink most constants.
const worthCentring = 1e-4

// centred returns the view from y. It reports whether that takes away large
// constants, which cancel at y and cost the solver its digits.
func (p *Problem) centred(y []float64) (view, bool) {
	moved, constants, shrunk := &Problem{Cost: p.Cost, Blocks: slices.Clone(p.Blocks)}, 0, 0
	for k := range moved.Blocks {
		b := &moved.Blocks[k]
		value := b.at(y, 1).matrix
		for _, e := range b.Entries {
			if e.Matrix == 0 {
				if constants++; math.Abs(value[b.index(e.Row, e.Col)]) < worthCentring*math.Abs(e.Value) {
					shrunk++
				}
			}
		}
		b.Entries = slices.DeleteFunc(slices.Clone(b.Entries), func(e Entry) bool { return e.Matrix == 0 })
		b.eachPosition(func(row, col int) {
			if s := value[b.index(row, col)]; s != 0 {
				b.Entries = append(b.Entries, Entry{0, row, col, -s})
			}
		})
	}
	return view{Problem: moved, origin: y, offset: accurateDot(p.Cost, y)}, 2*shrunk > constants
}
