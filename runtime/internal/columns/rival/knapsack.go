package rival

import (
	"cmp"
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/internal/columns/form"
	"github.com/blv-lang/blv/runtime/internal/simplex"
)

// knapsack is a follower whose variables are binary, with one constraint besides its switches. Sorting
// solves its relaxation, so a search of its own is many times quicker than one by the simplex method.
type knapsack struct {
	weights  map[int]float64
	capacity float64

	items       []item // by falling profit for their weight
	taken, best []bool
	profit      float64 // of best
	nodes       int
}

type item struct {
	variable       int
	profit, weight float64
}

// knapsackOf returns nil unless the follower, with every switch on, is one.
func knapsackOf(d *form.Discrete, on map[int]float64) *knapsack {
	s := d.Own.Theory.Statement()
	variables := s.Followers[d.Follower].Variables
	if slices.ContainsFunc(variables, func(v int) bool {
		r := d.Own.Box.Interval(v)
		return !s.Variables[v].Integer || r.Lo != 0 || r.Hi != 1
	}) {
		return nil
	}
	var k *knapsack
	for _, row := range d.Own.Rows {
		isOthers := func(e simplex.Entry) bool { return !s.OwnedBy(d.Follower)(e.Column) }
		if slices.ContainsFunc(row.Entries, isOthers) && len(row.Entries) == 2 && row.Slack != exact.None {
			value := 0.0
			for _, e := range row.Entries {
				if setting, isSwitch := on[e.Column]; isSwitch {
					e.Value *= setting
				}
				value += e.Value
			}
			if d.Own.Box.Interval(row.Slack).Clamp(value) == value {
				continue // a switch that, when on, allows its variable
			}
		}
		if k != nil || row.Slack == exact.None || d.Own.Box[row.Slack].Lo != nil ||
			slices.ContainsFunc(row.Entries, func(e simplex.Entry) bool { return e.Value < 0 || isOthers(e) }) {
			return nil
		}
		k = &knapsack{weights: map[int]float64{}, capacity: d.Own.Box.Interval(row.Slack).Hi}
		for _, e := range row.Entries {
			k.weights[e.Column] = e.Value
		}
	}
	return k
}

// pack sets the follower's variables in x to the cheapest packing that it finds below a cutoff, and reports whether there is one.
func (k *knapsack) pack(costs []simplex.Entry, cutoff float64, variables []int, x []float64) bool {
	const mostNodes = 5000
	k.items = k.items[:0]
	for _, c := range costs {
		if c.Value < 0 {
			k.items = append(k.items, item{c.Column, -c.Value, k.weights[c.Column]})
		}
	}
	slices.SortStableFunc(k.items, func(a, b item) int { return cmp.Compare(b.profit*a.weight, a.profit*b.weight) })
	k.taken, k.best, k.profit, k.nodes = make([]bool, len(k.items)), nil, -cutoff, mostNodes
	if k.visit(0, 0, k.capacity); k.best == nil {
		return false
	}
	for _, v := range variables {
		x[v] = 0
	}
	for i, it := range k.items {
		if k.best[i] {
			x[it.variable] = 1
		}
	}
	return true
}

func (k *knapsack) visit(next int, profit, room float64) {
	if next == len(k.items) {
		if profit > k.profit {
			k.profit, k.best = profit, slices.Clone(k.taken)
		}
		return
	}
	if k.nodes--; k.nodes < 0 || profit+k.most(next, room) <= k.profit+1e-9*math.Abs(profit) {
		return
	}
	if it := k.items[next]; it.weight <= room {
		k.taken[next] = true
		k.visit(next+1, profit+it.profit, room-it.weight)
		k.taken[next] = false
	}
	k.visit(next+1, profit, room)
}

// most is Dantzig's bound on what the items from one on can add.
func (k *knapsack) most(next int, room float64) (profit float64) {
	for _, it := range k.items[next:] {
		if it.weight > room {
			return profit + it.profit*room/it.weight
		}
		profit, room = profit+it.profit, room-it.weight
	}
	return profit
}
