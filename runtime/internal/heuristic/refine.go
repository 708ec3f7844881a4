package heuristic

import (
	"context"
	"math"
	"math/big"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/local"
	"github.com/blv-lang/blv/runtime/internal/qp"
	"github.com/blv-lang/blv/runtime/internal/scaled"
	"github.com/blv-lang/blv/runtime/internal/statement"
)

// precision is that of residuals, in bits. Points have about two thirds of it.
const precision = 256

// refine moves a solution onto the rows by Newton steps on residuals of high precision.
// The leader's variables stay short if they can, as the lower check computes with them.
func (f finish) refine(ctx context.Context, t []float64) statement.Point {
	const room = 1e-12
	roomy := slices.Clone(f.problem.Constraints)
	for i, c := range roomy {
		if !c.Equality {
			roomy[i].Poly = c.Poly.Plus(-room)
		}
	}
	st := f.System.Theory.Statement()
	frozen := make([]bool, len(t))
	for axis, v := range f.Variables {
		frozen[axis] = v < len(st.Variables) && st.Variables[v].Owner == statement.Leader
	}
	if inside := slices.Clone(t); slices.Contains(frozen, true) {
		if !local.Project(ctx, roomy, inside, 1e3*room) {
			inside = t
		}
		if point, converged := f.newton(ctx, inside, frozen); converged {
			return point
		}
	}
	point, _ := f.newton(ctx, t, make([]bool, len(t)))
	return point
}

// newton returns nil if it diverges. Near a singular point it converges slowly, and may stop short.
func (f finish) newton(ctx context.Context, t []float64, frozen []bool) (point statement.Point, converged bool) {
	const mostSteps, done, longest, notable = 50, 1e-42, 0.1, 1e-9
	start, t := t, slices.Clone(t)
	point = f.rounded(t)
	long := make([]*big.Float, len(point))
	for _, v := range f.Variables {
		long[v] = new(big.Float).SetPrec(precision).SetRat(point[v].Big())
	}
	identity, _ := qp.Cholesky(nil, len(t), 1)
	moved, last := make([]bool, len(t)), math.Inf(1)
	for step := 0; step < mostSteps && ctx.Err() == nil; step++ {
		rows, worst := f.residuals(long, t, frozen)
		if converged = worst < done; converged || !(worst < last && worst < longest) {
			break
		}
		move := qp.Definite(identity, make([]float64, len(t)), rows, 1e-14)
		if move.Status != qp.Solved || !(worst*floats.Norm(move.X, math.Inf(1)) < longest) {
			break
		}
		for axis, v := range f.Variables {
			if change := move.X[axis] * worst; change != 0 && !frozen[axis] {
				t[axis], moved[axis] = t[axis]+change, true
				long[v].Add(long[v], big.NewFloat(change*f.Axes[axis].Radius))
			}
		}
		last = worst
	}
	if floats.Distance(t, start, math.Inf(1)) > notable {
		if snapped := f.snap(f.Values(t), false); snapped != nil {
			return snapped, true
		}
	}
	for axis, v := range f.Variables {
		if moved[axis] {
			point[v] = onGrid(long[v], f.Axes[axis].Radius)
		}
	}
	return f.System.Complete(point), converged
}

// onGrid rounds a value to 150 bits of a radius.
func onGrid(value *big.Float, radius float64) poly.Rat {
	const bits = 150
	_, exponent := math.Frexp(radius)
	kept := value.MantExp(nil) - exponent + bits
	if kept < 1 {
		return poly.Rat{}
	}
	r, _ := new(big.Float).SetPrec(uint(kept)).Set(value).Rat(nil)
	return poly.FromBig(r)
}

// rounded returns a short point near the coordinates: a simple fraction where one is very near, and else on a binary grid.
func (f finish) rounded(t []float64) statement.Point {
	const near, shortBits, grid = 1e-11, 16, 0x1p46
	point := make(statement.Point, len(f.System.Box))
	for axis, v := range f.Variables {
		frame := f.Axes[axis]
		if point[v] = poly.Simplest(frame.Value(t[axis]), near*frame.Radius); point[v].BitLen() > shortBits && !point[v].IsInt() {
			point[v] = poly.FromFloat(frame.Centre).Add(poly.FromFloat(math.Round(t[axis]*grid) / grid).Mul(poly.FromFloat(frame.Radius)))
		}
	}
	return point
}

// residuals linearises the rows that are near, on a step in units of the worst distance from one.
func (f finish) residuals(point []*big.Float, t []float64, frozen []bool) (rows []qp.Row, worst float64) {
	// Dependent rows must not contradict each other through the rounding of their normals.
	const near, allowance = 1e-5, 1e-11
	for i, c := range f.Constraints {
		if c.Use == scaled.Implied || (!c.Equality && c.Poly.At(t) > near) {
			continue
		}
		row := qp.Linearised(c, t)
		for axis := range frozen {
			if frozen[axis] {
				row.Normal[axis] = 0
			}
		}
		length := max(floats.Norm(row.Normal, 2), 1e-30)
		floats.Scale(1/length, row.Normal)
		row.Constant = evaluate(f.Rows[i].Poly(), point) / f.Norms[i] / length
		rows, worst = append(rows, qp.Row{Normal: row.Normal, Constant: row.Constant}), max(worst, -row.Constant)
		if c.Equality {
			rows = append(rows, qp.Row{Normal: floats.ScaleTo(make([]float64, len(t)), -1, row.Normal), Constant: -row.Constant})
			worst = max(worst, row.Constant)
		}
	}
	for i := range rows {
		rows[i].Constant = min(rows[i].Constant/worst, 1e15) + allowance
	}
	return rows, worst
}

func evaluate(p poly.Poly, point []*big.Float) float64 {
	sum, term, divisor := new(big.Float).SetPrec(precision), new(big.Float).SetPrec(precision), new(big.Float)
	for _, t := range p.Terms() {
		if num, den, fits := t.Coefficient.Fraction(); !fits {
			term.SetRat(t.Coefficient.Big())
		} else if term.SetInt64(num); den != 1 {
			term.Quo(term, divisor.SetInt64(den))
		}
		for v, e := range t.Monomial.Factors() {
			for range e {
				term.Mul(term, point[v])
			}
		}
		sum.Add(sum, term)
	}
	value, _ := sum.Float64()
	return value
}
