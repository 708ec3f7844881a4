package sdp

import (
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/internal/dense"
)

// An auditor decides whether a result may have a status. It reads only the
// problem as given and the result's Y and Dual, so no change of units, origin
// or face on the way to them needs trust.
//
// Norms would let one large coefficient hide every other error. Here each row
// and each dual equation answers for itself.
type auditor struct {
	*Problem
	units func() units
	team  *dense.Team
}

// A standard is what a status asks of a pair of points.
type standard struct {
	status        Status
	residual, gap float64
	// far says that Y is far out along a recession, from a strictly feasible point
	// of its face. No float64 may be nearer to feasible than farError of its terms.
	far bool
}

var nearStandard = standard{status: NearOptimal, residual: nearTolerance, gap: nearGap}

const (
	// termsError, times the size of a sum's terms, allows for a point's own digits.
	termsError = 16 * roundoff
	farError   = 1e-12
	// nearby is the share of their size by which the unknowns can move before the
	// dual residuals amount to the gap.
	nearby = 0.1
)

// A finding is how well a pair of points meets a standard.
type finding int

const (
	fails finding = iota
	// passes leaves room for a slope within the tolerance, and so for a far better
	// point far away.
	passes
	// settles has every dual equation at rounding level.
	settles
)

// solves checks a pair of points, and completes r if they meet the standard.
// start is Y before any move along a recession, whose matrix Dual annuls.
//
// The objective exceeds the dual's by S·Z + r·y, for dual residuals r. Those two
// must not hide each other, nor the terms of r·y.
func (a *auditor) solves(r *Result, start []float64, s standard) finding {
	equations := a.equations(r.Dual, 1)
	r.Objective, r.DualObjective = accurateDot(a.Cost, r.Y), equations[0].residual
	gap, found := s.gap*max(1, math.Abs(r.Objective)), settles
	difference := r.Objective - r.DualObjective
	complementarity, charge := difference, 0.0
	for i, e := range equations[1:] {
		residual := math.Abs(e.residual)
		complementarity += e.residual * start[i]
		if charge += nearby * residual * math.Abs(start[i]); residual <= roundingLevel*e.terms {
			continue
		}
		// A cost that no dual point can match, however small, means a descent. With
		// no cost, all of an equation's terms may vanish in the limit.
		if found = passes; a.Cost[i] != 0 && residual > s.residual*e.terms || residual*a.units().unknown(i) > gap {
			return fails
		}
	}
	if !finite(gap) || !(max(charge, math.Abs(difference), math.Abs(complementarity)) <= gap) {
		return fails
	}
	feasible, exact := a.feasible(r, s)
	if !feasible || !a.dualInCone(r.Dual) {
		return fails
	}
	r.Status, r.Audit = s.status, &Audit{Horizon: horizon(gap, equations), Exact: exact}
	return found
}

// horizon returns how large the unknowns must be for the residuals and all
// rounding to amount to margin.
func horizon(margin float64, equations []equation) float64 {
	residuals := 0.0
	for _, e := range equations[1:] {
		residuals += math.Abs(e.residual) + e.doubt
	}
	const sums = 1 + 1e-6 // covers the rounding of these sums, and of those in each doubt
	if margin -= sums * equations[0].doubt; margin > 0 {
		return margin / (sums * residuals)
	}
	return 0
}

// feasible reports whether each block at Y is semidefinite once its diagonal is
// raised a little, and whether it is proved so as it stands. A row gets no more
// than the tolerance, and less if all of its entries are small, beyond Y's own
// rounding; and never what is worth the gap at its dual price.
func (a *auditor) feasible(r *Result, s standard) (feasible, exact bool) {
	gap, exact := s.gap*max(1, math.Abs(r.Objective)), true
	for k := range a.Blocks {
		b := &a.Blocks[k]
		value := b.at(r.Y, 1)
		if exact = exact && a.proved(b, value); exact {
			continue
		}
		for j, coefficient := range a.rowScales(k) {
			at := b.index(j, j)
			value.matrix[at] += min(s.residual*min(1, coefficient)+termsError*value.terms[j], gap/r.Dual[k][at])
			if s.far {
				value.matrix[at] += farError * value.terms[j]
			}
		}
		if !a.factors(b, value.matrix) {
			return false, false
		}
	}
	return true, exact
}

