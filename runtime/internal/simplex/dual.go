package simplex

import (
	"math"
	"math/bits"
)

// An outcome is the result of an attempt at an iteration.
type outcome uint8

const (
	advanced   outcome = iota
	stalled            // a pivot that left the objective where it was
	passed             // no pivot was made; another may be tried
	inaccurate         // no pivot was made; the factors must be renewed
	endless            // nothing limits the step
)

const (
	// stallLimit is the number of stalls in a row that calls for a perturbation.
	stallLimit = 100
	// lastResort is the merit of a row whose pivot is small.
	lastResort = 1e-300
	// leastWeight keeps cancellation in a weight's update from favouring its row.
	leastWeight = 1e-4
)

// dual runs the dual simplex method from a dual feasible basis whose
// violations are marked. Optimal means only that none is left.
func (lp *LP) dual(cutoff float64) Status {
	lp.computeObjective()
	stalls, nextCheck := 0, lp.budget
	for {
		p := lp.chooseRow()
		if p < 0 {
			return Optimal
		}
		if lp.objective > cutoff && lp.budget <= nextCheck {
			if bound := lp.trueBound(); bound > cutoff {
				lp.objective = bound
				return Cutoff
			}
			nextCheck = lp.budget - 10 - lp.m/50
		}
		if !lp.proceed() {
			return Stopped
		}
		result := lp.dualIteration(p)
		switch result {
		case endless:
			return Infeasible
		case advanced:
			stalls = 0
		case stalled:
			if stalls++; stalls%(4*stallLimit) == stallLimit {
				lp.perturbCosts()
			}
		}
		if lp.hopeless() {
			return Failed
		}
		if result == inaccurate || lp.factors.worn(lp.updates) {
			lp.refresh()
			lp.forceDualFeasible()
			lp.recomputeViolations()
		}
	}
}

func (lp *LP) recomputeViolations() {
	lp.computePrimal()
	lp.markViolations()
	lp.computeObjective()
}

// dualIteration tries to take the variable in place p to the bound it violates.
func (lp *LP) dualIteration(p int32) outcome {
	j := lp.head[p]
	sign, bound, to := 1.0, lp.hi[j], atUpper
	if lp.x[j] < lp.lo[j] {
		sign, bound, to = -1, lp.lo[j], atLower
	}
	lp.computeRow(p)
	q, pivot, result := lp.chooseEntering(p, sign, bound)
	if q < 0 {
		return result
	}
	lp.countIteration()
	if descent(lp.state[q], lp.d[q]) > 0 {
		lp.shiftCost(q, -lp.d[q]) // or the step would go backwards
	}
	if math.Abs(lp.d[q]) <= lp.tolerance {
		result = stalled
	}
	lp.applyFlips()
	step := (lp.x[j] - bound) / lp.column.value[p]
	lp.objective += step * lp.d[q]
	lp.updateDuals(p, q, pivot)
	if lp.rough {
		lp.estimateWeights(p, q)
	} else {
		lp.updateWeights(p, q)
	}
	lp.x[q] += step
	lp.exchange(p, q, to)
	for _, i := range lp.column.index {
		if i != p {
			lp.x[lp.head[i]] -= step * lp.column.value[i]
		}
		lp.mark(i)
	}
	if math.Abs(step) > far { // it has wiped out the values' last digits
		lp.recomputeViolations()
	}
	return result
}

// chooseEntering returns a sound pivot in the current row, with its column
// computed; or −1 and the reason.
func (lp *LP) chooseEntering(p int32, sign, bound float64) (q int32, pivot float64, result outcome) {
	for {
		at := lp.dualRatioTest(sign, sign*(lp.x[lp.head[p]]-bound))
		if at < 0 {
			return -1, 0, lp.confirmInfeasible(p, sign, bound)
		}
		q, pivot = lp.row[at].index, lp.row[at].value
		if math.Abs(pivot) < smallPivot {
			if lp.merit[p] > lastResort {
				lp.merit[p] = lastResort
				return -1, 0, passed
			}
			if lp.updates > 0 {
				return -1, 0, inaccurate
			}
		}
		lp.computeColumn(q)
		if lp.agree(pivot, lp.column.value[p]) {
			return q, pivot, advanced
		}
		if lp.updates > 0 {
			lp.setbacks++
			return -1, 0, inaccurate
		}
		lp.row[at].value = 0
	}
}

