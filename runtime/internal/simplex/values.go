package simplex

import "math"

// rest makes variable j nonbasic, at a bound or at zero.
func (lp *LP) rest(j int32, s state) {
	switch {
	case lp.lo[j] == lp.hi[j]:
		lp.state[j], lp.x[j] = fixed, lp.lo[j]
	case s == atLower:
		lp.state[j], lp.x[j] = s, lp.lo[j]
	case s == atUpper:
		lp.state[j], lp.x[j] = s, lp.hi[j]
	default:
		lp.state[j], lp.x[j] = atZero, 0
	}
}

// near reports which bounds of variable j it can rest at without need.
func (lp *LP) near(j int32) (lower, upper bool) {
	lo, hi := lp.lo[j], lp.hi[j]
	if hi-lo <= 2*far {
		return true, true
	}
	return lo >= -far && (lo >= 0 || hi > far || -lo <= hi), hi <= far && (hi <= 0 || lo < -far || hi < -lo)
}

// home returns the best state for a nonbasic variable that has none.
func (lp *LP) home(j int32) state {
	switch lower, upper := lp.near(j); {
	case lower && (!upper || lp.d[j] >= 0):
		return atLower
	case upper:
		return atUpper
	}
	return atZero
}

// settle gives each nonbasic variable a state that its bounds allow, and its
// value. If wary, it leaves a far bound unless its reduced cost holds it there.
func (lp *LP) settle(wary bool) {
	for k, s := range lp.state {
		j, keep := int32(k), false
		switch s {
		case basic:
			continue
		case atLower:
			keep = lp.lo[j] >= -far || !math.IsInf(lp.lo[j], -1) && (!wary || lp.d[j] > lp.tolerance)
		case atUpper:
			keep = lp.hi[j] <= far || !math.IsInf(lp.hi[j], 1) && (!wary || lp.d[j] < -lp.tolerance)
		}
		if !keep {
			s = lp.home(j)
		}
		lp.rest(j, s)
	}
}

// descent returns how fast the objective falls as a variable leaves its state.
func descent(s state, d float64) float64 {
	switch s {
	case atLower:
		return -d
	case atUpper:
		return d
	case atZero:
		return math.Abs(d)
	}
	return 0
}

// canFlip reports whether a variable with a reduced cost of the wrong sign has
// a near bound at which that sign is right.
func (lp *LP) canFlip(j int32) bool {
	lower, upper := lp.near(j)
	return lp.d[j] > 0 && lower || lp.d[j] < 0 && upper
}

func (lp *LP) countWrongSigns() (flippable, stuck int) {
	for j, s := range lp.state {
		switch {
		case descent(s, lp.d[j]) <= lp.tolerance:
		case lp.canFlip(int32(j)):
			flippable++
		default:
			stuck++
		}
	}
	return flippable, stuck
}

// forceDualFeasible mends each reduced cost of the wrong sign, by a change of
// bound or else of cost. The basic values are then out of date.
func (lp *LP) forceDualFeasible() {
	for k, s := range lp.state {
		switch j := int32(k); {
		case descent(s, lp.d[j]) <= lp.tolerance:
		case lp.canFlip(j):
			lp.rest(j, lp.home(j))
		default:
			lp.shiftCost(j, direction(s)*perturbation*jitter(j)-lp.d[j])
		}
	}
}

// direction returns the sign of the reduced cost that suits a state.
func direction(s state) float64 { return directions[s] }

var directions = [...]float64{atLower: 1, atUpper: -1, atZero: 0}

func (lp *LP) shiftCost(j int32, by float64) {
	lp.cost[j] += by
	lp.d[j] += by
	lp.costsMoved, lp.dualsExact = true, false
}

// jitter returns a number in [1, 2) that looks random.
func jitter(j int32) float64 {
	h := (uint64(j) + 1) * 0x9e3779b97f4a7c15
	h = (h ^ h>>29) * 0xbf58476d1ce4e5b9
	return 1 + float64(h>>11)/(1<<53)
}

// computePrimal solves for the basic values, with a step of refinement if that
// is needed. It reports whether the factors were accurate.
func (lp *LP) computePrimal() bool {
	lp.variables, lp.basics = lp.variables[:0], lp.basics[:0]
	for j, s := range lp.state {
		if s == basic {
			lp.x[j], lp.basics = 0, append(lp.basics, int32(j))
		} else if lp.x[j] != 0 {
			lp.variables = append(lp.variables, int32(j))
		}
	}
	clear(lp.residual)
	lp.a.subtractColumns(lp.residual, lp.variables, lp.x)
	size := 1 + lp.correctPrimal()
	if lp.rough {
		return true
	}
	lp.a.subtractColumns(lp.residual, lp.basics, lp.x)
	worst := 0.0
	for _, r := range lp.residual {
		worst = larger(worst, math.Abs(r))
	}
	if worst > tightTolerance/1000 {
		lp.correctPrimal()
	}
	return worst <= residualLimit*size
}

// correctPrimal adds B⁻¹·residual to the basic values, and returns its size.
func (lp *LP) correctPrimal() (size float64) {
	v := &lp.spare
	copy(v.value, lp.residual)
	v.reindex()
	lp.factors.solve(v)
	for _, p := range v.index {
		lp.x[lp.head[p]] += v.value[p]
		size = larger(size, math.Abs(v.value[p]))
	}
	return size
}

// computeDuals solves for y and d, and reports whether the factors were accurate.
func (lp *LP) computeDuals() bool {
	lp.dualsExact = !lp.costsMoved
	return lp.solveDuals(lp.cost, lp.d)
}

// solveDuals sets y, and the reduced costs d, for the costs given.
func (lp *LP) solveDuals(cost, d []float64) bool {
	copy(d, cost)
	clear(lp.y)
	size, worst := 1+lp.correctDuals(d), 0.0
	for _, j := range lp.head {
		worst = larger(worst, math.Abs(d[j]))
	}
	if worst > negligible*size {
		lp.correctDuals(d)
	}
	for _, j := range lp.head {
		d[j] = 0
	}
	return worst <= residualLimit*size
}

// correctDuals changes y so that the basic variables' d vanish, and returns
// the size of the change.
func (lp *LP) correctDuals(d []float64) (size float64) {
	v := &lp.spare
	for p, j := range lp.head {
		v.value[p] = d[j]
	}
	v.reindex()
	lp.factors.solveTransposed(v)
	for _, i := range v.index {
		lp.y[i] += v.value[i]
		size = larger(size, math.Abs(v.value[i]))
	}
	lp.a.addRows(d, -1, v)
	return size
}
