package moment

import (
	"math"

	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/scaled"
)

// secondMoments is the matrix of the moments of (1, t)·(1, t)ᵀ, with NaN for those that a relaxation lacks.
type secondMoments [][]float64

func (s Solution) secondMoments() secondMoments {
	n := len(s.relaxation.problem.Box) + 1
	second := make(secondMoments, n)
	of := func(i int) poly.Monomial { return poly.Power(max(i-1, 0), min(i, 1)) }
	for i := range n {
		second[i] = make([]float64, n)
		for j := range i + 1 {
			value, known := s.moment(of(i).Mul(of(j)))
			if !known {
				value = math.NaN()
			}
			second[i][j], second[j][i] = value, value
		}
	}
	return second
}

// expect returns the moment of the product of two linear polynomials.
func (m secondMoments) expect(p, q scaled.Poly) (sum float64) {
	for _, a := range p {
		row := m[exact.First(a.Monomial)+1]
		for _, b := range q {
			sum += a.Coefficient * b.Coefficient * row[exact.First(b.Monomial)+1]
		}
	}
	return sum
}

// triangles gives the value of each triangle inequality, on ranges of width 2.
func (m secondMoments) triangles(r *Relaxation, value func(float64, ...Factor)) {
	const mostVariables = 80
	box := r.problem.Box
	if len(box) > mostVariables {
		return
	}
	// In coordinates from -1 to 1, each says that 1 ± s₁s₂ ± s₂s₃ ± s₁s₃ ≥ 0.
	centred := make([][]float64, len(box))
	for i, a := range box {
		centred[i] = make([]float64, i)
		for j, b := range box[:i] {
			p, q := (a.Lo+a.Hi)/2, (b.Lo+b.Hi)/2
			centred[i][j] = 4 * (m[i+1][j+1] - p*m[0][j+1] - q*m[0][i+1] + p*q) / (a.Width() * b.Width())
		}
	}
	for i := range box {
		for j := range i {
			for k := range j {
				for flips := range 4 {
					si, sj := float64(1-flips&1*2), float64(1-flips&2)
					if v := 1 + si*sj*centred[i][j] + si*centred[i][k] + sj*centred[j][k]; v < 0 {
						value(v, Factor{-1, i, si < 0}, Factor{-1, j, sj < 0}, Factor{-1, k, false})
					}
				}
			}
		}
	}
}

// Expect returns the pseudo-expectation of p. A term that the relaxation lacks counts as its value at the mean.
func (s Solution) Expect(p scaled.Poly, mean []float64) (sum float64) {
	for _, t := range p {
		if moment, known := s.moment(t.Monomial); known {
			sum += t.Coefficient * moment
		} else {
			sum += t.At(mean)
		}
	}
	return sum
}
