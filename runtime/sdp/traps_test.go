package sdp_test

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/blv-lang/blv/runtime/sdp"
)

// A trap is a problem whose optimum is known: +Inf if it is infeasible, and
// -Inf if it is unbounded.
type trap struct {
	*sdp.Problem
	optimum float64
}

var infeasible, unbounded = math.Inf(1), math.Inf(-1)

// lp minimises cost·y where each row, its constant first, is nonnegative.
func lp(optimum float64, cost []float64, rows ...[]float64) trap {
	b := sdp.Block{Size: len(rows), Diagonal: true}
	for j, row := range rows {
		b.Entries = append(b.Entries, sdp.Entry{0, j, j, -row[0]})
		for i, v := range row[1:] {
			b.Entries = append(b.Entries, sdp.Entry{i + 1, j, j, v})
		}
	}
	return trap{&sdp.Problem{Cost: cost, Blocks: []sdp.Block{b}}, optimum}
}

func row(values ...float64) []float64 { return values }

func plantedTrap(random *rand.Rand, kind int) trap {
	status := []sdp.Status{sdp.Optimal, sdp.PrimalInfeasible, sdp.DualInfeasible}[kind%3]
	p, optimum := planted(random, status, 2+random.IntN(8), 3+random.IntN(5), -3, 4)
	return trap{p, []float64{optimum, infeasible, unbounded}[kind%3]}
}

// inUnits multiplies each unknown, and each row with its column, by a power of
// two, which changes no digit.
func (t trap) inUnits(random *rand.Rand, orders int) trap {
	draw := func(n, orders int) (factors []float64) {
		for range n {
			factors = append(factors, math.Ldexp(1, random.IntN(2*orders+1)-orders))
		}
		return factors
	}
	units := append([]float64{1}, draw(len(t.Cost), orders)...)
	for i := range t.Cost {
		t.Cost[i] *= units[i+1]
	}
	for _, b := range t.Blocks {
		rows := draw(b.Size, orders/2)
		for k, e := range b.Entries {
			b.Entries[k].Value *= units[e.Matrix] * rows[e.Row] * rows[e.Col]
		}
	}
	return t
}

// withBudget adds an unrelated unknown between 0 and size, at the given cost.
func (t trap) withBudget(size, cost float64) trap {
	t.Cost = append(t.Cost, cost)
	n := len(t.Cost)
	t.Blocks = append(t.Blocks, rows(2, sdp.Entry{n, 0, 0, 1}, sdp.Entry{n, 1, 1, -1}, sdp.Entry{0, 1, 1, -size})...)
	return t
}

// shifted moves an unknown's origin, which is exact for whole coefficients.
func (t trap) shifted(unknown int, by float64) trap {
	for k, b := range t.Blocks {
		for _, e := range b.Entries {
			if e.Matrix == unknown+1 {
				t.Blocks[k].Entries = append(t.Blocks[k].Entries, sdp.Entry{0, e.Row, e.Col, by * e.Value})
			}
		}
	}
	t.optimum += t.Cost[unknown] * by
	return t
}

// sheared hides the first block's zeros, by adding rows and columns to others.
func (t trap) sheared(random *rand.Rand, times int) trap {
	b := t.Blocks[0]
	matrices := make([][]float64, len(t.Cost)+1)
	for i := range matrices {
		matrices[i] = make([]float64, b.Size*b.Size)
	}
	eachPosition(b, func(e sdp.Entry, at int) { matrices[e.Matrix][at] += e.Value })
	for range times {
		pair := random.Perm(b.Size)
		for _, m := range matrices {
			for j := range b.Size {
				m[pair[0]*b.Size+j] += m[pair[1]*b.Size+j]
			}
			for j := range b.Size {
				m[j*b.Size+pair[0]] += m[j*b.Size+pair[1]]
			}
		}
	}
	b.Entries = nil
	for i, m := range matrices {
		for _, at := range upperTriangle(0, b) {
			b.Entries = append(b.Entries, sdp.Entry{i, at.row, at.col, m[at.row*b.Size+at.col]})
		}
	}
	t.Blocks = append([]sdp.Block{b}, t.Blocks[1:]...)
	return t
}

