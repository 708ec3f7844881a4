package scaled

import (
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/internal/interval"
)

// univariate holds the coefficients of 1, t, t², ….
type univariate []float64

func (u univariate) trimmed() univariate {
	for len(u) > 0 && u[len(u)-1] == 0 {
		u = u[:len(u)-1]
	}
	return u
}

// at takes an infinite t as the limit. u is trimmed.
func (u univariate) at(t float64) float64 {
	if len(u) == 0 {
		return 0
	}
	value := u[len(u)-1]
	for k := len(u) - 2; k >= 0; k-- {
		value = value*t + u[k]
	}
	return value
}

// turns returns the ends of r and, in order between them, the points where u's slope changes sign.
func (u univariate) turns(r interval.Interval) []float64 {
	points := append(make([]float64, 0, len(u)+2), r.Lo)
	if len(u) > 2 {
		slope := make(univariate, len(u)-1)
		for k := range slope {
			slope[k] = float64(k+1) * u[k+1]
		}
		points = slope.appendCrossings(points, r)
	}
	return append(points, r.Hi)
}

func (u univariate) appendCrossings(points []float64, r interval.Interval) []float64 {
	ends := u.turns(r)
	for i := range len(ends) - 1 {
		if (u.at(ends[i]) < 0) != (u.at(ends[i+1]) < 0) {
			points = append(points, u.crossing(ends[i], ends[i+1]))
		}
	}
	return points
}

// Crossings returns the points of r where a polynomial in one variable changes sign.
func (p Poly) Crossings(r interval.Interval) []float64 {
	u := make(univariate, p.Degree()+1)
	for _, t := range p {
		u[t.Monomial.Degree()] = t.Coefficient
	}
	return u.trimmed().appendCrossings(nil, r)
}

// crossing returns the sign change of u between from and to, erring towards from.
func (u univariate) crossing(from, to float64) float64 {
	const bisections = 60
	if len(u) == 2 {
		return interval.Interval{Lo: min(from, to), Hi: max(from, to)}.Clamp(-u[0] / u[1])
	}
	if math.IsInf(from, 0) || math.IsInf(to, 0) {
		roots := interval.Point(0).Widen(u.rootBound())
		from, to = roots.Clamp(from), roots.Clamp(to)
	}
	negative := u.at(from) < 0
	for range bisections {
		if middle := from/2 + to/2; (u.at(middle) < 0) == negative {
			from = middle
		} else {
			to = middle
		}
	}
	return from
}

// rootBound is a little over Fujiwara's bound on the size of u's roots.
func (u univariate) rootBound() float64 {
	top, bound := len(u)-1, math.SmallestNonzeroFloat64
	for k, c := range u[:top] {
		bound = max(bound, math.Pow(math.Abs(c/u[top]), 1/float64(top-k)))
	}
	return max(2.5*bound, 1e-30)
}

// rangeOn encloses u's values on r.
func (u univariate) rangeOn(r interval.Interval) interval.Interval {
	u = u.trimmed()
	values := interval.None()
	for _, t := range u.turns(r) {
		value := interval.Point(u.at(t))
		if !math.IsInf(t, 0) {
			size := 0.0
			for _, c := range slices.Backward(u) {
				size = size*math.Abs(t) + math.Abs(c)
			}
			value = value.Widen(slack * size)
		}
		values = values.Hull(value)
	}
	return values
}

// nonnegativeOn returns the hull of the points of r where u ≥ 0.
func (u univariate) nonnegativeOn(r interval.Interval) interval.Interval {
	if r.Empty() {
		return interval.None()
	}
	if slices.ContainsFunc(u, func(c float64) bool { return math.IsInf(c, 0) || math.IsNaN(c) }) {
		return r
	}
	u = u.trimmed()
	if u.at(r.Lo) >= 0 && u.at(r.Hi) >= 0 {
		return r
	}
	points := u.turns(r)
	firstGood := func() (float64, bool) {
		i := slices.IndexFunc(points, func(t float64) bool { return u.at(t) >= 0 })
		if i <= 0 {
			return points[0], i == 0
		}
		return u.crossing(points[i-1], points[i]), true
	}
	lo, found := firstGood()
	if !found {
		return interval.None()
	}
	slices.Reverse(points)
	hi, _ := firstGood()
	return interval.Interval{Lo: lo, Hi: hi}
}
