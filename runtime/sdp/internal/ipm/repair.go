package ipm

import (
	"math"

	"github.com/blv-lang/blv/runtime/internal/dense"
)

// The iterates reach A*(Z) = τc only in the limit, which is no proof where an
// unknown has no range. These two methods remove the residual. Each returns a
// point of the cone that lasts until the next call of any method, or nil.

// Project projects Z on A*(Z) = tau·c in the metric of the current iterate. It
// is cheap, and stays in the cone if the dual has an interior. It must follow
// Factor.
func (s *Solver) Project(tau float64) []float64 {
	projected := &s.alt
	copy(projected.Z, s.Z)
	dense.Sum(s.refiner.residual, 1, s.Image, -tau, s.op.Cost)
	// One step tells whether the rest are worth taking.
	for _, steps := range [...]int{1, refineSteps} {
		s.refine(projected, exact*(tau*s.costNorm+dense.Norm(s.Image)), steps)
		if !s.cone.Interior(projected.Z) {
			return nil
		}
	}
	return projected.Z
}

// ProjectPrimal returns a y near Y at which τC + A(y) is itself inside the cone,
// with no residual, or nil. It lasts until the next step, and must follow Factor.
func (s *Solver) ProjectPrimal() []float64 {
	y, slack := s.alt.Y, s.spare[0]
	s.cone.SandwichSeen(slack, s.Z, s.primalResidual, s.w)
	s.op.Adjoint(y, slack)
	s.solve(y)
	dense.Sum(y, 1, s.Y, -1, y)
	s.op.Apply(slack, y)
	dense.Axpy(slack, s.Tau, s.op.Constant)
	if !s.cone.Interior(slack) {
		return nil
	}
	return y
}

const (
	// polishSteps bounds the steps of Polish, and polishPatience those in a row
	// that fail to halve the residual.
	polishSteps    = 25
	polishPatience = 4
	// polished is the residual, relative to Z's largest entry, at which Polish stops.
	polished = 1e-15
	// polishShift, relative to the same, makes singular normal equations regular.
	polishShift = 1e-16
)

// Polish solves A*(RᵀR) = tau·c by the Gauss-Newton method, from a factor R of
// z without its rows and eigenvalues below the given share of its largest entry.
// It needs no
// interior, as RᵀR is in the cone whatever R is, but each step costs about an
// iteration. It spoils the work of Factor.
//
// A step is R += R·A(v)/2. To first order that adds sym(Z·A(v)) to Z, so its
// normal equations are the Schur complement with the identity, on the kept
// rows, for S⁻¹.
func (s *Solver) Polish(z []float64, tau, share float64) []float64 {
	root, support, change := s.step.S, s.spare[0], s.spare[1]
	square, best, v := s.step.Z, s.alt.Z, s.refiner.residual
	size := dense.MaxAbs(z)
	s.cone.Root(root, z, share*size)
	s.cone.Support(support, z, share*size)
	clear(change)
	least, idle := math.Inf(1), 0
	for range polishSteps {
		s.cone.Stretch(root, change, support)
		s.cone.Square(square, root)
		s.op.Adjoint(v, square)
		dense.Sum(v, tau, s.op.Cost, -1, v)
		residual := dense.MaxAbs(v)
		if idle++; residual < least/2 {
			least, idle = residual, 0
			copy(best, square)
		}
		if idle >= polishPatience || residual <= polished*size || s.team.Cancelled() {
			break
		}
		s.factor(square, support, leastDamping, polishShift*size)
		s.solve(v)
		dense.Scale(v, 0.5, v)
		s.op.Apply(change, v)
	}
	if math.IsInf(least, 1) || s.team.Cancelled() {
		return nil
	}
	return best
}
