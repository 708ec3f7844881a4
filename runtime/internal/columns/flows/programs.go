package flows

import (
	"context"
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/columns/form"
	"github.com/blv-lang/blv/runtime/internal/columns/relax"
	"github.com/blv-lang/blv/runtime/internal/interval"
	"github.com/blv-lang/blv/runtime/internal/simplex"
)

var unbounded = math.Inf(1)

// leaderProgram returns a program whose first columns are the statement's variables, with the leader's rules as its first rows.
// The follower's columns are left unused.
func (n *Network) leaderProgram() *simplex.LP {
	s := n.statement
	lp := simplex.New(len(s.Variables))
	for _, a := range n.arcs {
		lp.SetBounds(a.variable, 0, 0)
	}
	for _, v := range n.decisions {
		lp.SetBounds(v, n.ranges[v].Lo, n.ranges[v].Hi)
		lp.SetCost(v, n.cost(v))
	}
	for _, j := range n.rules {
		row, hi := form.Promised(s.Constraints[j].Poly, nil), unbounded
		if s.Constraints[j].Equality {
			hi = -row.Constant
		}
		lp.AddRow(row.Entries, -row.Constant, hi)
	}
	return lp
}

// cost returns what a decision costs the leader, in units of the follower's gain.
func (n *Network) cost(v int) float64 {
	return n.statement.Objective.Coefficient(poly.Power(v, 1)).Quo(n.weight).Float()
}

// relaxation is the leader's problem with the follower's dual. A capacity's price is in two parts: one pays
// for the most room that the node allows, and one, which is limited by how far the leader goes, for the least.
type relaxation struct {
	*Network
	lp *simplex.LP
	// full and cut are the columns of each capacity's two parts, and limit is the row of the second.
	full, cut, limit []int
}

func newRelaxation(n *Network) *relaxation {
	r := &relaxation{Network: n, lp: n.leaderProgram()}
	potentials, rows := make([]int, len(n.junctions)), make([][]simplex.Entry, len(n.arcs))
	for i := 1; i < len(potentials); i++ {
		potentials[i] = r.lp.AddColumn()
	}
	column := func(c *capacity) int {
		j := r.lp.AddColumn()
		r.lp.SetBounds(j, 0, unbounded)
		for _, l := range c.loads {
			rows[l.arc] = append(rows[l.arc], simplex.Entry{Column: j, Value: l.weight.Float()})
		}
		return j
	}
	for i := range n.capacities {
		r.full, r.cut = append(r.full, column(&n.capacities[i])), append(r.cut, exact.None)
		if n.capacities[i].decision != exact.None {
			r.cut[i] = column(&n.capacities[i])
		}
	}
	for i, a := range n.arcs {
		for end, node := range a.ends {
			if node != ground {
				rows[i] = append(rows[i], simplex.Entry{Column: potentials[node], Value: float64(1 - 2*end)})
			}
		}
		r.lp.AddRow(rows[i], a.gain.Float(), unbounded)
	}
	isCut, first := make([]bool, r.lp.Columns()), r.lp.Rows()
	for _, j := range r.cut {
		if r.limit = append(r.limit, exact.None); j != exact.None {
			r.limit[len(r.limit)-1], isCut[j] = r.lp.AddRow(nil, 0, unbounded), true
		}
	}
	r.lp.SetBasic(func(j int) bool { return isCut[j] }, func(i int) bool { return i < first })
	return r
}

// extremes returns the ends of a decision's range at which a capacity is greatest and least.
func (c *capacity) extremes(box interval.Box) (open, shut float64) {
	if r := box[c.decision]; c.slope.Sign() < 0 {
		return r.Lo, r.Hi
	}
	return box[c.decision].Hi, box[c.decision].Lo
}

// ceiling returns the most that a unit of a capacity is worth.
func (n *Network) ceiling(c *capacity) float64 {
	lightest := slices.MinFunc(c.loads, func(a, b load) int { return a.weight.Cmp(b.weight) })
	return n.worth() / lightest.weight.Float()
}

func (r *relaxation) solve(ctx context.Context, box interval.Box) simplex.Status {
	for _, v := range r.decisions {
		r.lp.SetBounds(v, box[v].Lo, box[v].Hi)
	}
	for i := range r.capacities {
		c := &r.capacities[i]
		if c.decision == exact.None {
			r.lp.SetCost(r.full[i], c.room.Float())
			continue
		}
		open, shut := c.extremes(box)
		r.lp.SetCost(r.full[i], c.at(open))
		r.lp.SetCost(r.cut[i], max(0, c.at(shut)))
		rate := 0.0
		if shut != open {
			rate = r.ceiling(c) / (shut - open)
		}
		r.lp.SetRow(r.limit[i], []simplex.Entry{{Column: c.decision, Value: rate}, {Column: r.cut[i], Value: -1}})
		r.lp.SetRowBounds(r.limit[i], rate*open, unbounded)
	}
	return r.lp.Solve(ctx, relax.Unlimited)
}

