package scaled

import "github.com/blv-lang/blv/runtime/internal/interval"

// Problem is to minimize Objective over the points of Box that meet the constraints.
type Problem struct {
	Objective   Poly
	Constraints []Constraint
	Box         interval.Box
	// Known is the best point so far, if any. It need not be in the box, but says how far out points may lie.
	Known []float64
}

// Constraint is Poly ≥ 0, or Poly = 0.
type Constraint struct {
	Poly     Poly
	Equality bool
	Use      Use
	// Degree is what the compiler's truncation allows for it; 0 means its own.
	Degree int
}

// Use says who may leave a constraint out.
type Use uint8

// The uses.
const (
	Required Use = iota
	Optional     // a relaxation need not raise its order for it
	Implied      // as Optional, and it follows from the others, so the local solver ignores it
)

// Violation returns by how much the constraint fails at the point.
func (c Constraint) Violation(point []float64) float64 {
	value := c.Poly.At(point)
	if c.Equality {
		return max(value, -value)
	}
	return max(0, -value)
}

// Bounds returns the finite ends of the box as constraints.
func Bounds(box interval.Box) []Constraint {
	all := interval.All()
	var bounds []Constraint
	for v, r := range box {
		if r.Lo > all.Lo {
			bounds = append(bounds, Constraint{Poly: Affine(v, 1, -r.Lo)})
		}
		if r.Hi < all.Hi {
			bounds = append(bounds, Constraint{Poly: Affine(v, -1, r.Hi)})
		}
	}
	return bounds
}
