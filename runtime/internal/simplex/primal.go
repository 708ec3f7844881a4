package simplex

import "math"

// devexLimit is the weight at which the primal weights start again from 1.
const devexLimit = 1e8

// primal runs the primal simplex method from a feasible basis. Optimal means
// only that the basis needs checking.
func (lp *LP) primal() Status {
	status := lp.primalIterations()
	if lp.boundsMoved {
		lp.loadBounds()
		lp.settle(false)
		lp.computePrimal()
		if status == Unbounded && !lp.markViolations() {
			lp.answer.ray = lp.answer.ray[:0]
			return Optimal
		}
	}
	return status
}

func (lp *LP) primalIterations() Status {
	lp.resetDevex()
	stalls := 0
	for {
		q := lp.chooseColumn()
		if q < 0 {
			return Optimal
		}
		if !lp.proceed() {
			return Stopped
		}
		result := lp.primalIteration(q)
		switch result {
		case endless:
			return Unbounded
		case advanced:
			stalls = 0
		case stalled:
			if stalls++; stalls%stallLimit == 0 {
				lp.perturbBounds()
			}
		}
		if lp.hopeless() {
			return Failed
		}
		if result == inaccurate || lp.factors.worn(lp.updates) {
			lp.refresh()
			lp.computePrimal()
			if lp.worstViolation() > looseTolerance {
				return Optimal
			}
		}
	}
}

func (lp *LP) resetDevex() {
	lp.devex = resized(lp.devex, len(lp.state))
	for j := range lp.devex {
		lp.devex[j] = 1
	}
}

// chooseColumn returns the variable of steepest descent by Devex weights, or −1.
func (lp *LP) chooseColumn() int32 {
	best, most := -1, 0.0
	for j, d := range lp.d {
		if d*d > most*lp.devex[j] && descent(lp.state[j], d) > lp.tolerance {
			best, most = j, d*d/lp.devex[j]
		}
	}
	return int32(best)
}

func (lp *LP) worstViolation() (worst float64) {
	for _, j := range lp.head {
		x := lp.x[j]
		worst = larger(worst, larger(lp.lo[j]-x, x-lp.hi[j])/(1+math.Abs(x)))
	}
	return worst
}

// primalIteration moves variable q downhill until a variable meets a bound.
func (lp *LP) primalIteration(q int32) outcome {
	sign, room, end := 1.0, lp.hi[q]-lp.x[q], atUpper
	if lp.d[q] > 0 {
		sign, room, end = -1, lp.x[q]-lp.lo[q], atLower
	}
	lp.computeColumn(q)
	p, step := lp.primalRatioTest(sign, room)
	if p < 0 {
		if math.IsInf(room, 1) {
			return lp.confirmUnbounded(q, sign)
		}
		lp.rest(q, end)
		lp.move(sign * room)
		return advanced
	}
	pivot := lp.column.value[p]
	lp.computeRow(p)
	byRow := 0.0
	for _, it := range lp.a.columns.at(q) {
		byRow += it.value * lp.rho.value[it.index]
	}
	if sound := lp.agree(byRow, pivot); lp.updates > 0 && (!sound || math.Abs(pivot) < smallPivot) {
		return inaccurate
	} else if !sound {
		lp.setbacks++
		lp.d[q] = 0 // until the reduced costs are next computed
		return passed
	}
	j, to := lp.head[p], atUpper
	if sign*pivot > 0 {
		to = atLower
	}
	if step < 0 { // the variable is already past its bound, which goes to meet it
		step, lp.boundsMoved = 0, true
		lp.lo[j], lp.hi[j] = min(lp.lo[j], lp.x[j]), max(lp.hi[j], lp.x[j])
	}
	lp.x[q] += sign * step
	lp.move(sign * step)
	lp.updateDuals(p, q, pivot)
	lp.updateDevex(j, q, pivot)
	lp.weight[q] = 1
	lp.exchange(p, q, to)
	if step <= lp.tolerance {
		return stalled
	}
	return advanced
}

// move counts an iteration, in which the entering variable changes by step.
func (lp *LP) move(step float64) {
	lp.countIteration()
	for _, p := range lp.column.index {
		lp.x[lp.head[p]] -= step * lp.column.value[p]
	}
}

// primalRatioTest returns, by Harris's two passes, the place of the leaving
// variable and the step; or −1 if the entering one can use all its room.
func (lp *LP) primalRatioTest(sign, room float64) (place int32, step float64) {
	points, reach := lp.breakpoints[:0], room
	for _, p := range lp.column.index {
		j, rate := lp.head[p], sign*lp.column.value[p]
		gap := lp.x[j] - lp.lo[j]
		if rate < 0 {
			rate, gap = -rate, lp.hi[j]-lp.x[j]
		}
		if rate > zeroPivot && gap/rate <= reach {
			reach = min(reach, (max(gap, 0)+lp.tolerance/2)/rate)
			points = append(points, breakpoint{at: p, rate: rate, room: gap})
		}
	}
	lp.breakpoints = points
	if reach == room {
		return -1, room
	}
	best := breakpoint{at: -1}
	for _, b := range points {
		if b.room/b.rate <= reach && b.rate > best.rate {
			best = b
		}
	}
	return best.at, best.room / best.rate
}

// confirmUnbounded records the ray along which q moves, if the objective truly falls.
func (lp *LP) confirmUnbounded(q int32, sign float64) outcome {
	if lp.updates > 0 {
		return inaccurate
	}
	ray := zeroed(lp.answer.ray, lp.n)
	slope, size := 0.0, 0.0
	include := func(j int32, rate float64) {
		if int(j) < lp.n {
			ray[j] = rate * lp.a.unit[j]
			slope += rate * lp.cost[j]
			size += math.Abs(rate * lp.cost[j])
		}
	}
	include(q, sign)
	for _, p := range lp.column.index {
		if rate := lp.column.value[p]; math.Abs(rate) > zeroPivot {
			include(lp.head[p], -sign*rate)
		}
	}
	if slope < -lp.tolerance/2-roundoff*size {
		lp.answer.ray = ray
		return endless
	}
	lp.setbacks++
	lp.d[q] = 0
	return passed
}

func (lp *LP) updateDevex(leaving, q int32, pivot float64) {
	base := lp.devex[q] / (pivot * pivot)
	if base > devexLimit {
		lp.resetDevex()
		return
	}
	for _, it := range lp.row {
		lp.devex[it.index] = larger(lp.devex[it.index], base*it.value*it.value)
	}
	lp.devex[leaving] = larger(1, base)
}

// perturbBounds moves away the bounds that basic variables touch.
func (lp *LP) perturbBounds() {
	for _, j := range lp.head {
		x := lp.x[j]
		by := perturbation * (1 + math.Abs(x)) * jitter(j)
		if x-lp.lo[j] <= lp.tolerance {
			lp.lo[j] = x - by
		}
		if lp.hi[j]-x <= lp.tolerance {
			lp.hi[j] = x + by
		}
	}
	lp.boundsMoved = true
}
