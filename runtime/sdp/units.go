package sdp

import (
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/internal/dense"
)

// units are powers of two that bring a problem's coefficients near 1. The zero
// value leaves the problem as it is.
type units struct {
	unknowns []float64   // y_i is this times the scaled unknown
	rows     [][]float64 // by block: the factor of a row, and of its column
}

func (u units) unknown(i int) float64 {
	if u.unknowns == nil {
		return 1
	}
	return u.unknowns[i]
}

func (u units) row(block, j int) float64 {
	if u.rows == nil {
		return 1
	}
	return u.rows[block][j]
}

// entry returns the factor of an entry.
func (u units) entry(block int, e Entry) float64 {
	factor := u.row(block, e.Row) * u.row(block, e.Col)
	if e.Matrix > 0 {
		factor *= u.unknown(e.Matrix - 1)
	}
	return factor
}

const (
	// evenOrders is how many binary orders from 1 a coefficient, or a unit, may
	// be before other units are worth having.
	evenOrders = 12
	// Balancing stops when no unit moves by settled orders in a sweep, or when
	// it has visited balanceWork entries and made leastSweeps.
	settled     = 0.02
	balanceWork = 5e5
	leastSweeps = 8
	// In a second round a coefficient counts as at most faintOrders below 1, so that
	// the rounding errors of zeros do not drag the units with them.
	faintOrders = 3
	// mostOrders keeps the product of three units in range.
	mostOrders = 300
)

// A balancer minimises the sum of the squared binary orders of the scaled
// coefficients, as Curtis and Reid do. F_0 keeps its unit, and the costs count
// as one more row.
type balancer struct {
	*Problem
	matrices []float64 // the order of each unit
	rows     [][]float64
	cost     float64
	floor    float64 // the least order that a coefficient counts as having
}

func order(x float64) float64 { return float64(int(math.Float64bits(x)>>52&0x7ff) - 1023) }

func uneven(x float64) bool { return x != 0 && math.Abs(order(x)) > evenOrders }

// balance returns the problem's units.
func (p *Problem) balance() units {
	b := balancer{Problem: p, matrices: make([]float64, len(p.Cost)+1)}
	entries, needed := 1, slices.ContainsFunc(p.Cost, uneven)
	for _, block := range p.Blocks {
		entries += len(block.Entries)
		needed = needed || slices.ContainsFunc(block.Entries, func(e Entry) bool { return uneven(e.Value) })
		b.rows = append(b.rows, make([]float64, block.Size))
	}
	if !needed {
		return units{}
	}
	for _, b.floor = range [...]float64{math.Inf(-1), -faintOrders} {
		for range min(1000, leastSweeps+balanceWork/entries) {
			if max(b.sweepRows(), b.sweepMatrices()) < settled {
				break
			}
		}
	}
	for _, orders := range append(b.rows, b.matrices) {
		for i, o := range orders {
			orders[i] = math.Ldexp(1, int(math.Round(max(-mostOrders, min(mostOrders, o)))))
		}
	}
	return units{b.matrices[1:], b.rows}
}

func (b *balancer) excess(k int, e Entry) float64 {
	return max(b.floor, order(e.Value)+b.matrices[e.Matrix]+b.rows[k][e.Row]+b.rows[k][e.Col])
}

// sweepRows moves the rows' units, and returns the largest move.
func (b *balancer) sweepRows() (moved float64) {
	for k, block := range b.Blocks {
		m := newMeans(block.Size)
		for _, e := range block.Entries {
			if e.Value != 0 {
				half := b.excess(k, e) / 2
				m.add(e.Row, half)
				m.add(e.Col, half)
			}
		}
		moved = max(moved, m.subtractFrom(b.rows[k]))
	}
	m := newMeans(1)
	for i, c := range b.Cost {
		if c != 0 {
			m.add(0, max(b.floor, order(c)+b.matrices[i+1]+b.cost))
		}
	}
	b.cost -= m.sums[0] / max(1, m.counts[0])
	return moved
}

func (b *balancer) sweepMatrices() float64 {
	m := newMeans(len(b.matrices))
	for k, block := range b.Blocks {
		for _, e := range block.Entries {
			if e.Value != 0 && e.Matrix > 0 {
				m.add(e.Matrix, b.excess(k, e))
			}
		}
	}
	for i, c := range b.Cost {
		if c != 0 {
			m.add(i+1, max(b.floor, order(c)+b.matrices[i+1]+b.cost))
		}
	}
	return m.subtractFrom(b.matrices)
}

type means struct{ sums, counts []float64 }

func newMeans(n int) means { return means{make([]float64, n), make([]float64, n)} }

func (m means) add(i int, x float64) {
	m.sums[i] += x
	m.counts[i]++
}

func (m means) subtractFrom(x []float64) (largest float64) {
	for i, count := range m.counts {
		m.sums[i] /= max(1, count)
		x[i] -= m.sums[i]
	}
	return dense.MaxAbs(m.sums)
}

// wildOrders is how many binary orders from 1 a unit must be to explain the loss
// of the last digits.
const wildOrders = 20

// matter reports whether the units are far enough from the problem's to improve on a status.
func (u units) matter(status Status) bool {
	orders := 0.0
	if status == NearOptimal {
		orders = wildOrders
	}
	far := func(x float64) bool { return math.Abs(order(x)) > orders }
	return slices.ContainsFunc(u.unknowns, far) || slices.ContainsFunc(u.rows, func(rows []float64) bool {
		return slices.ContainsFunc(rows, func(x float64) bool { return far(x * x) })
	})
}
