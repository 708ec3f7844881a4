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
// blocks and unknowns are scaled, so this does all that scaling the data would.
func (s *Solver) start() {
	p := s.op.Program
	s.startKappa = startMu * orOne(dense.MaxAbs(p.Cost))
	s.Tau, s.Kappa = 1, s.startKappa
	place := func(offset, size int, scale float64) {
		slack := startSlack * orOne(max(scale, dense.MaxAbs(p.Constant[offset:][:size*size])))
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

func orOne(x float64) float64 {
	if x == 0 {
		return 1
	}
	return x
}
