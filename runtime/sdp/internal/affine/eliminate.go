package affine

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/blv-lang/blv/runtime/internal/dense"
	"github.com/blv-lang/blv/runtime/sdp/internal/sparse"
)

const (
	// pivotShare is the least size of a pivot relative to its row's largest
	// entry: enough freedom to choose alike in rows that are shifts of one
	// polynomial, which limits fill, and too little to let the basis grow.
	pivotShare = 0.5
	// negligible is the size, relative to its row, of an entry that is dropped
	// as the rounding error of a zero.
	negligible = 1e-14
	// dependent is the size, relative to its noise, below which the rest of a
	// row is taken for rounding error. Dropping a true row only relaxes the
	// problem, while a pivot on noise would cut off solutions.
	dependent = 1e-10
	// dependentUnranged replaces it where some unknown has no range. A bound
	// then needs residuals at rounding level, which a small pivot rules out.
	dependentUnranged = 1e-6
	// conflicting is the size, relative to its terms, above which the constant
	// left by a dependent row is a contradiction.
	conflicting = 1e-7
)

// passes lists how much of a row must survive for it to pivot in each pass.
var passes = [...]float64{1e-2, 1e-4, 1e-6, 0}

// noise follows two random errors, each as large as a row's terms, through the
// elimination. Its size says how far small pivots have magnified rounding.
type noise [2]float64

func (n noise) size() float64 { return max(math.Abs(n[0]), math.Abs(n[1])) }

type elimination struct {
	*Space
	rows      *sparse.Matrix
	unranged  []bool
	dependent float64
	random    *rand.PCG
	conflict  float64 // the relative size of the plainest contradiction

	// The row in hand.
	work, multiples []float64
	terms           float64 // the largest that went into it
	noise           noise
}

func eliminate(ctx context.Context, rows *sparse.Matrix, unranged []bool) *Space {
	e := elimination{
		Space: &Space{pivots: make([]pivot, 0, min(rows.Rows(), rows.Cols))}, rows: rows, unranged: unranged, dependent: dependent,
		random: rand.NewPCG(1, 2), conflict: conflicting, work: make([]float64, rows.Cols), multiples: make([]float64, rows.Rows()),
	}
	if slices.Contains(unranged, true) {
		e.dependent = dependentUnranged
	}
	waiting := make([]int, rows.Rows())
	for i := range waiting {
		waiting[i] = i
	}
	length := func(i int) int { return rows.Start[i+1] - rows.Start[i] }
	slices.SortStableFunc(waiting, func(i, j int) int { return length(i) - length(j) })
	for _, share := range passes {
		waiting = slices.DeleteFunc(waiting, func(i int) bool { return ctx.Err() != nil || e.settle(i, share) })
	}
	return e.Space
}

// settle makes row i a pivot row or drops it, unless it has to wait because
// less than the given share of it survives.
func (e *elimination) settle(i int, share float64) bool {
	e.reduce(i)
	largest, scale := dense.MaxAbs(e.work[:len(e.work)-1]), max(e.terms, e.noise.size())
	if !(largest > e.dependent*scale) {
		e.noteConflict(i)
		return true
	}
	if largest < share*scale {
		return false
	}
	p := pivot{row: i, col: e.choose(largest)}
	p.value, e.work[p.col] = e.work[p.col], 0
	dense.Scale(e.work, 1/p.value, e.work)
	p.upper = compress(e.work, negligible*e.terms/math.Abs(p.value))
	p.lower = compress(e.multiples[:len(e.pivots)], 0)
	p.noise = noise{e.noise[0] / p.value, e.noise[1] / p.value}
	e.pivots = append(e.pivots, p)
	return true
}

// reduce takes row i in hand, and clears the pivots' columns from it.
func (e *elimination) reduce(i int) {
	clear(e.work)
	clear(e.multiples[:len(e.pivots)])
	e.rows.AddRow(e.work, 1, i)
	index, value := e.rows.Row(i)
	coefficients, _ := slices.BinarySearch(index, int32(len(e.work)-1))
	e.terms, e.noise = dense.MaxAbs(value[:coefficients]), noise{}
	for k := range e.pivots {
		p := &e.pivots[k]
		multiple := e.work[p.col]
		e.work[p.col] = 0
		if size := math.Abs(multiple); size > negligible*e.terms {
			p.upper.addTo(e.work, -multiple)
			e.multiples[k], e.terms = multiple, max(e.terms, size)
			e.noise = noise{e.noise[0] - multiple*p.noise[0], e.noise[1] - multiple*p.noise[1]}
		}
	}
	for k := range e.noise {
		e.noise[k] += e.terms * float64(int64(e.random.Uint64())) / math.MaxInt64
	}
}

func (e *elimination) choose(largest float64) int32 {
	best := int32(-1)
	for j := int32(len(e.work) - 2); j >= 0; j-- {
		if math.Abs(e.work[j]) < pivotShare*largest {
			continue
		}
		if e.unranged != nil && e.unranged[j] {
			return j
		}
		best = max(best, j)
	}
	return best
}

// noteConflict keeps the dependent row i if it is the plainest contradiction so far.
func (e *elimination) noteConflict(i int) {
	last := int32(len(e.work) - 1)
	constant, terms := e.work[last], max(e.terms, e.noise.size())
	if !(math.Abs(constant) > e.conflict*terms) {
		return
	}
	weights := e.multiples[:len(e.pivots)]
	for k, multiple := range weights {
		for j, v := range e.pivots[k].upper.all {
			if j == last {
				terms = max(terms, math.Abs(multiple*v))
			}
		}
	}
	if math.Abs(constant) <= e.conflict*terms {
		return
	}
	e.conflict = math.Abs(constant) / terms
	e.Conflict = make([]float64, e.rows.Rows())
	e.Conflict[i] = 1 / constant
	dense.Scale(weights, -1/constant, weights)
	e.toOriginal(e.Conflict, weights)
}
