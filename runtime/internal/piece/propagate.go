package piece

import (
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/infer"
	"github.com/blv-lang/blv/runtime/internal/interval"
)

// propagate tightens the box row by row, and reports whether it did.
func (s *System) propagate() (shrunk bool) {
	const mostRounds = 8
	rows := s.visible
	if s.cutoff.Fact != nil {
		rows = append(slices.Clip(rows), s.cutoff)
	}
	var moved []bool // nil for all
	for range mostRounds {
		before, frame := slices.Clone(s.Box), s.ownFrame()
		for _, row := range rows {
			switch {
			case s.Absurd != nil || s.changed:
				return true
			case row.Fleeting, moved != nil && row.Poly().DegreeIn(func(v int) bool { return moved[v] }) == 0:
			case row.Poly().Degree() > 1:
				s.narrow(row, frame)
			default:
				s.narrowLinear(row.Fact, 1)
				if row.Relation() == infer.Zero {
					s.narrowLinear(row.Fact, -1)
				}
			}
		}
		moved = make([]bool, len(before))
		for v := range before {
			moved[v] = before[v] != s.Box[v]
		}
		if !slices.Contains(moved, true) {
			break
		}
		shrunk = true
	}
	return shrunk
}

// IsWorthProving reports whether moving v's lower end, or its upper end, to a value gains enough.
func (s *System) IsWorthProving(v int, lower bool, value float64) bool {
	const share = 0.05
	r := s.Box.Interval(v)
	if !lower {
		r, value = r.Neg(), -value
	}
	switch {
	case !(value > r.Lo) || math.IsInf(value, 0):
		return false
	case math.IsInf(r.Lo, 0) || value >= r.Hi:
		return true
	case s.Theory.IsInteger(v):
		return value-r.Lo > 1e-9
	case math.IsInf(r.Hi, 0):
		return value-r.Lo > max(share*s.Units[v], math.Abs(r.Lo)/2) || (r.Lo <= 0 && value >= 0)
	}
	return (value-r.Lo > share*r.Width() || (r.Lo < 0 && value >= 0)) && r.Width() > max(narrowest*s.Units[v], 1e-14*r.Magnitude())
}

// narrowLinear bounds each variable of sign·f ≥ 0 by the ranges of the others.
func (s *System) narrowLinear(f *infer.Fact, sign int64) {
	if v, _ := f.Bound(); v != exact.None {
		if s.Box[v].Lo != f && s.Box[v].Hi != f {
			s.tighten(f)
		}
		return
	}
	terms := f.Poly().Terms()
	highs := make([]float64, len(terms))
	for i, t := range terms {
		if highs[i] = float64(sign) * t.Coefficient.Float(); t.Monomial.Degree() > 0 {
			highs[i] = s.Box.Interval(exact.First(t.Monomial)).Scale(highs[i]).Hi
		}
	}
	for i, others := range sumsWithout(highs) {
		v, rate := exact.First(terms[i].Monomial), terms[i].Coefficient.Mul(poly.Int(sign))
		if v == exact.None {
			continue
		}
		// Erring inward tries the exact step wherever a variable may be fixed.
		end := -others / rate.Float()
		if lower, direction := rate.Sign() > 0, float64(rate.Sign()); s.IsWorthProving(v, lower, end+direction*1e-15*math.Abs(end)) {
			s.tighten(s.Theory.Combine(poly.Var(v).Scale(poly.Int(int64(rate.Sign()))), s.Box, infer.Scaled(poly.Int(sign).Quo(rate.Abs()), f)))
		}
	}
}

// sumsWithout returns, for each number, the sum of the others.
func sumsWithout(numbers []float64) []float64 {
	sums, after := make([]float64, len(numbers)), 0.0
	for i := 1; i < len(numbers); i++ {
		sums[i] = sums[i-1] + numbers[i-1]
	}
	for i, n := range slices.Backward(numbers) {
		sums[i], after = sums[i]+after, after+n
	}
	return sums
}

// Outward moves the ends of a range that was found in floating point to short numbers a little outside it.
func Outward(r interval.Interval, radius float64) interval.Interval {
	const ofWidth, ofRadius, ofEnd = 1.0 / 512, 1e-13, 0x1p-50
	move := func(end float64) float64 {
		margin := max(ofWidth*min(r.Width(), max(math.Abs(end), ofWidth*radius)), ofRadius*radius, ofEnd*math.Abs(end))
		if math.IsInf(end, 0) || !(margin > 0) {
			return end
		}
		grid := gridFor(margin, 0)
		return (math.Floor(end/grid) - 1) * grid
	}
	return interval.Interval{Lo: move(r.Lo), Hi: -move(-r.Hi)}
}
