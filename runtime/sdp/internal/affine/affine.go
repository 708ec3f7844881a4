// Package affine solves a sparse, possibly redundant system of linear
// equalities for some unknowns in terms of the rest.
//
// Everything is homogeneous: the last column stands for the constant 1, so the
// equalities read E·(y,1) = 0 and their solutions are (y,1) = Basis·(t,1).
//
// The method is Gaussian elimination a row at a time. A pivot is among the
// largest entries of its row, and a row that has mostly cancelled waits for a
// later pass, which comes close to complete pivoting at a fraction of the cost.
package affine

import (
	"context"
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/internal/dense"
	"github.com/blv-lang/blv/runtime/sdp/internal/sparse"
)

// Space is the solution set of the independent rows.
type Space struct {
	Basis *sparse.Matrix // (y,1) in terms of (t,1)
	Free  []int32        // t[k] is y[Free[k]]
	// Conflict, if not nil, holds multipliers that combine the rows to
	// 0·y + 1 = 0, up to rounding.
	Conflict []float64

	pivots []pivot
}

// pivot is an independent row, reduced by those before it.
type pivot struct {
	row   int
	col   int32
	value float64
	upper vector // the reduced row, divided by the pivot and without it
	lower vector // the multiples taken of each earlier upper
	noise noise  // the error of upper
}

// vector is a sparse vector, or a dense one if index is nil.
type vector struct {
	index []int32
	value []float64
}

// denseShare is how many elements of a dense vector can be added in the time of
// one scattered element.
const denseShare = 6

// compress copies x, without the elements of size at most negligible.
func compress(x []float64, negligible float64) vector {
	count, end := 0, 0
	for j, v := range x {
		if math.Abs(v) > negligible {
			count, end = count+1, j+1
		} else {
			x[j] = 0
		}
	}
	if count*denseShare >= end {
		return vector{value: slices.Clone(x[:end])}
	}
	v := vector{make([]int32, 0, count), make([]float64, 0, count)}
	for j, value := range x[:end] {
		if value != 0 {
			v.index, v.value = append(v.index, int32(j)), append(v.value, value)
		}
	}
	return v
}

// addTo adds a multiple of v to dst.
func (v *vector) addTo(dst []float64, factor float64) {
	if v.index == nil {
		dense.Axpy(dst[:len(v.value)], factor, v.value)
	}
	for k, j := range v.index {
		dst[j] += factor * v.value[k]
	}
}

// all yields the nonzero elements.
func (v *vector) all(yield func(int32, float64) bool) {
	for k, value := range v.value {
		j := int32(k)
		if v.index != nil {
			j = v.index[k]
		}
		if value != 0 && !yield(j, value) {
			return
		}
	}
}

// Solve eliminates the rows. Where sizes allow, it pivots on the unknowns
// marked in unranged, which may be nil, and then on the last. If ctx ends, the result is of no use.
func Solve(ctx context.Context, rows *sparse.Matrix, unranged []bool) *Space {
	s := eliminate(ctx, rows, unranged)
	s.substitute(ctx, rows.Cols)
	return s
}

// substitute builds the basis, from the last pivot back to the first.
func (s *Space) substitute(ctx context.Context, cols int) {
	isFree := slices.Repeat([]bool{true}, cols)
	for _, p := range s.pivots {
		isFree[p.col] = false
	}
	free, place := sparse.Compact(isFree)
	s.Free = free[:len(free)-1]
	solved, row, entries := make([]vector, cols), make([]float64, len(free)), len(free)
	for k := len(s.pivots) - 1; k >= 0 && ctx.Err() == nil; k-- {
		clear(row)
		for j, v := range s.pivots[k].upper.all {
			if isFree[j] {
				row[place[j]] -= v
			} else {
				solved[j].addTo(row, -v)
			}
		}
		v := compress(row, negligible*max(1, dense.MaxAbs(row[:len(s.Free)])))
		solved[s.pivots[k].col], entries = v, entries+len(v.value)
	}
	s.Basis = sparse.New(len(free), cols, entries)
	for j := range solved {
		if isFree[j] {
			s.Basis.Add(place[j], 1)
		}
		for k, v := range solved[j].all {
			s.Basis.Add(k, v)
		}
		s.Basis.EndRow()
	}
}

// Multipliers sets lambda so that r + Eᵀ·lambda vanishes in every pivot's
// column. It overwrites r, and weights, which is as long as lambda.
func (s *Space) Multipliers(lambda, r, weights []float64) {
	for k := range s.pivots {
		p := &s.pivots[k]
		weights[k] = -r[p.col]
		p.upper.addTo(r, weights[k])
	}
	clear(lambda)
	s.toOriginal(lambda, weights)
}

// toOriginal turns weights on the reduced rows, which it overwrites, into
// multipliers of the original rows.
func (s *Space) toOriginal(lambda, weights []float64) {
	for k := len(s.pivots) - 1; k >= 0; k-- {
		p := &s.pivots[k]
		lambda[p.row] = weights[k] / p.value
		p.lower.addTo(weights, -lambda[p.row])
	}
}
