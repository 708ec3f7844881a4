package search

import (
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/infer"
	"github.com/blv-lang/blv/runtime/internal/scaled"
)

// curve adds a second-order condition that a point fails, among the variables that are free to move,
// and reports whether it did. It removes saddles, each of which would otherwise need a cut.
func (v *visit) curve(point []float64, onlyIfLooser bool) (added bool) {
	const mostRounds = 4
	if len(v.lower.Groups) == 0 || v.curvings > mostRounds {
		return false
	}
	count := 0
	loose := make([][]int, len(v.theory.Statement().Followers))
	for k, f := range v.theory.Statement().Followers {
		if f.Objective.DegreeIn(v.theory.Statement().OwnedBy(k)) > 1 && (!onlyIfLooser || f.Objective.Degree() == 2) {
			loose[k] = slices.DeleteFunc(slices.Clone(f.Variables), func(w int) bool { return !v.IsLoose(w) })
			count += len(loose[k])
		}
	}
	if onlyIfLooser && count == v.loose {
		return false
	}
	for k, variables := range loose {
		if len(variables) > 1 || (len(variables) == 1 && v.loose == 0) {
			if direction := v.downhill(k, variables, point); direction != nil && v.Curve(k, direction) {
				added = true
				v.curvings++
			}
		}
	}
	v.loose = count
	return added
}

// downhill returns a direction in which follower k's objective clearly curves down at a point, or nil.
func (v *visit) downhill(k int, variables []int, point []float64) infer.Reply {
	const clearly, digits = 1e-3, 64
	isLoose := func(w int) bool { return slices.Contains(variables, w) }
	slopes := exact.Gradient(v.theory.Statement().Followers[k].Objective, isLoose)
	hessian := mat.NewSymDense(len(variables), nil)
	for i, w := range variables {
		for j, entry := range scaled.NewFunction(slopes[w], isLoose).Gradient(point, variables, v.Units) {
			hessian.SetSym(i, j, entry*v.Units[w])
		}
	}
	var eigen mat.EigenSym
	if size := mat.Norm(hessian, 1); !(size < 1e300) || !eigen.Factorize(hessian, true) || !(eigen.Values(nil)[0] < -clearly*size) {
		return nil
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	direction := infer.Reply{}
	for i, w := range variables {
		if steps := int64(digits * vectors.At(i, 0)); steps != 0 {
			direction[w] = poly.Const(poly.Int(steps).Mul(poly.Simplest(v.Units[w], v.Units[w]/digits)))
		}
	}
	return direction
}
