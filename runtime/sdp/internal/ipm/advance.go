package ipm

import (
	"math"

	"github.com/blv-lang/blv/runtime/internal/dense"
)

const (
	// A step goes leastShare of the way to the boundary, and up to extraShare
	// more as the predictor's step nears 1.
	leastShare = 0.85
	extraShare = 0.147
	// A corrector is repeated once if Factor takes cheapCorrector times the
	// work of a product in every block, and up to mostCorrectors times if far more.
	cheapCorrector = 2.0
	mostCorrectors = 3
	// retreats is how often a step is shortened when rounding puts it outside
	// the cone.
	retreats = 4
)

// Advance takes one predictor-corrector step, and reports whether it could.
func (s *Solver) Advance() bool {
	s.prepare()
	dense.Scale(s.newton.target, -1, s.Z)
	s.direction(&s.step, 1, -s.Tau*s.Kappa)
	predicted := s.reach(&s.step, 1)
	sigma := math.Pow(1-predicted, 2+predicted*predicted)
	caution := leastShare + extraShare*predicted

	s.correct(sigma)
	s.step, s.alt = s.alt, s.step
	length := s.reach(&s.step, 1/caution)
	for range s.correctors {
		s.correct(sigma)
		longer := s.reach(&s.alt, 1/caution)
		if longer < length {
			break
		}
		s.step, s.alt, length = s.alt, s.step, longer
	}
	if s.refineDirection(&s.step, 1-sigma) {
		length = s.reach(&s.step, 1/caution)
	}
	return s.move(&s.step, caution*length)
}

// affordableCorrectors says how often a corrector is worth repeating, given
// that each repeat saves far less than the one before.
func (s *Solver) affordableCorrectors() int {
	m := float64(len(s.Y))
	share := (s.schur.Flops() + m*m*m/3) / (cheapCorrector * (s.cone.ProductFlops + m*m))
	count := 0
	for ; share >= 1 && count < mostCorrectors; share /= 6 {
		count++
	}
	return count
}

// correct sets alt to the direction that aims at σμ on the central path, with
// the second-order term taken from step.
func (s *Solver) correct(sigma float64) {
	target, last := s.newton.target, &s.step
	s.cone.Sandwich(target, last.Z, last.S, s.w)
	dense.Sum(target, -1, target, -1, s.Z)
	dense.Axpy(target, sigma*s.mu, s.w)
	s.direction(&s.alt, 1-sigma, sigma*s.mu-s.Tau*s.Kappa-last.Tau*last.Kappa)
}

// reach returns about the longest step along d, up to limit, that stays in the cone.
func (s *Solver) reach(d *Point, limit float64) float64 {
	if d.Tau < 0 {
		limit = min(limit, -s.Tau/d.Tau)
	}
	if d.Kappa < 0 {
		limit = min(limit, -s.Kappa/d.Kappa)
	}
	return s.cone.Reach(s.S, d.S, s.cone.Reach(s.Z, d.Z, limit))
}

// move steps along d, provided that the new S and Z have Cholesky factors.
func (s *Solver) move(d *Point, length float64) bool {
	next := &s.alt
	for range retreats {
		if !(length > 0) {
			break
		}
		dense.Sum(next.S, 1, s.S, length, d.S)
		dense.Sum(next.Z, 1, s.Z, length, d.Z)
		if s.cone.Interior(next.Z) && s.cone.Invert(s.w, next.S) {
			s.S, s.Z, next.S, next.Z = next.S, next.Z, s.S, s.Z
			dense.Axpy(s.Y, length, d.Y)
			s.Tau += length * d.Tau
			s.Kappa += length * d.Kappa
			s.factored = false
			return true
		}
		length /= 2
	}
	return false
}
