package simplex

import "math"

// freeReach is the bound of a free variable in phase one. It is large so that
// free variables enter the basis first, and stay.
const freeReach = 1000

// dualPhaseOne minimizes the sum of the reduced costs of the wrong sign. That
// is the dual of the same program with small boxes for bounds, in which every
// basis is dual feasible. Optimal does not mean that the sum is zero.
func (lp *LP) dualPhaseOne() Status {
	for j := range int32(len(lp.state)) {
		switch lower, upper := lp.near(j); {
		case lower && upper:
			lp.lo[j], lp.hi[j] = 0, 0
		case lower:
			lp.lo[j], lp.hi[j] = 0, 1
		case upper:
			lp.lo[j], lp.hi[j] = -1, 0
		default:
			lp.lo[j], lp.hi[j] = -freeReach, freeReach
		}
	}
	lp.sendHome()
	lp.computePrimal()
	lp.markViolations()
	status := lp.dual(math.Inf(1))

	lp.loadBounds()
	lp.restoreCosts()
	lp.computeDuals()
	lp.sendHome()
	if status == Stopped {
		lp.computePrimal()
		return Stopped
	}
	lp.answer.culprit = -1
	return Optimal // after a failure too: phase two can shift costs instead
}

func (lp *LP) sendHome() {
	for j, s := range lp.state {
		if s != basic {
			lp.rest(int32(j), lp.home(int32(j)))
		}
	}
}

// perturbCosts moves the reduced costs apart, and away from zero.
func (lp *LP) perturbCosts() {
	for k, s := range lp.state {
		if j := int32(k); s == atLower || s == atUpper {
			lp.shiftCost(j, direction(s)*perturbation*(1+math.Abs(lp.cost[j]))*jitter(j))
		}
	}
	lp.computeObjective()
}

func (lp *LP) computeObjective() {
	sum := 0.0
	for j, c := range lp.cost {
		sum += c * lp.x[j]
	}
	lp.objective = sum
}

// trueBound returns the bound that the basis's duals give for the true costs.
func (lp *LP) trueBound() float64 {
	d := lp.d
	if lp.costsMoved {
		lp.spareD = resized(lp.spareD, len(d))
		d = lp.spareD
		lp.solveDuals(lp.scaledCosts, d)
	} else if !lp.dualsExact {
		lp.computeDuals()
	}
	bound := 0.0
	for j, s := range lp.state {
		switch {
		case s == basic:
		case descent(s, d[j]) <= lp.tolerance:
			bound += d[j] * lp.x[j]
		case d[j] > 0:
			bound += d[j] * lp.lo[j]
		default:
			bound += d[j] * lp.hi[j]
		}
	}
	return bound
}
