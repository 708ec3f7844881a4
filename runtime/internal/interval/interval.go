// Package interval is closed intervals of reals, which may be unbounded.
//
// Add, Mul, Scale, Over and Pow round outward, so their results hold every
// exact result. Package infer rests on that.
package interval

import "math"

// Interval is [Lo, Hi]. It is empty if Lo > Hi.
type Interval struct{ Lo, Hi float64 }

// Box has an interval for each variable.
type Box []Interval

// All returns the real line.
func All() Interval { return Interval{math.Inf(-1), math.Inf(1)} }

// None returns the empty interval, which is neutral for Hull.
func None() Interval { return Interval{math.Inf(1), math.Inf(-1)} }

// Point returns [v, v].
func Point(v float64) Interval { return Interval{v, v} }

// Space returns the box of n unbounded variables.
func Space(n int) Box {
	box := make(Box, n)
	for i := range box {
		box[i] = All()
	}
	return box
}

// Empty reports whether a holds no number.
func (a Interval) Empty() bool { return a.Lo > a.Hi }

// Bounded reports whether both ends are finite.
func (a Interval) Bounded() bool { return !math.IsInf(a.Lo, 0) && !math.IsInf(a.Hi, 0) }

// Width returns Hi - Lo.
func (a Interval) Width() float64 { return a.Hi - a.Lo }

// Magnitude returns the largest absolute value in a.
func (a Interval) Magnitude() float64 { return max(-a.Lo, a.Hi) }

// Clamp returns the point of a nearest to v.
func (a Interval) Clamp(v float64) float64 { return min(max(v, a.Lo), a.Hi) }

// Meet returns the intersection. An end of b that is NaN says nothing.
func (a Interval) Meet(b Interval) Interval {
	if b.Lo > a.Lo {
		a.Lo = b.Lo
	}
	if b.Hi < a.Hi {
		a.Hi = b.Hi
	}
	return a
}

// Hull returns the smallest interval that holds a and b.
func (a Interval) Hull(b Interval) Interval { return Interval{min(a.Lo, b.Lo), max(a.Hi, b.Hi)} }

// Widen moves both ends outward by margin.
func (a Interval) Widen(margin float64) Interval { return Interval{a.Lo - margin, a.Hi + margin} }

// Outward moves each end outward by a fraction of its own size.
func (a Interval) Outward(fraction float64) Interval {
	return Interval{a.Lo - fraction*math.Abs(a.Lo), a.Hi + fraction*math.Abs(a.Hi)}
}

// Add returns a + b.
func (a Interval) Add(b Interval) Interval {
	return Interval{addDown(a.Lo, b.Lo), -addDown(-a.Hi, -b.Hi)}
}

// Neg returns -a.
func (a Interval) Neg() Interval { return Interval{-a.Hi, -a.Lo} }

// Scale returns c·a.
func (a Interval) Scale(c float64) Interval {
	if c < 0 {
		a, c = a.Neg(), -c
	}
	return Interval{mulDown(a.Lo, c), -mulDown(-a.Hi, c)}
}

// Over returns a/c, for a finite c > 0.
func (a Interval) Over(c float64) Interval { return Interval{divDown(a.Lo, c), -divDown(-a.Hi, c)} }

// Mul returns a·b.
func (a Interval) Mul(b Interval) Interval {
	if a.Lo == a.Hi {
		return b.Scale(a.Lo)
	}
	return b.Scale(a.Lo).Hull(b.Scale(a.Hi))
}

// Pow returns a to the power e ≥ 1.
func (a Interval) Pow(e int) Interval {
	if e == 1 {
		return a
	}
	lo, hi := Point(1), Point(1)
	for range e {
		lo, hi = lo.Scale(a.Lo), hi.Scale(a.Hi)
	}
	switch {
	case e%2 == 1 || a.Lo >= 0:
		return Interval{lo.Lo, hi.Hi}
	case a.Hi <= 0:
		return Interval{hi.Lo, lo.Hi}
	}
	return Interval{0, max(lo.Hi, hi.Hi)}
}

// Pow returns v to a small power e ≥ 0, faster than math.Pow.
func Pow(v float64, e int) float64 {
	power := 1.0
	for range e {
		power *= v
	}
	return power
}
