package scaled

import (
	"math"

	"github.com/blv-lang/blv/runtime/internal/interval"
)

// Axis maps a scaled coordinate t to the value Centre + Radius·t.
type Axis struct {
	Centre, Radius float64
	// Range holds t: [-1, 1] for a ranged variable, else a half line or the line.
	Range interval.Interval
}

// Frame has an axis for each variable of a scaled polynomial.
type Frame []Axis

// rounding covers the few operations that map an end between frames.
const rounding = 1e-15

// AxisFor covers r. Where r is unbounded, unit is the variable's natural size.
func AxisFor(r interval.Interval, unit float64) Axis {
	// Keeping a centre this near to zero would hide a sign symmetry for nothing.
	const nearlyCentred = 1e-9
	switch {
	case r.Bounded():
		centre := r.Lo/2 + r.Hi/2
		if math.Abs(centre) < nearlyCentred*r.Width() {
			centre = 0
		}
		return Axis{centre, max(r.Hi-centre, centre-r.Lo) * (1 + rounding), interval.Interval{Lo: -1, Hi: 1}}
	case !math.IsInf(r.Lo, 0):
		return Axis{r.Lo, max(unit, math.Abs(r.Lo)), interval.Interval{Lo: 0, Hi: r.Hi}}
	case !math.IsInf(r.Hi, 0):
		return Axis{r.Hi, max(unit, math.Abs(r.Hi)), interval.Interval{Lo: r.Lo, Hi: 0}}
	}
	return Axis{0, unit, r}
}

// Value maps t out of the frame.
func (a Axis) Value(t float64) float64 { return a.Centre + a.Radius*t }

// Values maps a range of t out of the frame, rounding outward.
func (a Axis) Values(t interval.Interval) interval.Interval {
	return t.Mul(interval.Point(a.Radius)).Outward(rounding).Add(interval.Point(a.Centre)).Outward(rounding)
}

// Coordinate maps a value into the frame.
func (a Axis) Coordinate(value float64) float64 {
	if a.Radius == 0 {
		return 0
	}
	return (value - a.Centre) / a.Radius
}

// Box returns the ranges of the scaled coordinates.
func (f Frame) Box() interval.Box {
	box := make(interval.Box, len(f))
	for i, axis := range f {
		box[i] = axis.Range
	}
	return box
}
