package ipm

import (
	"math"

	"github.com/blv-lang/blv/runtime/internal/dense"
)

// The starting slack, and the starting μ, relative to the data. Smaller values
// lengthen the first steps, but leave residuals that lag behind the gap.
const (
	startSlack = 0.5
	startMu    = 0.05
)

// start sets S and Z to multiples of the identity that are centred and in
// proportion to each block's data. The method's steps do not depend on how
// blocks and unknowns are scaled, so a good start does all that scaling would.
func (s *Solver) start() {
	p := s.op.Program
	s.units.kappa = startMu * orOne(dense.MaxAbs(p.Cost))
	s.Tau, s.Kappa = 1, s.units.kappa
	s.units.blocks = make([]blockUnit, 0, p.Linear.Rows()+len(p.Blocks))
	place := func(offset, size int, scale float64) {
		slack := startSlack * orOne(max(scale, dense.MaxAbs(p.Constant[offset:][:size*size])))
		s.units.blocks = append(s.units.blocks, blockUnit{size * size, slack})
		for i := range size {
			at := offset + i*size + i
			s.S[at], s.w[at], s.Z[at] = slack, 1/slack, s.Kappa/slack
		}
	}
	for i := range p.Linear.Rows() {
		_, value := p.Linear.Row(i)
		place(i, 1, dense.MaxAbs(value))
	}
	offset := p.Linear.Rows()
	for _, b := range p.Blocks {
		weight := 0.0
		for _, c := range b.Cells {
			weight = max(weight, math.Abs(c.Weight))
		}
		place(offset, b.Size, weight*dense.MaxAbs(b.Forms.Value))
		offset += b.Size * b.Size
	}
}

// farTooSmall is the factor by which Z must fall short for rescaleDual to act.
// Below it, a start from the largest cost takes no more iterations.
const farTooSmall = 1e3

// rescaleDual notes the unknowns' units, from the first Schur complement. It
// enlarges Z to the size of the least solution of A*(Z) = c, if an
// unknown's coefficients are so small that the largest cost is no guide.
func (s *Solver) rescaleDual() {
	s.Factor()
	for i, floor := range s.floor {
		s.units.unknowns[i] = orOne(math.Sqrt(floor / lostPivot / s.Kappa))
	}
	v := s.step.Y
	copy(v, s.op.Cost)
	s.team.SolveLower(s.schur.Matrix, v)
	if shortfall := dense.Norm(v) / math.Sqrt(s.Kappa*float64(s.cone.Degree)); shortfall > farTooSmall && !math.IsInf(shortfall, 1) && !s.team.Cancelled() {
		dense.Scale(s.Z, shortfall, s.Z)
		s.Kappa *= shortfall
		s.units.kappa, s.factored = s.Kappa, false
	}
}

func orOne(x float64) float64 {
	if x == 0 {
		return 1
	}
	return x
}
