package ipm

import (
	"github.com/blv-lang/blv/runtime/internal/dense"
)

const (
	// refineSteps bounds the conjugate-gradient steps of one refinement.
	refineSteps = 10
	// harmless is the error in a direction, relative to the dual residual that
	// it is to remove, that does not slow the method down.
	harmless = 0.02
)

// exact is the dual residual, relative to its terms, that refinement cannot improve.
const exact = 1e-15

// refiner holds the vectors of the conjugate-gradient method.
type refiner struct{ residual, solved, search, image []float64 }

// refineDirection corrects d until it satisfies A*(dZ) = dτ·c + ηr, and
// reports whether it had to.
func (s *Solver) refineDirection(d *Point, eta float64) bool {
	e := s.refiner.residual
	s.op.Adjoint(e, d.Z)
	dense.Axpy(e, -d.Tau, s.op.Cost)
	dense.Axpy(e, -eta, s.dualResidual)
	goal := max(harmless*dense.Norm(s.dualResidual), exact*s.Tau*s.costNorm)
	if dense.Norm(e) <= goal {
		return false
	}
	s.refine(d, goal, refineSteps)
	return true
}

// refine takes H(A(v)) from d.Z, and adds A(v) and v to d.S and d.Y, for the v
// that takes refiner.residual from A*(d.Z).
//
// It runs conjugate gradients on the true operator, with the factor of the
// Schur complement as preconditioner: near the end that factor is too inexact
// for plain iterative refinement to converge.
func (s *Solver) refine(d *Point, goal float64, steps int) {
	r, slack, dual := &s.refiner, s.spare[0], s.spare[1]
	previous := 0.0
	for k := 0; k < steps && dense.Norm(r.residual) > goal; k++ {
		copy(r.solved, r.residual)
		s.solve(r.solved)
		energy := dense.Dot(r.residual, r.solved)
		if k == 0 {
			copy(r.search, r.solved)
		} else {
			dense.Sum(r.search, 1, r.solved, energy/previous, r.search)
		}
		previous = energy
		s.op.Apply(slack, r.search)
		s.cone.Sandwich(dual, s.Z, slack, s.w)
		s.op.Adjoint(r.image, dual)
		curvature := dense.Dot(r.search, r.image)
		if !(curvature > 0 && energy > 0) {
			return
		}
		length := energy / curvature
		dense.Axpy(d.Y, length, r.search)
		dense.Axpy(d.S, length, slack)
		dense.Axpy(d.Z, -length, dual)
		dense.Axpy(r.residual, -length, r.image)
	}
}