// rowScales returns the size of the largest entry in each row of a block: as it
// is given, or with the unknowns and rows in balance if that is far less.
func (a *auditor) rowScales(block int) []float64 {
	b, u := &a.Blocks[block], a.units()
	given, balanced := make([]float64, b.Size), make([]float64, b.Size)
	for _, e := range b.Entries {
		size := math.Abs(e.Value)
		for _, j := range [...]int{e.Row, e.Col} {
			given[j], balanced[j] = max(given[j], size), max(balanced[j], size*u.entry(block, e))
		}
	}
	for j := range given {
		given[j] = min(given[j], (1<<evenOrders)*balanced[j]/(u.row(block, j)*u.row(block, j)))
	}
	return given
}

// factorError bounds how far a matrix with a Cholesky factor in floating point is
// from a semidefinite one: by this share of √(X_ii·X_jj) in each entry.
func (b *Block) factorError() float64 {
	if b.Diagonal {
		return 0
	}
	return float64(b.Size+4) * roundoff
}

// dualNearness is the same for a matrix that passes dualInCone.
func (b *Block) dualNearness() float64 { return (dualRaise + 2) * b.factorError() }

// dualRaise is how many times factorError lets a singular dual matrix factor.
const dualRaise = 2

func (a *auditor) dualInCone(z [][]float64) bool { return a.dualFactors(z, 0) }

// dualFactors tests z with its diagonal lowered by a share.
func (a *auditor) dualFactors(z [][]float64, share float64) bool {
	for k := range a.Blocks {
		b, raised := &a.Blocks[k], slices.Clone(z[k])
		for j := range b.Size {
			raised[b.index(j, j)] *= 1 + dualRaise*b.factorError() - share
		}
		if !a.factors(b, raised) {
			return false
		}
	}
	return true
}

// clearShare of its diagonal, if a dual point can spare it, is far more than
// its residuals at rounding level can need.
const clearShare = 1e-10

// dualInterior reports whether z shows the dual to be strictly feasible.
func (a *auditor) dualInterior(z [][]float64) bool {
	inexact := func(e equation) bool { return !(math.Abs(e.residual) <= roundingLevel*e.terms) }
	return !slices.ContainsFunc(a.equations(z, 1)[1:], inexact) && a.dualFactors(z, clearShare)
}

// primalInterior reports whether y is proved feasible, and so strictly feasible
// but for linear rows and rows of zeros.
func (a *auditor) primalInterior(y []float64) bool {
	return !slices.ContainsFunc(a.Blocks, func(b Block) bool { return !a.proved(&b, b.at(y, 1)) })
}

// proved reports whether the exact value of a block is semidefinite. As in Rump's
// test, it must have a factor even when its diagonal gives up all that rounding
// can amount to.
func (a *auditor) proved(b *Block, value slack) bool {
	lowered, share := slices.Clone(value.matrix), 2*float64(b.Size)*b.factorError()
	for j, doubt := range value.doubt {
		at := b.index(j, j)
		if lowered[at] -= share*math.Abs(lowered[at]) + 2*doubt; lowered[at] == 0 && doubt > 0 {
			return false
		}
	}
	return a.factors(b, lowered)
}

// factors reports whether one of a block's matrices, which it overwrites, has a
// Cholesky factor once its rows of zeros are left out.
func (a *auditor) factors(b *Block, matrix []float64) bool {
	if slices.ContainsFunc(matrix, func(x float64) bool { return !finite(x) || b.Diagonal && x < 0 }) {
		return false
	}
	if b.Diagonal {
		return true
	}
	m := dense.Shape(b.Size, b.Size, matrix)
	for j := range b.Size {
		if row := m.Row(j); row[j] == 0 && dense.MaxAbs(row) == 0 {
			row[j] = 1
		}
	}
	return a.team.Cholesky(m) && !a.team.Cancelled()
}
