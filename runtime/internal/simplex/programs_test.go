package simplex

import (
	"math"
	"math/rand/v2"
)

var (
	inf      = math.Inf(1)
	noLimits = Limits{Cutoff: inf}
)

func seeded(seed int) *rand.Rand { return rand.New(rand.NewPCG(uint64(seed), 1)) }

func between(r *rand.Rand, lo, hi int) float64 { return float64(lo + r.IntN(hi-lo+1)) }

// around returns bounds of any kind that hold x, often tightly.
func around(r *rand.Rand, x float64) (lo, hi float64) {
	lo, hi = x-between(r, 0, 2), x+between(r, 0, 2)
	switch r.IntN(8) {
	case 0:
		return -inf, inf
	case 1, 2:
		return lo, inf
	case 3:
		return -inf, hi
	}
	return lo, hi
}

func randomRow(r *rand.Rand, n int, density float64) []Entry {
	var row []Entry
	for j := range n {
		if r.Float64() < density {
			row = append(row, Entry{j, between(r, -5, 5)})
		}
	}
	return row
}

// randomProgram has small whole data, and so is degenerate. Most are feasible.
func randomProgram(r *rand.Rand, m, n int, density float64) *LP {
	lp, x := New(n), make([]float64, n)
	for j := range x {
		x[j] = between(r, -2, 2)
		lo, hi := around(r, x[j])
		lp.SetBounds(j, lo, hi)
		lp.SetCost(j, between(r, -3, 3))
	}
	for range m {
		row, value := randomRow(r, n, density), 0.0
		for _, e := range row {
			value += e.Value * x[e.Column]
		}
		if r.IntN(2*m) == 0 {
			value += 20
		}
		lo, hi := around(r, value)
		lp.AddRow(row, lo, hi)
	}
	return lp
}

// anyProgram covers both kinds of factors, and both forms of the matrix.
func anyProgram(r *rand.Rand) *LP {
	switch r.IntN(8) {
	case 0:
		n := 80 + r.IntN(80)
		return randomProgram(r, 130+r.IntN(60), n, 3/float64(n))
	case 1, 2:
		return randomProgram(r, 10+r.IntN(40), 10+r.IntN(50), 0.05+r.Float64())
	}
	return randomProgram(r, r.IntN(9), r.IntN(9), r.Float64())
}

// rescaled returns the same program in units that span 10^±orders.
func rescaled(r *rand.Rand, lp *LP, orders float64) *LP {
	draw := func() float64 { return math.Pow(10, orders*(2*r.Float64()-1)) }
	out, units := New(lp.Columns()), make([]float64, lp.Columns())
	for j, b := range lp.columnBounds {
		units[j] = draw()
		out.SetBounds(j, b.lo/units[j], b.hi/units[j])
		out.SetCost(j, lp.costs[j]*units[j])
	}
	for i, b := range lp.rowBounds {
		factor := draw()
		var row []Entry
		for _, e := range lp.rows[i] {
			row = append(row, Entry{e.Column, e.Value * units[e.Column] * factor})
		}
		out.AddRow(row, b.lo*factor, b.hi*factor)
	}
	return out
}

// denseProgram is a packing problem in a box.
func denseProgram(r *rand.Rand, m, n int) *LP {
	lp := New(n)
	for j := range n {
		lp.SetBounds(j, 0, 10)
		lp.SetCost(j, between(r, -50, 20))
	}
	for range m {
		row := make([]Entry, n)
		for j := range row {
			row[j] = Entry{j, between(r, -30, 50)}
		}
		lp.AddRow(row, -inf, between(r, 10*n, 30*n))
	}
	return lp
}

// interdiction lengthens the shortest path across a grid within a budget. It
// holds the path's flows and potentials, with McCormick's rows for delay × flow,
// and a row of strong duality.
func interdiction(r *rand.Rand, side int) *LP {
	nodes := side * side
	lp, balance := New(nodes), make([][]Entry, nodes)
	lp.SetBounds(0, 0, 0)
	lp.SetCost(nodes-1, -1)
	var budget []Entry
	duality := []Entry{{nodes - 1, -1}}
	arc := func(from, to int) {
		delay, flow, product := lp.AddColumn(), lp.AddColumn(), lp.AddColumn()
		lp.SetBounds(delay, 0, 1)
		lp.SetBounds(flow, 0, inf)
		lp.SetBounds(product, 0, inf)
		length, extra := between(r, 1, 10), between(r, 1, 10)
		lp.AddRow([]Entry{{to, 1}, {from, -1}, {delay, -extra}}, -inf, length)
		lp.AddRow([]Entry{{product, 1}, {flow, -1}}, -inf, 0)
		lp.AddRow([]Entry{{product, 1}, {flow, -1}, {delay, -1}}, -1, inf)
		balance[from] = append(balance[from], Entry{flow, 1})
		balance[to] = append(balance[to], Entry{flow, -1})
		budget = append(budget, Entry{delay, between(r, 1, 5)})
		duality = append(duality, Entry{flow, length}, Entry{product, extra})
	}
	for v := range nodes {
		if v%side+1 < side {
			arc(v, v+1)
		}
		if v+side < nodes {
			arc(v, v+side)
		}
	}
	lp.AddRow(balance[0], 1, 1)
	for _, row := range balance[1 : nodes-1] {
		lp.AddRow(row, 0, 0)
	}
	lp.AddRow(balance[nodes-1], -1, -1)
	lp.AddRow(budget, -inf, float64(3*side))
	lp.AddRow(duality, 0, 0)
	return lp
}