// confirmInfeasible checks, from the row alone, that the variable in place p
// cannot reach its bound. A shortfall within rounding error widens the bound.
func (lp *LP) confirmInfeasible(p int32, sign, bound float64) outcome {
	if lp.updates > 0 && lp.rowError > residualLimit/100 {
		return inaccurate
	}
	j := lp.head[p]
	sums := lp.sums.value
	lp.a.addRows(sums, -sign, &lp.rho)
	shortfall, size := -sign*bound, math.Abs(bound)
	for k, s := range lp.state {
		if rate := sums[k]; s != basic && math.Abs(rate) > zeroPivot {
			x := lp.x[k]
			if descent(s, rate) > 0 && !math.IsInf(lp.hi[k]-lp.lo[k], 0) && s != atZero {
				x = lp.lo[k] + lp.hi[k] - x
			}
			shortfall += rate * x
			size += math.Abs(rate * x)
		}
	}
	clear(sums)
	if shortfall > lp.tolerance/2+roundoff*size {
		lp.answer.culprit, lp.raySign = int(j), sign
		return endless
	}
	lp.setbacks++
	slack := lp.tolerance + 2*roundoff*size
	switch {
	case sign*(lp.x[j]-bound) > 2*slack && lp.updates > 0:
		return inaccurate
	case sign*(lp.x[j]-bound) > 2*slack:
		lp.x[j] = bound + sign*shortfall // the row knows better
	case sign > 0:
		lp.hi[j] = lp.x[j] + slack
	default:
		lp.lo[j] = lp.x[j] - slack
	}
	lp.mark(p)
	return passed
}

// updateWeights applies Forrest and Goldfarb's recurrence for steepest edges.
func (lp *LP) updateWeights(p, q int32) {
	tau, norm := &lp.spare, 0.0
	tau.clear()
	assign(&tau.index, lp.rho.index)
	for _, i := range tau.index {
		x := lp.rho.value[i]
		tau.value[i] = x
		norm += x * x
	}
	lp.factors.solve(tau)
	perPivot := 1 / lp.column.value[p]
	for _, i := range lp.column.index {
		ratio, w := lp.column.value[i]*perPivot, &lp.weight[lp.head[i]]
		*w = larger(leastWeight, *w+ratio*(ratio*norm-2*tau.value[i]))
	}
	lp.weight[q] = larger(leastWeight, norm*perPivot*perPivot)
}

// estimateWeights is Devex's cheaper recurrence, which needs no solve.
func (lp *LP) estimateWeights(p, q int32) {
	perPivot, norm := 1/lp.column.value[p], lp.weight[lp.head[p]]
	for _, i := range lp.column.index {
		ratio, w := lp.column.value[i]*perPivot, &lp.weight[lp.head[i]]
		*w = larger(*w, ratio*ratio*norm)
	}
	lp.weight[q] = larger(leastWeight, norm*perPivot*perPivot)
}

// mark records whether, and how much, the variable in place p violates a bound.
func (lp *LP) mark(p int32) {
	j := lp.head[p]
	x := lp.x[j]
	lp.violated[p>>6] &^= 1 << (p & 63)
	if below, above := lp.lo[j]-x, x-lp.hi[j]; below > lp.tolerance || above > lp.tolerance {
		if excess := larger(below, above); excess > lp.tolerance+roundoff*math.Abs(x) {
			lp.merit[p] = excess * excess / lp.weight[j]
			lp.violated[p>>6] |= 1 << (p & 63)
		}
	}
}

// markViolations marks every place, and reports whether the basis is feasible.
func (lp *LP) markViolations() bool {
	for p := range int32(lp.m) {
		lp.mark(p)
	}
	return lp.chooseRow() < 0
}

// chooseRow returns the place of greatest merit, or −1.
func (lp *LP) chooseRow() int32 {
	best, most := -1, -1.0
	for w, word := range lp.violated {
		for ; word != 0; word &= word - 1 {
			if p := w<<6 + bits.TrailingZeros64(word); lp.merit[p] > most {
				best, most = p, lp.merit[p]
			}
		}
	}
	return int32(best)
}
