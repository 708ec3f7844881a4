package flows

import (
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/interval"
)

// acyclic is a flow in whole units that balances exactly, and has no cycle but through the ground.
type acyclic struct {
	*Network
	units []int64 // by arc
	unit  poly.Rat
	// at lists the arcs that have each node as their tail, and as their head.
	at [2][][]int
	// order has the nodes but the ground, each after all that it sends flow to.
	order []int
}

// rounded returns an acyclic flow a little below a given one, that fits the greatest capacities of a box.
func (n *Network) rounded(flow []float64, box interval.Box) *acyclic {
	const bits = 38
	f := &acyclic{Network: n, units: make([]int64, len(flow))}
	flow = slices.Clone(flow)
	for i := range n.capacities {
		c, room, total := &n.capacities[i], n.capacities[i].room.Float(), 0.0
		if c.decision != exact.None {
			open, _ := c.extremes(box)
			room = max(0, c.at(open))
		}
		for _, l := range c.loads {
			total += l.weight.Float() * max(0, flow[l.arc])
		}
		for k := 0; k < len(c.loads) && total > room*(1-1e-13); k++ {
			flow[c.loads[k].arc] *= room * (1 - 1e-13) / total
		}
	}
	unit := math.Ldexp(1, math.Ilogb(max(slices.Max(flow), 1e-100))-bits)
	f.unit, f.at = poly.FromFloat(unit), [2][][]int{make([][]int, len(n.junctions)), make([][]int, len(n.junctions))}
	for i, a := range n.arcs {
		f.units[i] = int64(max(0, flow[i]) / unit)
		for end := 0; end < len(a.ends) && f.units[i] > 0; end++ {
			f.at[end][a.ends[end]] = append(f.at[end][a.ends[end]], i)
		}
	}
	f.sort()
	for _, node := range slices.Backward(f.order) {
		f.trim(node, tail)
	}
	for _, node := range f.order {
		f.trim(node, head)
	}
	return f
}

// total returns the flow on the arcs that have a node at one end.
func (f *acyclic) total(node, end int) (units int64) {
	for _, a := range f.at[end][node] {
		units += f.units[a]
	}
	return units
}

// trim lowers the flow on one side of a node to that on the other.
func (f *acyclic) trim(node, end int) {
	excess := f.total(node, end) - f.total(node, 1-end)
	for _, a := range f.at[end][node] {
		taken := max(0, min(excess, f.units[a]))
		f.units[a], excess = f.units[a]-taken, excess-taken
	}
}

// sort sets order by a depth-first search, and cancels each cycle that it meets.
func (f *acyclic) sort() {
	isDone, depth := make([]bool, len(f.junctions)), slices.Repeat([]int{-1}, len(f.junctions))
	isDone[ground] = true
	var path []int // of arcs; a node on it is the tail of the arc at its depth
	for start := range isDone {
		for node := start; !isDone[start]; {
			depth[node] = len(path)
			k := slices.IndexFunc(f.at[tail][node], func(a int) bool { return f.units[a] > 0 && !isDone[f.arcs[a].ends[head]] })
			if k < 0 {
				isDone[node], f.order = true, append(f.order, node)
				if last := len(path) - 1; last >= 0 {
					node, path = f.arcs[path[last]].ends[tail], path[:last]
				}
				continue
			}
			path = append(path, f.at[tail][node][k])
			if node = f.arcs[path[len(path)-1]].ends[head]; depth[node] >= 0 {
				cycle := path[depth[node]:]
				path = path[:depth[node]]
				least := f.units[slices.MinFunc(cycle, func(a, b int) int { return int(f.units[a] - f.units[b]) })]
				for _, a := range cycle {
					f.units[a], depth[f.arcs[a].ends[tail]] = f.units[a]-least, -1
				}
			}
		}
	}
}

// on returns the flow on an arc.
func (f *acyclic) on(arc int) poly.Rat { return poly.Int(f.units[arc]).Mul(f.unit) }
