// Package ipm takes the steps of a primal-dual interior-point method. When to
// stop, and what the iterates prove, is the caller's business.
//
// For the program "minimise c·y subject to S = C + A(y) ⪰ 0" it follows the
// central path of the homogeneous self-dual embedding
//
//	S = τC + A(y),   A*(Z) = τc,   κ = −C·Z − c·y,   S, Z ⪰ 0,   τ, κ ≥ 0,
//
// which has an interior even when the program has none. In the limit either
// τ > 0, and (y, Z)/τ is optimal, or κ > 0, and y or Z is a ray that shows the
// dual or the program to be infeasible.
//
// Directions are those of Helmberg, Kojima and Monteiro (HKM), which need only
// matrix products and Cholesky factors, in Mehrotra's predictor-corrector scheme.
package ipm

import (
	"github.com/blv-lang/blv/runtime/internal/dense"
	"github.com/blv-lang/blv/runtime/sdp/internal/cone"
	"github.com/blv-lang/blv/runtime/sdp/internal/lmi"
	"github.com/blv-lang/blv/runtime/sdp/internal/schur"
)

// Point is an iterate of the embedding, or a direction.
type Point struct {
	Y, S, Z    []float64
	Tau, Kappa float64
}

// Solver holds an iterate and all the memory needed to improve it.
type Solver struct {
	Point
	// Image is A*(Z), as of the last call of Measure.
	Image []float64

	op    lmi.Operator
	cone  *cone.Cone
	schur *schur.Complement
	team  *dense.Team

	w              []float64 // S⁻¹
	mu             float64
	primalResidual []float64 // τC + A(y) − S
	dualResidual   []float64 // τc − A*(Z)
	gapResidual    float64   // −C·Z − c·y − κ
	units          units
	costNorm       float64
	constantNorm   float64

	correctors int
	damping    float64
	factored   bool // the Schur complement is that of this iterate
	newton     newton
	refiner    refiner
	step, alt  Point
	floor      []float64
	spare      [2][]float64 // scratch points of the cone
}

// New returns a solver at its starting point.
func New(p *lmi.Program, team *dense.Team) *Solver {
	s := &Solver{
		op: lmi.NewOperator(p), cone: cone.New(p, team), schur: schur.New(p, team), team: team,
		damping: leastDamping, costNorm: dense.Norm(p.Cost), constantNorm: dense.Norm(p.Constant),
	}
	allocate(len(p.Cost), &s.Y, &s.step.Y, &s.alt.Y, &s.Image, &s.dualResidual, &s.floor, &s.units.unknowns,
		&s.newton.pull, &s.newton.slope, &s.newton.response, &s.newton.centre,
		&s.refiner.residual, &s.refiner.solved, &s.refiner.search, &s.refiner.image)
	allocate(s.cone.Len, &s.S, &s.Z, &s.step.S, &s.step.Z, &s.alt.S, &s.alt.Z, &s.w, &s.primalResidual,
		&s.newton.target, &s.spare[0], &s.spare[1])
	s.correctors = s.affordableCorrectors()
	s.start()
	s.rescaleDual()
	return s
}

// allocate makes vectors of length n from one piece of memory.
func allocate(n int, vectors ...*[]float64) {
	pitch := dense.Aligned(n)
	memory := dense.Allocate(pitch * len(vectors))
	for i, v := range vectors {
		*v = memory[i*pitch:][:n:n]
	}
}

// Measures says how close an iterate is to each possible ending.
type Measures struct {
	// The objectives c·y and −C·Z, at (y, Z)/τ.
	Primal, Dual float64
	// Complementarity is S·Z at that point: the gap, were there no residuals.
	Complementarity float64
	// The residuals at (y, Z)/τ, relative to the data.
	PrimalError, DualError float64
	// Infeasible says how far Z is from a ray that shows the program infeasible,
	// and Unbounded how far y is from one that shows its dual infeasible.
	Infeasible, Unbounded RayError
	// Collapse is τ/κ, relative to its value at the start. It falls to zero only
	// if there is a ray, and does not depend on the data's units.
	Collapse float64
}

// Measure computes the residuals of the current iterate. It must precede Factor.
func (s *Solver) Measure() Measures {
	p := s.op.Program
	s.op.Apply(s.primalResidual, s.Y)
	dense.Axpy(s.primalResidual, -1, s.S)
	primal, dual := dense.Dot(p.Cost, s.Y), -dense.Dot(p.Constant, s.Z)
	unbounded := s.unboundedError(s.primalResidual, -primal)
	dense.Axpy(s.primalResidual, s.Tau, p.Constant)
	s.op.Adjoint(s.Image, s.Z)
	dense.Sum(s.dualResidual, s.Tau, p.Cost, -1, s.Image)
	s.gapResidual = dual - primal - s.Kappa
	product := dense.Dot(s.S, s.Z)
	s.mu = (product + s.Tau*s.Kappa) / float64(s.cone.Degree+1)
	return Measures{
		Primal: primal / s.Tau, Dual: dual / s.Tau, Complementarity: product / (s.Tau * s.Tau),
		PrimalError: dense.Norm(s.primalResidual) / s.Tau / (1 + s.constantNorm),
		DualError:   dense.Norm(s.dualResidual) / s.Tau / (1 + s.costNorm),
		Infeasible:  s.infeasibleError(dual), Unbounded: unbounded,
		Collapse: s.Tau / s.Kappa * s.units.kappa,
	}
}
