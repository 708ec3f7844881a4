package pop

import (
	"context"
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/interval"
	"github.com/blv-lang/blv/runtime/internal/qp"
	"github.com/blv-lang/blv/runtime/internal/scaled"
)

// Survey finds the ranges and units of the problem's variables within a box. It fails as View does.
func (p Problem) Survey(ctx context.Context, box interval.Box) (Domain, error) {
	w, err := p.View(Domain{box, scaled.Units(p.polynomials(), box)})
	if err != nil {
		return Domain{}, err
	}
	if narrow := w.linearRanges(ctx); !slices.ContainsFunc(narrow, interval.Interval.Empty) {
		if tight := w.within(narrow).tightened(math.Inf(1)); tight != nil {
			w = tight
		}
	}
	box = slices.Clone(w.ranges)
	for i, v := range w.Reduced.eliminated {
		if met := box[v].Meet(w.images[i].Range(w.Box)); !met.Empty() {
			box[v] = met
		}
	}
	return Domain{box, scaled.Units(p.polynomials(), box)}, nil
}

// linearRanges bounds each coordinate over the linear constraints.
func (w *View) linearRanges(ctx context.Context) interval.Box {
	const mostVariables = 60 // beyond which 2n dense programs cost more than they save
	ranges := slices.Clone(w.Box)
	couples := func(c scaled.Constraint) bool { return c.Poly.Degree() == 1 && len(c.Poly.Variables()) > 1 }
	if len(ranges) > mostVariables || !slices.ContainsFunc(w.Constraints, couples) {
		return ranges
	}
	rows, _ := qp.Polyhedron(&w.Problem)
	for axis := 0; axis < len(ranges) && ctx.Err() == nil; axis++ {
		least := func(sign float64) float64 {
			program, _ := qp.Quadratic(scaled.Affine(axis, sign, 0), w.Box)
			program.Rows = rows
			return program.Bound(program.Solve())
		}
		ranges[axis] = ranges[axis].Meet(interval.Interval{Lo: least(1), Hi: -least(-1)})
	}
	return ranges
}

// Size returns how much p changes with the variables that among accepts, over a unit of each.
func (d Domain) Size(p poly.Poly, among func(v int) bool) float64 {
	variables := p.Variables()
	frame := make(scaled.Frame, len(variables))
	for axis, v := range variables {
		frame[axis] = scaled.AxisFor(d.Box[v], d.Units[v])
		frame[axis].Radius = max(frame[axis].Radius, d.Units[v])
	}
	shifter, err := scaled.NewShifter(exact.Rename(p, func(v int) int {
		axis, _ := slices.BinarySearch(variables, v)
		return axis
	}), nil)
	if err != nil {
		return 1
	}
	size := 0.0
	for _, t := range shifter.In(frame) {
		if exact.Mentions(t.Monomial, func(axis int) bool { return among(variables[axis]) }) {
			size += math.Abs(t.Coefficient)
		}
	}
	return size
}

// polynomials returns the rows and the objective, less its constant.
func (p Problem) polynomials() []poly.Poly {
	all := []poly.Poly{p.Objective.Sub(poly.Const(p.Objective.Constant()))}
	for _, row := range p.Rows {
		if row.Use == scaled.Required {
			all = append(all, row.Poly)
		}
	}
	return all
}
