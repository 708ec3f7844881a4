package sdp

import (
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/internal/dense"
)

const (
	// rayError is the largest error in a ray's equation or row, relative to its
	// own terms: the ray is exact for coefficients that differ in their last digits.
	rayError = 1e-15
	// A ray that is not exact must gain more than its error can, for its size. That
	// is plainGain, or singularGain if a matrix is singular, where an error
	// counts by its root.
	plainGain    = 100 * rayError
	singularGain = 1e-5
)

// vanishingShares are guesses at the size, relative to the largest, of the
// parts of a ray that are zero in the limit. Until they are made zero, an
// equation that holds nothing else is wrong by all of its terms.
var vanishingShares = [...]float64{0, 1e-12, 1e-9, 1e-6, 1e-3}

// refutes reports whether Dual, less some rows, has F_i·Z = 0 and F_0·Z > 0, and
// then completes r. It overwrites Dual in any case.
func (a *auditor) refutes(r *Result) bool {
	weight := func(k, j int) float64 {
		unit := a.units().row(k, j)
		return r.Dual[k][a.Blocks[k].index(j, j)] / (unit * unit)
	}
	largest := 0.0
	for k, b := range a.Blocks {
		for j := range b.Size {
			largest = max(largest, weight(k, j))
		}
	}
	for _, share := range vanishingShares {
		changed := share == 0
		for k, b := range a.Blocks {
			for j := range b.Size {
				if w := weight(k, j); w > 0 && w < share*largest {
					b.clearRow(r.Dual[k], j)
					changed = true
				}
			}
		}
		if changed && a.isRay(r, largest) {
			return true
		}
	}
	return false
}

// isRay takes the largest entry of Dual, in the problem's units.
func (a *auditor) isRay(r *Result, largest float64) bool {
	equations := a.equations(r.Dual, 0)
	if slices.ContainsFunc(equations[1:], func(e equation) bool { return !(math.Abs(e.residual) <= rayError*e.terms) }) {
		return false
	}
	gain, size := equations[0].residual, equations[0].terms
	for k, b := range a.Blocks {
		for _, e := range b.Entries {
			if z := r.Dual[k]; e.Matrix == 0 && z[b.index(e.Row, e.Row)] != 0 && z[b.index(e.Col, e.Col)] != 0 {
				size = max(size, math.Abs(e.Value)*a.units().entry(k, e)*largest)
			}
		}
	}
	if !(gain > singularGain*size && a.dualInCone(r.Dual) || gain > plainGain*size && a.dualFactors(r.Dual, clearShare)) {
		return false
	}
	for _, z := range r.Dual {
		dense.Scale(z, 1/gain, z)
	}
	r.Status, r.Audit = PrimalInfeasible, &Audit{Horizon: horizon(gain, equations)}
	return true
}

// clearRow clears a row and its column, which leaves a matrix semidefinite.
func (b *Block) clearRow(matrix []float64, j int) {
	if b.Diagonal {
		matrix[j] = 0
		return
	}
	for i := range b.Size {
		matrix[b.index(i, j)], matrix[b.index(j, i)] = 0, 0
	}
}

// descends reports whether Y, less some entries, lowers the cost and harms no
// block, and then completes r. singular is the least gain with a singular matrix.
func (a *auditor) descends(r *Result, singular float64) bool {
	y, largest := slices.Clone(r.Y), 0.0
	for i := range y {
		largest = max(largest, math.Abs(y[i])/a.units().unknown(i))
	}
	for _, share := range vanishingShares {
		cost, changed := 0.0, share == 0
		for i := range y {
			if unit := a.units().unknown(i); math.Abs(y[i])/unit < share*largest {
				y[i], changed = 0, changed || y[i] != 0
			} else if y[i] != 0 {
				cost += math.Abs(a.Cost[i]) * unit
			}
		}
		sum := sumOfProducts(a.Cost, y)
		gain := -sum.value()
		if !changed || !(gain > sum.doubt()) || !finite(largest/gain) {
			continue
		}
		if ok, exact := a.gains(y, gain/(cost*largest), singular); ok {
			dense.Scale(y, 1/gain, y)
			r.Status, r.Y, r.Objective, r.Audit = DualInfeasible, y, -1, &Audit{Exact: exact}
			return true
		}
	}
	return false
}

// gains reports whether y, which has the given gain for its size, is a descent,
// and whether it is an exact one.
func (a *auditor) gains(y []float64, gain, singular float64) (ok, exact bool) {
	exact = true
	for k := range a.Blocks {
		b := &a.Blocks[k]
		change := b.at(y, 0)
		if a.proved(b, change) {
			continue
		}
		least := singular
		if b.Diagonal {
			least = plainGain
		}
		if exact = false; !(gain > least) || !a.nearlyInCone(b, change, rayError) {
			return false, false
		}
	}
	return true, exact
}

// nearlyInCone tests the value of a block, which it overwrites, with its diagonal
// raised by a share of its terms.
func (a *auditor) nearlyInCone(b *Block, value slack, share float64) bool {
	for j, size := range value.terms {
		value.matrix[b.index(j, j)] += share * size
	}
	return a.factors(b, value.matrix)
}

// curves is descends for the rows that a dual point can use. It shows the dual
// infeasible where the objective falls along a curve but along no line.
func (a *auditor) curves(r *Result) bool {
	rest := *a
	rest.Problem = a.withoutFreeRows()
	if rest.Problem == a.Problem || !rest.descends(r, singularGain) {
		return false
	}
	r.Audit = &Audit{Curved: true}
	return true
}
