package multiplier

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/blv-lang/blv/compiler/internal/linear"
	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

const (
	attempts, newtonSteps = 600, 12
	// Shares of the size of a polynomial's terms: where Newton's method stops, and
	// what then counts as zero, which a random point does not come near.
	converged, onFace = 1e-14, 1e-11
	// dependent is the sine of an angle below which a gradient lies in the span of others.
	dependent = 1e-6
)

// survey is points on random faces of U, in floating point, at which to compare
// denominators. It only guides a choice between rows that are all correct.
type survey struct {
	*system
	centre, radius []float64 // of each variable in scope
	walls          []wall    // the group's constraints, then upper ones
	sites          []site
	// degenerate says that the active gradients are dependent at some site, so that no d is positive.
	degenerate bool
}

type wall struct {
	bytecode.Constraint
	gradient []poly.Poly // over the scope
}

type site struct {
	point []float64
	// generic says that only the group's constraints are active, with independent gradients in y.
	generic bool
}

func (p *pass) newSurvey(s *system, g *bytecode.Group) *survey {
	v := &survey{system: s}
	var constraints []bytecode.Constraint
	for _, j := range g.Constraints {
		constraints = append(constraints, p.follower.Constraints[j])
	}
	for _, c := range append(constraints, s.region.UpperWithin(s.meter, s.scope)...) {
		w := wall{Constraint: c}
		for _, variable := range s.scope {
			w.gradient = append(w.gradient, c.Poly.Derivative(variable))
		}
		if v.walls = append(v.walls, w); !s.meter.Spend(len(s.scope) * len(c.Poly.Terms())) {
			return v
		}
	}
	for _, variable := range s.scope {
		centre, radius := window(s.region.Bounds(variable))
		v.centre, v.radius = append(v.centre, centre), append(v.radius, radius)
	}
	random := rand.New(rand.NewPCG(1, 1))
	for i := 0; i < attempts && !s.meter.Spent(); i++ {
		v.visit(random)
	}
	return v
}

// window returns the part of a range in which to sample.
func window(lo, hi *poly.Rat) (centre, radius float64) {
	const reach = 4
	switch {
	case lo != nil && hi != nil:
		return (lo.Float() + hi.Float()) / 2, (hi.Float() - lo.Float()) / 2
	case lo != nil:
		radius = max(reach, math.Abs(lo.Float()))
		return lo.Float() + radius, radius
	case hi != nil:
		radius = max(reach, math.Abs(hi.Float()))
		return hi.Float() - radius, radius
	}
	return 0, reach
}

// visit projects a random point on some walls, and keeps it if it is then in U.
func (v *survey) visit(random *rand.Rand) {
	point := make([]float64, len(v.scope))
	for i := range point {
		point[i] = v.centre[i] + float64(v.radius[i]*(2*random.Float64()-1))
	}
	var face []wall
	for rank, k := range random.Perm(len(v.walls)) {
		if v.walls[k].Equality || rank < len(v.scope) && random.IntN(3) > 0 {
			face = append(face, v.walls[k])
		}
	}
	if !v.project(point, face) {
		return
	}
	s, normals := site{point, true}, linear.Frame{}
	independent := true
	for k, w := range v.walls {
		value, size := v.at(w.Poly, point)
		switch {
		case !(value >= -onFace*size):
			return
		case value > onFace*size:
		case k >= len(v.constraints):
			s.generic = false
		default:
			_, ok := normals.Add(v.slopes(w, point, v.roles.IsFollower), dependent)
			independent = independent && ok
		}
	}
	s.generic, v.degenerate = s.generic && independent, v.degenerate || !independent
	v.sites = append(v.sites, s)
}

// project is Newton's method with the shortest steps.
func (v *survey) project(point []float64, face []wall) bool {
	for range newtonSteps {
		step, normals, done := make([]float64, len(point)), linear.Frame{}, true
		for _, w := range face {
			value, size := v.at(w.Poly, point)
			done = done && math.Abs(value) <= converged*size
			slopes := v.slopes(w, point, func(int) bool { return true })
			miss := value + linear.Dot(slopes, step)
			if r, ok := normals.Add(slopes, dependent); ok {
				linear.Subtract(step, miss/r[len(r)-1], normals[len(normals)-1])
			}
		}
		if done || v.meter.Spent() {
			return done
		}
		for i := range point {
			point[i] += float64(v.radius[i] * step[i])
		}
	}
	return false
}

// slopes returns w's gradient by the variables that among accepts, each in units of its radius.
func (v *survey) slopes(w wall, point []float64, among func(v int) bool) []float64 {
	slopes := make([]float64, len(point))
	for i, derivative := range w.gradient {
		if value, size := v.at(derivative, point); among(v.scope[i]) && math.Abs(value) > converged*size {
			slopes[i] = value * v.radius[i]
		}
	}
	return slopes
}

// at returns p's value, and the size of its terms nearby. A variable out of scope has some value of no significance.
func (v *survey) at(p poly.Poly, point []float64) (value, size float64) {
	v.meter.Spend(1 + len(p.Terms())/4)
	for _, t := range p.Terms() {
		term := t.Coefficient.Float()
		near := math.Abs(term)
		for variable, e := range t.Monomial.Factors() {
			x, radius := math.Sqrt2, 0.0
			if i, found := slices.BinarySearch(v.scope, variable); found {
				x, radius = point[i], v.radius[i]
			}
			for range e {
				term, near = term*x, near*max(math.Abs(x), radius)
			}
		}
		value, size = value+float64(term), size+float64(near)
	}
	return value, size
}

// zeros counts the generic sites, and all the sites, at which some denominator vanishes.
func (v *survey) zeros(rows []bytecode.Multiplier) (generic, all int) {
	for _, s := range v.sites {
		vanishes := slices.ContainsFunc(rows, func(m bytecode.Multiplier) bool {
			value, size := v.at(m.D, s.point)
			return math.Abs(value) <= onFace*size
		})
		if vanishes {
			all++
			if s.generic {
				generic++
			}
		}
	}
	return generic, all
}
