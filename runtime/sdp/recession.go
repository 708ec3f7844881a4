package sdp

import (
	"math"
	"slices"
)

// failedTests limits the Cholesky factors spent on matrices that only look semidefinite.
const failedTests = 3

// evidentRecession returns, in the given unknowns, the sum of those that cost
// nothing and have semidefinite matrices, or nil. It leaves out diagonal
// matrices, on which the iterates lose nothing.
func (a *auditor) evidentRecession(unknowns []int32) (sum []float64) {
	shapes, failures := a.shapes(), 0
	for k, i := range unknowns {
		sign := shapes[i+1].sign()
		if a.Cost[i] != 0 || sign == 0 || failures == failedTests {
			continue
		}
		d := make([]float64, len(a.Cost))
		d[i] = sign
		if slices.ContainsFunc(a.Blocks, func(b Block) bool { return !a.nearlyInCone(&b, b.at(d, 0), roundingLevel) }) {
			failures++
			continue
		}
		if sum == nil {
			sum = make([]float64, len(unknowns))
		}
		sum[k] = sign
	}
	return sum
}

// A shape counts the entries of a matrix.
type shape struct{ positive, negative, beside int }

// shapes returns that of each matrix, F_0 first.
func (p *Problem) shapes() []shape {
	shapes := make([]shape, len(p.Cost)+1)
	for _, b := range p.Blocks {
		for _, e := range b.Entries {
			shapes[e.Matrix].add(e)
		}
	}
	return shapes
}

func (s *shape) add(e Entry) {
	switch {
	case e.Value == 0:
	case e.Row != e.Col:
		s.beside++
	case e.Value > 0:
		s.positive++
	default:
		s.negative++
	}
}

// sign is that of the diagonal, or 0 if the matrix is diagonal or plainly indefinite.
func (s shape) sign() float64 {
	if n := s.positive + s.negative; min(s.positive, s.negative) > 0 || s.beside == 0 || s.beside > n*(n-1)/2 {
		return 0
	}
	return math.Copysign(1, float64(s.positive-s.negative))
}

// withoutFreeRows clears the rows that an unknown can raise at no cost and with no
// harm, until none is left. They are zero in every dual point. It returns p if there are none.
func (p *Problem) withoutFreeRows() *Problem {
	shapes := p.shapes()
	free := func(e Entry) bool {
		s := shapes[e.Matrix]
		return e.Value != 0 && e.Matrix > 0 && p.Cost[e.Matrix-1] == 0 && s.beside == 0 && min(s.positive, s.negative) == 0
	}
	rest, cleared := &Problem{Cost: p.Cost, Blocks: slices.Clone(p.Blocks)}, false
	for k, b := range rest.Blocks {
		rows := make([]bool, b.Size)
		for _, e := range b.Entries {
			if free(e) {
				rows[e.Row], cleared = true, true
			}
		}
		rest.Blocks[k].Entries = slices.DeleteFunc(slices.Clone(b.Entries), func(e Entry) bool { return rows[e.Row] || rows[e.Col] })
	}
	if !cleared {
		return p
	}
	return rest.withoutFreeRows()
}
