package ipm

import "github.com/blv-lang/blv/runtime/internal/dense"

// newton holds what the directions of one iteration share.
//
// With H(X) = sym(Z·X·S⁻¹), a direction that removes the share η of the
// residuals R, r and g solves
//
//	dS = dτ·C + A(dy) + ηR,   A*(dZ) = dτ·c + ηr,   dκ = −C·dZ − c·dy + ηg,
//	dZ + H(dS) = T,           κ·dτ + τ·dκ = t.
//
// Writing dτ = θτ and dy = v + θy replaces C by S + R, and H(S) is exactly Z.
// The equation for θ then has only terms of the order of μ, where the textbook
// form takes the difference of two of the order of 1/μ.
type newton struct {
	target   []float64 // T
	pull     []float64 // A*(H(R)) + r
	slope    []float64 // A*(H(S+R)) − τc
	response []float64 // M⁻¹·(A*(H(S+R)) + τc), the change of −v with θ
	centre   []float64
	pivot    float64 // the coefficient of θ
	drift    float64 // the coefficient of η
}

func (s *Solver) prepare() {
	n, c, r := &s.newton, s.op.Cost, s.primalResidual
	hr := s.spare[0]
	s.cone.SandwichSeen(hr, s.Z, r, s.w)
	s.op.Adjoint(n.pull, hr)
	dense.Sum(n.slope, 1, n.pull, -1, s.dualResidual)
	dense.Axpy(n.pull, 1, s.dualResidual)
	dense.Sum(n.response, 1, n.slope, 2*s.Tau, c)
	s.solve(n.response)
	zr, rhr := dense.Dot(s.Z, r), dense.Dot(r, hr)
	n.pivot = s.Tau*s.Kappa + dense.Dot(s.S, s.Z) + 2*zr + rhr - dense.Dot(n.slope, n.response)
	n.drift = dense.Dot(s.Y, s.dualResidual) + s.Tau*s.gapResidual + zr + rhr
}

// direction sets d for the targets T = newton.target and t.
func (s *Solver) direction(d *Point, eta, t float64) {
	n, r := &s.newton, s.primalResidual
	s.op.Adjoint(d.Y, n.target)
	dense.Axpy(d.Y, -eta, n.pull)
	s.solve(d.Y)
	theta := (t - eta*n.drift - dense.Dot(n.slope, d.Y) + dense.Dot(s.S, n.target) + dense.Dot(r, n.target)) / n.pivot
	d.Tau, d.Kappa = theta*s.Tau, t/s.Tau-theta*s.Kappa
	dense.Axpy(d.Y, -theta, n.response)

	s.op.Apply(d.S, d.Y)
	dense.Axpy(d.S, theta+eta, r)
	s.cone.Sandwich(d.Z, s.Z, d.S, s.w)
	dense.Sum(d.Z, 1, n.target, -1, d.Z)

	dense.Axpy(d.Y, theta, s.Y)
	dense.Axpy(d.S, theta, s.S)
	dense.Axpy(d.Z, -theta, s.Z)
}
