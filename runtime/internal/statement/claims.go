package statement

import (
	"math"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// The tolerances of a claim, in the author's units. No step of a proof has one.
const (
	// FeasibilityTolerance is how far a constraint may fail at a point, times the greater of 1 and the size of its terms there.
	FeasibilityTolerance = 1e-9
	// ReplyTolerance is the most that a follower may still gain.
	ReplyTolerance = 1e-6
)

// Violation returns the most by which a constraint fails at the point, over the
// greater of 1 and the size of its terms. It is 0 only if all hold exactly, and
// infinite if an integer is not whole.
func (s *Statement) Violation(point Point) float64 {
	for v, variable := range s.Variables {
		if variable.Integer && !point[v].IsInt() {
			return math.Inf(1)
		}
	}
	worst := 0.0
	for _, c := range s.Constraints {
		if value := point.Value(c.Poly); value.Sign() < 0 || (c.Equality && value.Sign() > 0) {
			size := point.Size(c.Poly)
			if size.Cmp(poly.Int(1)) > 0 {
				value = value.Quo(size)
			}
			worst = max(worst, value.Abs().Float(), math.SmallestNonzeroFloat64)
		}
	}
	return worst
}

// Size returns the sum of the sizes of p's terms at the point.
func (x Point) Size(p poly.Poly) (size poly.Rat) {
	for _, t := range p.Terms() {
		product := t.Coefficient
		for v, e := range t.Monomial.Factors() {
			product = product.Mul(x[v].Pow(e))
		}
		size = size.Add(product.Abs())
	}
	return size
}

// Closes reports whether a bound is within gap × max(1, |objective|) of the objective.
func Closes(objective, bound poly.Rat, gap float64) bool {
	allowed := poly.Simplest(gap, 0) // as a certificate states it
	if size := objective.Abs(); size.Cmp(poly.Int(1)) > 0 {
		allowed = allowed.Mul(size)
	}
	return objective.Sub(bound).Abs().Cmp(allowed) <= 0
}
