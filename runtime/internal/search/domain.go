package search

import (
	"context"
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/interval"
	"github.com/blv-lang/blv/runtime/internal/qp"
	"github.com/blv-lang/blv/runtime/internal/scaled"
	"github.com/blv-lang/blv/runtime/internal/system"
)

// Domain is what a system says of its own scale: ranges, units and the size of its objective.
type Domain struct {
	Box     interval.Box
	Reducer *system.Reducer
	// Variation is how much the objective changes over the box, or over a unit where that has no end.
	Variation float64

	system    system.System
	objective scaled.Poly
	frame     scaled.Frame // of the box, at least a unit wide
}

// Survey finds the ranges of a system's variables. It fails with system.ErrEmpty or scaled.ErrTooLarge.
func Survey(ctx context.Context, s system.System, box interval.Box) (*Domain, error) {
	d := &Domain{Box: slices.Clone(box), system: s, objective: scaled.Round(s.Objective)}
	d.Reducer = &system.Reducer{Units: system.Units(s, box)}
	reduced, err := d.Reducer.Reduce(s, d.Box)
	if err != nil {
		return nil, err
	}
	if _, possible := tighten(ctx, reduced, d.Box, math.Inf(1), true); !possible {
		return nil, system.ErrEmpty
	}
	d.Reducer.Units = system.Units(s, d.Box)
	for v, r := range d.Box {
		axis := scaled.AxisFor(r, d.Reducer.Units[v])
		axis.Radius = max(axis.Radius, d.Reducer.Units[v])
		d.frame = append(d.frame, axis)
	}
	d.Variation = d.Size(s.Objective, s.Variables)
	return d, nil
}

// Size returns how much p changes with the given variables, over a unit of each.
func (d *Domain) Size(p poly.Poly, variables []int) float64 {
	shifter, err := scaled.NewShifter(p, nil)
	if err != nil {
		return 1
	}
	size := 0.0
	for _, t := range shifter.In(d.frame) {
		for v := range t.Monomial.Factors() {
			if slices.Contains(variables, v) {
				size += math.Abs(t.Coefficient)
				break
			}
		}
	}
	return size
}

// Scale is what a gap at this value of the objective is relative to. The
// variation makes it independent of units; the usual max(1, |value|) keeps a
// generous box from loosening it.
func (d *Domain) Scale(value float64) float64 { return min(d.Variation, max(1, math.Abs(value))) }

// Incumbent prices a feasible point.
func (d *Domain) Incumbent(point system.Point, settings Settings) *Incumbent {
	// Rounding a point moves the objective by its slope times the point's size, however large its terms are.
	const rounding = 1e-12
	floats, slope := point.Floats(), make([]float64, len(point))
	d.objective.AddGradient(slope, floats, 1)
	value, noise := point.Value(d.system.Objective).Float(), rounding*rounding*d.objective.SizeAt(floats)
	for v, entry := range slope {
		noise += rounding * math.Abs(entry*floats[v])
	}
	noise += rounding * math.Abs(value)
	return &Incumbent{Point: point, Value: value, Tolerance: max(settings.Gap*d.Scale(value), noise)}
}

// Admits reports whether the point meets the surveyed constraints, up to rounding in their terms.
func (d *Domain) Admits(point system.Point) bool {
	const ofTerms, ofVariation = 1e-10, 1e-14
	floats := point.Floats()
	for _, row := range d.system.Rows {
		p := scaled.Round(row.Poly)
		excess := scaled.Constraint{Poly: p, Equality: row.Relation == system.Zero}.Violation(floats) - ofTerms*p.SizeAt(floats)
		if !(excess <= 0) && !(excess <= ofVariation*d.Size(row.Poly, d.system.Variables)) {
			return false
		}
		if !d.isBeside(row, point) {
			return false
		}
	}
	return true
}

// isBeside reports whether a Newton step onto the row would be short. At a double root, a violation of 1e-14 is a distance of 1e-7.
func (d *Domain) isBeside(row system.Row, point system.Point) bool {
	const short, ofValue, negligible = 1e-10, 1e-3, 1e-24
	value := point.Value(row.Poly)
	if row.HoldsFor(value.Sign()) {
		return true
	}
	allowed := negligible * d.Size(row.Poly, d.system.Variables)
	for _, v := range row.Poly.Variables() {
		allowed += short * math.Abs(point.Value(row.Poly.Derivative(v)).Float()) * max(d.Reducer.Units[v], ofValue*math.Abs(point[v].Float()))
	}
	return math.Abs(value.Float()) <= allowed
}

// horizon returns the size beyond which a variable with no range is not searched:
// seven orders of magnitude past any root that the problem's coefficients suggest.
func (d *Domain) horizon(v int) float64 {
	const beyond = 1e7
	size := max(d.Reducer.Units[v], d.objective.RootSize(v, d.Reducer.Units))
	for _, row := range d.system.Rows {
		size = max(size, scaled.Round(row.Poly).RootSize(v, d.Reducer.Units))
	}
	return beyond * size
}

// isInside reports whether a point is within the horizon by a factor.
func (d *Domain) isInside(best *Incumbent, factor float64) bool {
	return !slices.ContainsFunc(d.system.Variables, func(v int) bool {
		size := math.Abs(best.Point[v].Float()) * factor
		return !d.Box[v].Bounded() && size > d.Reducer.Units[v] && size > d.horizon(v)
	})
}

// isBeyond reports whether the whole box lies beyond the horizon.
func (d *Domain) isBeyond(box interval.Box) bool {
	return slices.ContainsFunc(d.system.Variables, func(v int) bool { return !d.Box[v].Bounded() && math.Abs(box[v].Clamp(0)) > d.horizon(v) })
}

// tighten shrinks the box by propagation and by linear programs. Unless it is
// thorough, it spends those only on variables that have no range.
func tighten(ctx context.Context, reduced *system.Reduced, box interval.Box, cutoff float64, thorough bool) (*system.View, bool) {
	view, possible := reduced.Tighten(box, cutoff)
	if !possible || !view.Finite() || (!thorough && !slices.ContainsFunc(view.Box, isUnranged)) {
		return view, possible
	}
	ranges := linearRanges(ctx, view, thorough)
	if slices.ContainsFunc(ranges, interval.Interval.Empty) {
		return nil, false
	}
	if view.Restrict(box, ranges) {
		return reduced.Tighten(box, cutoff)
	}
	return view, true
}

func isUnranged(r interval.Interval) bool { return !r.Bounded() }

func linearRanges(ctx context.Context, view *system.View, thorough bool) interval.Box {
	const mostVariables = 60 // beyond which 2n dense programs cost more than they save
	ranges := slices.Clone(view.Box)
	couples := func(c scaled.Constraint) bool { return c.Poly.Degree() == 1 && len(c.Poly.Variables()) > 1 }
	if len(ranges) > mostVariables || !slices.ContainsFunc(view.Constraints, couples) {
		return ranges
	}
	rows, _ := qp.Polyhedron(&view.Problem)
	for axis, r := range view.Box {
		if (r.Bounded() && !thorough) || ctx.Err() != nil {
			continue
		}
		least := func(sign float64) float64 {
			program, _ := qp.Quadratic(scaled.Affine(axis, sign, 0), view.Box)
			program.Rows = rows
			return program.Bound(program.Solve())
		}
		ranges[axis] = r.Meet(interval.Interval{Lo: least(1), Hi: -least(-1)})
	}
	return ranges
}