// squares is Khachiyan's chain: y[0] ≥ 2, and each unknown at least the square
// of the one before. It minimises the last.
func squares(n int) trap {
	t := lp(math.Pow(2, math.Pow(2, float64(n-1))), make([]float64, n), row(-2, 1))
	t.Cost[n-1] = 1
	for i := 1; i < n; i++ {
		t.Blocks = append(t.Blocks, block(2, sdp.Entry{0, 0, 0, -1}, sdp.Entry{i, 0, 1, 1}, sdp.Entry{i + 1, 1, 1, 1})...)
	}
	return t
}

// weaklyInfeasible is [y 1; 1 0] ⪰ 0, which comes ever closer as y grows.
func weaklyInfeasible(cost float64) trap {
	return trap{&sdp.Problem{Cost: []float64{cost}, Blocks: block(2, sdp.Entry{1, 0, 0, 1}, sdp.Entry{0, 0, 1, -1})}, infeasible}
}

// dualityGap has the optimum 0, while its dual's is -gap.
func dualityGap(gap float64) trap {
	return trap{&sdp.Problem{Cost: []float64{1, 0}, Blocks: block(3,
		sdp.Entry{1, 0, 1, 1}, sdp.Entry{2, 1, 1, 1}, sdp.Entry{1, 2, 2, 1}, sdp.Entry{0, 2, 2, -gap})}, 0}
}

// parabola minimises y0 where y1 ≥ y0², which is unbounded along no ray.
func parabola() trap {
	return trap{&sdp.Problem{Cost: []float64{1, 0}, Blocks: block(2, sdp.Entry{0, 0, 0, -1}, sdp.Entry{1, 0, 1, 1}, sdp.Entry{2, 1, 1, 1})}, unbounded}
}

// assignment is the relaxation of a quadratic assignment of n things, in the
// dual's matrix of 1 and the n² choices. Its sums are stated as squares that
// must vanish, with the constants taken out, so no one matrix shows that the
// dual has no interior.
func assignment(random *rand.Rand, n int) *sdp.Problem {
	p, b := &sdp.Problem{}, sdp.Block{Size: n*n + 1}
	equation := func(cost float64, entries ...sdp.Entry) {
		p.Cost = append(p.Cost, cost)
		for _, e := range entries {
			b.Entries = append(b.Entries, sdp.Entry{len(p.Cost), e.Row, e.Col, e.Value})
		}
	}
	flow, distance := normals(random, n*n, 3), normals(random, n*n, 3)
	var lines []sdp.Entry
	for _, at := range upperTriangle(0, sdp.Block{Size: n * n}) {
		i, j, k, l := at.row/n, at.row%n, at.col/n, at.col%n
		cell := sdp.Entry{0, at.row + 1, at.col + 1, 1}
		switch {
		case at.row == at.col:
			equation(0, sdp.Entry{0, 0, cell.Col, 1}, sdp.Entry{0, cell.Row, cell.Col, -2})
			lines = append(lines, sdp.Entry{0, cell.Row, cell.Col, 2}, sdp.Entry{0, 0, cell.Col, -2})
		case i == k || j == l:
			equation(0, cell)
		default:
			cell.Value = -math.Abs(math.Round(flow[i*n+k]) * math.Round(distance[min(j, l)*n+max(j, l)]))
			b.Entries = append(b.Entries, cell)
		}
	}
	equation(1, sdp.Entry{0, 0, 0, 1})
	equation(-2*float64(n), lines...)
	p.Blocks = []sdp.Block{b}
	return p
}

// bisection is the relaxation of the least cut of a random graph into halves.
func bisection(random *rand.Rand, n int, density float64) *sdp.Problem {
	b := sdp.Block{Size: n}
	for _, at := range upperTriangle(0, b) {
		if i, j := at.row, at.col; i == j {
			b.Entries = append(b.Entries, sdp.Entry{i + 1, i, i, 1})
		} else if random.Float64() < density {
			b.Entries = append(b.Entries, sdp.Entry{0, i, j, 0.25}, sdp.Entry{0, i, i, -0.25}, sdp.Entry{0, j, j, -0.25})
		}
	}
	return &sdp.Problem{Cost: append(slices.Repeat([]float64{1}, n), 0), Blocks: []sdp.Block{withOnes(b, n+1)}}
}