// flow returns the flow that the last solve's duals are.
func (r *relaxation) flow() []float64 { return r.lp.Duals()[len(r.rules):][:len(r.arcs)] }

// shortfalls returns, by decision, how much less the last solve pays for its capacities than their prices ask.
func (r *relaxation) shortfalls(box interval.Box) []float64 {
	x, shortfalls := r.lp.X(), make([]float64, len(box))
	for i := range r.capacities {
		if c := &r.capacities[i]; c.decision != exact.None {
			open, shut := c.extremes(box)
			room := c.at(x[c.decision])
			shortfalls[c.decision] += x[r.full[i]]*(room-c.at(open)) + x[r.cut[i]]*(room-c.at(shut))
		}
	}
	return shortfalls
}

// reply is the follower's own program. A capacity on one arc is that arc's bound.
type reply struct {
	*Network
	lp *simplex.LP
	// rows has each capacity's row, or exact.None, and tightest the capacity that bounds each arc.
	rows, tightest []int
}

func newReply(n *Network) *reply {
	r := &reply{Network: n, lp: simplex.New(len(n.arcs)), tightest: make([]int, len(n.arcs))}
	balances := make([][]simplex.Entry, len(n.junctions))
	for i, a := range n.arcs {
		r.lp.SetCost(i, -a.gain.Float())
		for end, node := range a.ends {
			balances[node] = append(balances[node], simplex.Entry{Column: i, Value: float64(1 - 2*end)})
		}
	}
	balances[ground] = nil
	for _, row := range balances {
		r.lp.AddRow(row, 0, 0)
	}
	for _, c := range n.capacities {
		var row []simplex.Entry
		for _, l := range c.loads {
			row = append(row, simplex.Entry{Column: l.arc, Value: l.weight.Float()})
		}
		if r.rows = append(r.rows, exact.None); len(row) > 1 {
			r.rows[len(r.rows)-1] = r.lp.AddRow(row, -unbounded, unbounded)
		}
	}
	return r
}

// solve puts the best reply to x's decisions in x, and returns the multipliers by constraint, or nil if it fails.
func (r *reply) solve(ctx context.Context, x []float64) []float64 {
	tops := slices.Repeat([]float64{unbounded}, len(r.arcs))
	for i := range r.capacities {
		c, room := &r.capacities[i], r.capacities[i].room.Float()
		if c.decision != exact.None {
			room = max(0, c.at(x[c.decision]))
		}
		if l := c.loads[0]; r.rows[i] != exact.None {
			r.lp.SetRowBounds(r.rows[i], -unbounded, room)
		} else if top := room / l.weight.Float(); top < tops[l.arc] {
			tops[l.arc], r.tightest[l.arc] = top, i
		}
	}
	for i, top := range tops {
		r.lp.SetBounds(i, 0, top)
	}
	if r.lp.Solve(ctx, relax.Unlimited) != simplex.Optimal {
		return nil
	}
	for i, a := range r.arcs {
		x[a.variable] = r.lp.X()[i]
	}
	return r.multipliers(tops)
}

func (r *reply) multipliers(tops []float64) []float64 {
	multipliers, duals, reduced := make([]float64, len(r.statement.Constraints)), r.lp.Duals(), make([]float64, len(r.arcs))
	for node, j := range r.junctions {
		if j != exact.None {
			multipliers[j] = duals[node]
		}
	}
	for i, c := range r.capacities {
		for k := 0; k < len(c.loads) && r.rows[i] != exact.None; k++ {
			multipliers[c.constraint] = -duals[r.rows[i]]
			reduced[c.loads[k].arc] -= duals[r.rows[i]] * c.loads[k].weight.Float()
		}
	}
	for i, a := range r.arcs {
		if cost := reduced[i] - a.gain.Float() - duals[a.ends[tail]] + duals[a.ends[head]]; cost > 0 {
			multipliers[a.sign] = cost / r.statement.Constraints[a.sign].Poly.Terms()[0].Coefficient.Float()
		} else if tops[i] < unbounded {
			c := &r.capacities[r.tightest[i]]
			multipliers[c.constraint] = -cost / c.loads[0].weight.Float()
		}
	}
	return multipliers
}
