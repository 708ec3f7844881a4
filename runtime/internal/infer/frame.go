package infer

import (
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/interval"
)

// Axis writes a variable as Centre + Radius·t. The coordinate t takes the variable's number.
type Axis struct {
	Variable       int
	Centre, Radius float64
}

// Frame is coordinates in which to do interval arithmetic, which is tight only
// near the origin. A variable with no axis is its own coordinate.
type Frame struct {
	theory   *Theory
	axes     []Axis
	images   map[int]poly.Poly
	shifted  map[*Shape]poly.Poly
	enclosed map[*Shape]Enclosure
}

// Frame returns the frame of the axes. It leaves out any that is not finite, has no positive radius, or repeats a variable.
func (t *Theory) Frame(axes []Axis) *Frame {
	axes = slices.DeleteFunc(slices.Clone(axes), func(a Axis) bool { return !(a.Radius > 0 && math.Abs(a.Centre)+a.Radius <= math.MaxFloat64) })
	slices.SortStableFunc(axes, func(a, b Axis) int { return a.Variable - b.Variable })
	return &Frame{theory: t, axes: slices.CompactFunc(axes, func(a, b Axis) bool { return a.Variable == b.Variable })}
}

// Axis returns v's axis.
func (f *Frame) Axis(v int) Axis {
	if i, found := slices.BinarySearchFunc(f.axes, v, func(a Axis, v int) int { return a.Variable - v }); found {
		return f.axes[i]
	}
	return Axis{v, 0, 1}
}

// Coordinates maps values of the axis's variable into the frame.
func (a Axis) Coordinates(values interval.Interval) interval.Interval {
	return values.Add(interval.Point(-a.Centre)).Over(a.Radius)
}

// Shift returns a polynomial in the frame's coordinates, exactly.
func (f *Frame) Shift(s *Shape) poly.Poly {
	if len(f.axes) == 0 {
		return s.poly
	}
	if f.images == nil {
		f.images, f.shifted = make(map[int]poly.Poly, len(f.axes)), map[*Shape]poly.Poly{}
		for _, a := range f.axes {
			f.images[a.Variable] = poly.Var(a.Variable).Scale(poly.FromFloat(a.Radius)).Add(poly.Const(poly.FromFloat(a.Centre)))
		}
	}
	shifted, known := f.shifted[s]
	if !known {
		shifted = s.poly.Substitute(f.images)
		f.shifted[s] = shifted
	}
	return shifted
}
