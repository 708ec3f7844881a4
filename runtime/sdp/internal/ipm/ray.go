package ipm

import (
	"math"

	"github.com/blv-lang/blv/runtime/internal/dense"
)

// RayError is the relative residual of a ray for a unit gain in the objective,
// or +Inf where there is no gain.
type RayError struct {
	// AsGiven is in the program's own units. Scaled is in units that bring every
	// block and unknown to size 1, and so survives data of mixed sizes.
	AsGiven, Scaled float64
}

// units holds the sizes of the data, as the starting point found them.
type units struct {
	kappa    float64
	blocks   []blockUnit // the linear rows too, in the order of the cone
	unknowns []float64   // the norm of each one's matrix, once blocks have size 1
}

type blockUnit struct {
	length int
	size   float64
}

var noRay = RayError{math.Inf(1), math.Inf(1)}

// infeasibleError needs Image to be up to date.
func (s *Solver) infeasibleError(gain float64) RayError {
	if !(gain > 0) {
		return noRay
	}
	squares := 0.0
	for i, residual := range s.Image {
		residual /= s.units.unknowns[i]
		squares += residual * residual
	}
	return RayError{dense.Norm(s.Image) * max(1, s.constantNorm) / gain, math.Sqrt(squares) / gain}
}

// unboundedError takes A(y) − S.
func (s *Solver) unboundedError(residual []float64, gain float64) RayError {
	if !(gain > 0) {
		return noRay
	}
	squares, rest := 0.0, residual
	for _, b := range s.units.blocks {
		block := 0.0
		for _, r := range rest[:b.length] {
			block += r * r
		}
		squares, rest = squares+block/(b.size*b.size), rest[b.length:]
	}
	cost := 0.0
	for i, c := range s.op.Cost {
		cost = max(cost, math.Abs(c)/s.units.unknowns[i])
	}
	return RayError{dense.Norm(residual) * max(1, s.costNorm) / gain, math.Sqrt(squares) * cost / gain}
}
