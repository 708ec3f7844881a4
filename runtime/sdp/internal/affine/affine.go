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

	"github.com/blv-lang/blv/runtime/sdp/internal/sparse"
)

const (
	// pivotShare is the least size of a pivot relative to its row's largest
	// entry: enough freedom to choose alike in rows that are shifts of one
	// polynomial, which limits fill, and too little to let the basis grow.
	pivotShare = 0.5
	// dependent is the size, relative to its terms, below which the rest of a
	// row is taken for rounding error. Dropping a true row only relaxes the
	// problem, while a pivot on noise would cut off solutions.
	dependent = 1e-10
	// conflicting is the size, relative to its terms, above which the constant
	// left by a dependent row is a contradiction.
	conflicting = 1e-7
)

// passes lists how much of a row must survive for it to pivot in each pass.
var passes = [...]float64{1e-1, 1e-2, 1e-4, 1e-6, dependent}

// Space is the solution set of the independent rows.
type Space struct {
	Basis *sparse.Matrix // (y,1) in terms of (t,1)
	Free  []int32        // t[k] is y[Free[k]]
	// Conflict, if not nil, holds multipliers that combine the rows to
	// 0·y + 1 = 0, up to rounding.
	Conflict []float64

	pivots []pivot
	upper  *sparse.Matrix // each pivot's row, divided by the pivot and without it
	lower  *sparse.Matrix // the multiples of earlier rows of upper taken from it
}

type pivot struct {
	row   int
	col   int32
	value float64
}

type elimination struct {
	Space
	rows      *sparse.Matrix
	preferred func(col int32) bool
	work      []float64
	taken     []int32 // with multiples, the pending row of lower
	multiples []float64
	conflict  float64
}

// Solve eliminates the rows. Where sizes allow, it pivots on preferred columns,
// and then on the last. It stops early, with fewer pivots, if ctx ends.
func Solve(ctx context.Context, rows *sparse.Matrix, preferred func(col int32) bool) *Space {
	e := elimination{rows: rows, preferred: preferred, work: make([]float64, rows.Cols), conflict: conflicting}
	e.upper, e.lower = sparse.New(rows.Cols, rows.Rows(), len(rows.Index)), sparse.New(rows.Rows(), rows.Rows(), 0)
	waiting := make([]int, rows.Rows())
	for i := range waiting {
		waiting[i] = i
	}
	length := func(i int) int { return rows.Start[i+1] - rows.Start[i] }
	slices.SortStableFunc(waiting, func(i, j int) int { return length(i) - length(j) })
	for _, share := range passes {
		waiting = slices.DeleteFunc(waiting, func(i int) bool { return ctx.Err() != nil || e.settle(i, share) })
	}
	e.substitute(ctx)
	return &e.Space
}

// settle makes row i a pivot row or drops it, unless it has to wait because
// less than the given share of it survives.
func (e *elimination) settle(i int, share float64) bool {
	defer clear(e.work)
	terms := e.reduce(i)
	last := len(e.work) - 1
	largest := largestOf(e.work[:last])
	if largest <= dependent*terms {
		e.noteConflict(i, terms)
		return true
	}
	if largest < share*terms {
		return false
	}
	col := e.choose(largest)
	value := e.work[col]
	e.work[col] = 0
	for j, v := range e.work {
		if math.Abs(v) > sparse.Cancelled*terms {
			e.upper.Add(int32(j), v/value)
		}
	}
	e.upper.EndRow()
	e.lower.AppendRow(e.taken, e.multiples)
	e.pivots = append(e.pivots, pivot{i, col, value})
	return true
}

// reduce leaves in work what the pivots so far leave of row i, and returns the
// size of the largest term that went into it.
func (e *elimination) reduce(i int) float64 {
	e.rows.AddRow(e.work, 1, i)
	terms := largestOf(e.work[:len(e.work)-1])
	e.taken, e.multiples = e.taken[:0], e.multiples[:0]
	for k := range e.pivots {
		p := &e.pivots[k]
		multiple := e.work[p.col]
		if multiple == 0 {
			continue
		}
		e.work[p.col] = 0
		if math.Abs(multiple) > sparse.Cancelled*terms {
			e.upper.AddRow(e.work, -multiple, k)
			e.taken, e.multiples = append(e.taken, int32(k)), append(e.multiples, multiple)
			terms = max(terms, math.Abs(multiple))
		}
	}
	return terms
}

func (e *elimination) choose(largest float64) int32 {
	best := int32(-1)
	for j := int32(len(e.work) - 2); j >= 0; j-- {
		if math.Abs(e.work[j]) < pivotShare*largest {
			continue
		}
		if e.preferred(j) {
			return j
		}
		best = max(best, j)
	}
	return best
}

// noteConflict keeps the dependent row i if it is the plainest contradiction so far.
func (e *elimination) noteConflict(i int, terms float64) {
	last := int32(len(e.work) - 1)
	constant := e.work[last]
	terms = max(terms, math.Abs(constant))
	for k, row := range e.taken {
		if index, value := e.upper.Row(int(row)); len(index) > 0 && index[len(index)-1] == last {
			terms = max(terms, math.Abs(e.multiples[k]*value[len(index)-1]))
		}
	}
	if math.Abs(constant) <= e.conflict*terms {
		return
	}
	e.conflict = math.Abs(constant) / terms
	e.Conflict = make([]float64, e.rows.Rows())
	e.Conflict[i] = 1 / constant
	weights := make([]float64, len(e.pivots))
	for k, row := range e.taken {
		weights[row] = -e.multiples[k] / constant
	}
	e.toOriginal(e.Conflict, weights)
}

// substitute builds the basis, from the last pivot back to the first.
func (e *elimination) substitute(ctx context.Context) {
	isFree := slices.Repeat([]bool{true}, e.rows.Cols)
	for _, p := range e.pivots {
		isFree[p.col] = false
	}
	free, place := sparse.Compact(isFree)
	solved := sparse.New(len(free), e.rows.Cols, e.rows.Cols+len(e.upper.Index))
	for k := range free {
		solved.Add(int32(k), 1)
		solved.EndRow()
	}
	sum := sparse.NewAccumulator(len(free))
	for k, p := range slices.Backward(e.pivots) {
		if index, value := e.upper.Row(k); ctx.Err() == nil {
			for n, j := range index {
				sum.AddRow(-value[n], solved, int(place[j]))
			}
		}
		place[p.col] = int32(solved.Rows())
		sum.Flush(solved)
	}
	e.Basis, e.Free = solved.Select(place), free[:len(free)-1]
}

// Multipliers sets lambda so that r + Eᵀ·lambda vanishes in every pivot's
// column. It overwrites r, and weights, which is as long as lambda.
func (s *Space) Multipliers(lambda, r, weights []float64) {
	for k, p := range s.pivots {
		weights[k] = -r[p.col]
		s.upper.AddRow(r, weights[k], k)
	}
	clear(lambda)
	s.toOriginal(lambda, weights)
}

// toOriginal turns weights on the rows of upper, which it overwrites, into
// multipliers of the original rows.
func (s *Space) toOriginal(lambda, weights []float64) {
	for k, p := range slices.Backward(s.pivots) {
		lambda[p.row] = weights[k] / p.value
		s.lower.AddRow(weights, -lambda[p.row], k)
	}
}

func largestOf(x []float64) float64 {
	largest := 0.0
	for _, v := range x {
		if v = math.Abs(v); v > largest {
			largest = v
		}
	}
	return largest
}
