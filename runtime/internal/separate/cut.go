// Package separate makes the article's cuts. A rival's reply z is extended to a
// polynomial q, and wherever q is feasible the follower's own reply must be as good:
// f(x, q) - f(x, y) ≥ 0. A for-all constraint must hold at q likewise. There is one file for each kind of extension.
package separate

import (
	"maps"
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/domain"
	"github.com/blv-lang/blv/runtime/internal/infer"
	"github.com/blv-lang/blv/runtime/internal/scaled"
	"github.com/blv-lang/blv/runtime/internal/statement"
)

// Cut says that Gain ≥ 0 at every feasible point where its conditions hold.
type Cut struct {
	Kind  string
	Reply infer.Reply // q
	Gain  poly.Poly
	// Size is that of the objective that gains.
	Size float64
	// Opportune says that the cut is not worth a split on its conditions.
	Opportune bool

	source *source
	// moved has the constraints that q changes, and conditions their images, but for those that it drifts off.
	moved      []statement.Constraint
	conditions []statement.Constraint
	drifts     []drift
	evident    []squares
	gain       scaled.Precise
	precise    []scaled.Precise
	misses     []scaled.Precise // of the drifts' constraints at q, over their sizes
}

// extension is a polynomial reply for some variables; the others stay as they are.
type extension struct {
	kind    string
	q       infer.Reply
	drifts  []drift
	evident []squares
}

// drift is a curved constraint that q follows only to first order, with a direction
// that changes it at rate 1 and the other followed ones not at all.
type drift struct {
	constraint poly.Poly
	direction  map[int]poly.Rat
	multiplier poly.Rat
}

func join(parts []extension) extension {
	whole := extension{kind: parts[0].kind, q: infer.Reply{}}
	for _, e := range parts {
		maps.Copy(whole.q, e.q)
		whole.evident = append(whole.evident, e.evident...)
		if whole.drifts = append(whole.drifts, e.drifts...); whole.kind == "constant" {
			whole.kind = e.kind
		}
	}
	return whole
}

// cutOf returns nil if a constraint fails at q wherever x is.
func (s *source) cutOf(e extension) *Cut {
	c := &Cut{Kind: e.kind, Reply: e.q, Size: s.size, source: s, drifts: e.drifts, evident: e.evident, Opportune: e.kind == sensitive}
	moves := func(v int) bool { _, is := e.q[v]; return is }
	if c.Gain = s.objective.Substitute(e.q); s.forAll < 0 {
		c.Gain = c.Gain.Sub(s.objective)
	}
	for _, constraint := range s.constraints {
		if s.forAll < 0 && constraint.Poly.DegreeIn(moves) == 0 {
			continue
		}
		c.moved = append(c.moved, constraint)
		if at := slices.IndexFunc(e.drifts, func(d drift) bool { return d.constraint.Equal(constraint.Poly) }); at >= 0 {
			miss := constraint.Poly.Substitute(e.q)
			c.Gain = c.Gain.Sub(miss.Scale(e.drifts[at].multiplier))
			c.misses = append(c.misses, scaled.NewPrecise(miss.Scale(shortened(1/s.Variation(constraint.Poly, domain.Every)))))
			continue
		}
		switch constraint.Poly = constraint.Poly.Substitute(e.q); {
		case !constraint.Equality && evidence(e.evident, constraint.Poly) != nil:
		case constraint.Poly.Degree() > 0:
			if constraint.Equality && e.drifts == nil && c.IsClosedForm() {
				return nil // the form is of other variables than the equality's
			}
			c.conditions, c.precise = append(c.conditions, constraint), append(c.precise, scaled.NewPrecise(constraint.Poly))
		case constraint.Poly.Constant().Sign() < 0 || (constraint.Equality && !constraint.Poly.IsZero()):
			return nil
		}
	}
	c.gain = scaled.NewPrecise(c.Gain)
	return c
}

// Same reports whether two cuts are one.
func (c *Cut) Same(other *Cut) bool {
	return c == other || (c.source == other.source && len(c.drifts) == len(other.drifts) && maps.EqualFunc(c.Reply, other.Reply, poly.Poly.Equal))
}

// Drifts reports whether the cut holds only after a correction that shrinks with the box.
func (c *Cut) Drifts() bool { return len(c.drifts) > 0 }

// Tolerances on a cut's conditions at a point: met within rounding, and met with room to spare.
const (
	Nearly  = 1e-9
	Clearly = -1e-7
)

// Depth returns by what share of its size the cut fails at a point, or 0 unless that meets its conditions within a tolerance.
func (c *Cut) Depth(point []float64, tolerance float64) float64 {
	const rounding = 1e-28
	value, size := c.gain.At(point)
	if !(-value > rounding*size) {
		return 0
	}
	for i, p := range c.precise {
		slack, size := p.At(point)
		size = min(size, c.source.variation(c.conditions[i].Poly))
		if c.conditions[i].Equality {
			slack = -math.Abs(slack)
		}
		if slack < -tolerance*max(size, math.SmallestNonzeroFloat32) {
			return 0
		}
	}
	// Off its constraints, q's gain is right only to first order.
	return max(0, -value/c.Size-4*c.miss(point))
}

// miss returns the sum of the squares of the drifts' constraints at q, over their sizes.
func (c *Cut) miss(point []float64) (sum float64) {
	for _, miss := range c.misses {
		value, _ := miss.At(point)
		sum += value * value
	}
	return sum
}

// Refutes reports whether the cut removes a point by more than a share of its size, which spares the lower check.
func (c *Cut) Refutes(point []float64, share, tolerance float64) bool {
	// A drifting cut from further off must not keep a better one from being made.
	const near = 1e-14
	return c.Depth(point, tolerance) > share && c.miss(point) <= near
}

// Edge returns the image of a condition that is about tight at a point, and that the free variables can change.
func (c *Cut) Edge(point []float64, images infer.Images) (poly.Poly, bool) {
	for i, p := range c.precise {
		slack, size := p.At(point)
		if image := images.Apply(c.conditions[i].Poly); !c.conditions[i].Equality && slack <= -Clearly*size && image.Degree() > 0 {
			return image, true
		}
	}
	return poly.Poly{}, false
}

// IsClosedForm reports whether q is one of the compiler's, which it believes feasible everywhere.
func (c *Cut) IsClosedForm() bool {
	return !slices.Contains([]string{"constant", "local", "interior", "mirror", "averaged", "conic", sensitive}, c.Kind)
}

// Follows reports whether the cut is of a follower's rival, and keeps near it.
func (c *Cut) Follows() bool {
	return c.source.forAll < 0 && (c.Kind == "constant" || c.Kind == "local")
}

// Share returns the cut's gain at a point, over its size.
func (c *Cut) Share(point []float64) float64 {
	value, _ := c.gain.At(point)
	return value / c.Size
}

// ReplyAt returns a point with q in the place of its reply.
func (c *Cut) ReplyAt(point []float64) []float64 {
	moved := slices.Clone(point)
	for v, image := range c.Reply {
		moved[v], _ = scaled.NewPrecise(image).At(point)
	}
	return moved
}
