package linear

import (
	"math"
	"slices"

	"github.com/blv-lang/blv/compiler/internal/work"
	"github.com/blv-lang/blv/runtime/bytecode/exact"
)

const (
	// reached is the residual, for a target of length 1, at which a support is worth checking exactly.
	reached = 1e-9
	// noise is the length below which a unit column is taken to lie in the span of others.
	noise = 1e-10
	// flopsPerUnit is how many floating-point operations cost as much as one on a term.
	flopsPerUnit = 100
)

// guess is nonnegative least squares in floating point, by the method of Lawson
// and Hanson. It only picks the columns for the exact solver, where most of the
// work on a wide program would go into long numbers.
type guess struct {
	meter   *work.Meter
	columns [][]cell // of length 1
	target  []float64
	support []int
	weights []float64   // of the support
	q       Frame       // the support's columns are Q·R
	r       [][]float64 // by columns
}

type cell struct {
	row   int
	value float64
}

// support returns columns with which the rows are likely to have a solution, or false if there seems to be none.
func support(meter *work.Meter, rows []exact.Vector, columns int) ([]int, bool) {
	g := newGuess(meter, rows, columns)
	refused := map[int]bool{}
	for range 4*len(rows) + 8 {
		residual := slices.Clone(g.target)
		for _, q := range g.q {
			Subtract(residual, Dot(q, residual), q)
		}
		size := math.Sqrt(Dot(residual, residual))
		if size <= reached {
			return g.support, true
		}
		entering := g.steepest(residual, refused, noise*size)
		if entering < 0 || !meter.Spend(4*len(rows)*len(g.q)/flopsPerUnit) {
			break
		}
		if g.factor(entering) {
			g.support, g.weights = append(g.support, entering), append(g.weights, 0)
			g.settle()
		}
		refused[entering] = !slices.Contains(g.support, entering)
	}
	return nil, false
}

// newGuess scales the rows, and then the columns, as the author's units may be anything.
func newGuess(meter *work.Meter, rows []exact.Vector, columns int) *guess {
	g := &guess{meter: meter, columns: make([][]cell, columns+1), target: make([]float64, len(rows))}
	for i, row := range rows {
		values, largest := make([]float64, len(row)), 0.0
		for k, e := range row {
			values[k] = e.Value.Float()
			largest = max(largest, math.Abs(values[k]))
		}
		for k, e := range row {
			column := min(e.Column, columns)
			g.columns[column] = append(g.columns[column], cell{i, values[k] / largest})
		}
	}
	for _, column := range g.columns {
		length := 0.0
		for _, c := range column {
			length += float64(c.value * c.value)
		}
		for k := range column {
			column[k].value /= math.Sqrt(length)
		}
	}
	for _, c := range g.columns[columns] {
		g.target[c.row] = c.value
	}
	g.columns = g.columns[:columns]
	return g
}

// steepest returns the column along which the residual falls fastest, or -1 if none beats the floor.
func (g *guess) steepest(residual []float64, refused map[int]bool, floor float64) int {
	best, flops := -1, 0
	for k, column := range g.columns {
		slope := 0.0
		for _, c := range column {
			slope += float64(c.value * residual[c.row])
		}
		if flops += 1 + 2*len(column); slope > floor && !refused[k] {
			best, floor = k, slope
		}
	}
	g.meter.Spend(flops / flopsPerUnit)
	return best
}

// factor adds a column to Q and R, unless it depends on theirs.
func (g *guess) factor(column int) bool {
	dense := make([]float64, len(g.target))
	for _, c := range g.columns[column] {
		dense[c.row] = c.value
	}
	if !g.meter.Spend(8 * len(dense) * (len(g.q) + 1) / flopsPerUnit) {
		return false
	}
	r, independent := g.q.Add(dense, noise)
	if independent {
		g.r = append(g.r, r)
	}
	return independent
}

// settle moves the weights to the least-squares solution, dropping each column whose weight reaches zero on the way.
func (g *guess) settle() {
	for {
		best := make([]float64, len(g.q))
		for k, q := range g.q {
			best[k] = Dot(q, g.target)
		}
		for k, r := range slices.Backward(g.r) {
			best[k] /= r[k]
			Subtract(best[:k], best[k], r)
		}
		leaving, step := -1, math.Inf(1)
		for k, w := range g.weights {
			if room := w / (w - best[k]); best[k] < 0 && room < step {
				leaving, step = k, room
			}
		}
		if leaving < 0 {
			g.weights = best
			return
		}
		for k, w := range g.weights {
			g.weights[k] = max(0, w+float64(step*(best[k]-w)))
		}
		g.drop(leaving)
	}
}

func (g *guess) drop(k int) {
	columns, weights := slices.Clone(g.support[k+1:]), slices.Clone(g.weights[k+1:])
	g.support, g.weights, g.q, g.r = g.support[:k], g.weights[:k], g.q[:k], g.r[:k]
	for i, column := range columns {
		if g.factor(column) {
			g.support, g.weights = append(g.support, column), append(g.weights, weights[i])
		}
	}
}
