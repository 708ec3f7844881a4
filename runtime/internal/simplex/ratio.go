package simplex

import "math"

// A breakpoint is where a reduced cost changes sign as the dual step grows.
type breakpoint struct {
	at         int32   // in the row
	rate, room float64 // the step there is room/rate
	drop       float64 // of the dual objective's slope there; +Inf with no other bound
}

// roundUp makes a quotient, times its divisor, no less than its dividend.
const roundUp = 1 + 0x1p-50

// A group is a run of breakpoints that are tied within the tolerance.
type group struct {
	start int
	best  int // the one of largest rate
}

// dualRatioTest returns the place in the row of the entering variable, or −1
// if the dual step is endless. The step passes breakpoints while the objective
// still rises, at first with the slope given; their variables are to change
// bounds. Among ties it takes the largest pivot, as Harris does.
func (lp *LP) dualRatioTest(sign, slope float64) int32 {
	reach := lp.findBreakpoints(sign)
	points, slack := lp.breakpoints, lp.tolerance/2
	lp.groups = lp.groups[:0]
	largest := 0.0
	for start := 0; slope > slack; {
		if start == len(points) {
			return -1
		}
		g, end, next := group{start, start}, start, math.Inf(1)
		for k := start; k < len(points); k++ {
			b := points[k]
			if b.room > reach*b.rate {
				if b.room+slack < next*b.rate {
					next = (b.room + slack) / b.rate * roundUp
				}
				continue
			}
			points[k], points[end] = points[end], b
			if b.rate > points[g.best].rate {
				g.best = end
			}
			slope -= b.drop
			end++
		}
		if end == start { // only for numbers that are not finite
			return -1
		}
		lp.groups = append(lp.groups, g)
		largest = larger(largest, points[g.best].rate)
		start, reach = end, next
	}
	// A shorter step is better than a much smaller pivot.
	for k := len(lp.groups) - 1; k >= 0; k-- {
		if g := lp.groups[k]; points[g.best].rate >= min(1, largest)/16 {
			lp.flips = g.start
			return points[g.best].at
		}
	}
	return -1
}

// findBreakpoints lists those that the step may reach, and returns how far it
// can go before any reduced cost is wrong by more than the slack.
func (lp *LP) findBreakpoints(sign float64) (reach float64) {
	points, slack := resized(lp.breakpoints, len(lp.row))[:0], lp.tolerance/2
	reach, wall := math.Inf(1), math.Inf(1)
	states, d := lp.state, lp.d
	for at, it := range lp.row {
		j, s := it.index, states[it.index]
		side := direction(s)
		if s == atZero {
			side = math.Copysign(1, sign*it.value)
		}
		rate, room := side*sign*it.value, side*d[j]
		if !(rate > zeroPivot) || room > wall*rate {
			continue
		}
		room = larger(0, room)
		drop := rate * (lp.hi[j] - lp.lo[j])
		if s == atZero {
			drop = math.Inf(1)
		}
		limit := (room + slack) / rate * roundUp
		if limit < reach {
			reach = limit
		}
		if limit < wall && drop > math.MaxFloat64 {
			wall = limit
		}
		points = append(points, breakpoint{int32(at), rate, room, drop})
	}
	lp.breakpoints = points
	return reach
}

// applyFlips takes the variables whose breakpoints were passed to their other bounds.
func (lp *LP) applyFlips() {
	if lp.flips == 0 {
		return
	}
	v := &lp.spare
	v.clear()
	for _, b := range lp.breakpoints[:lp.flips] {
		j := lp.row[b.at].index
		old := lp.x[j]
		lp.rest(j, atLower+atUpper-lp.state[j])
		lp.objective += lp.d[j] * (lp.x[j] - old)
		v.addList(lp.x[j]-old, lp.a.columns.at(j))
	}
	lp.factors.solve(v)
	for _, p := range v.index {
		lp.x[lp.head[p]] -= v.value[p]
		lp.mark(p)
	}
}
