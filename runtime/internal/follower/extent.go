package follower

import (
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/statement"
)

// extent is a size that grows like 2^bits·t^power.
type extent struct{ power, bits float64 }

func (a extent) less(b extent) bool {
	return a.power < b.power || (a.power == b.power && a.bits < b.bits)
}

// scale returns a polynomial that is about that large, and at least 1.
func (a extent) scale() poly.Poly {
	if math.IsInf(a.power, 0) || a.power < 0 {
		a = extent{}
	}
	return powerOfTime(int(math.Ceil(a.power))).Scale(poly.Int(2).Pow(max(int(a.bits), 0)))
}

// reaches estimates how far each variable of a block can move from the path, on its own, under the constraints.
func (e *escape) reaches(block []int, constraints []statement.Constraint) []extent {
	reaches := make([]extent, len(block))
	for i, v := range block {
		for _, direction := range []int64{1, -1} {
			nearest := e.reach(v, direction, constraints)
			if reaches[i].less(nearest) {
				reaches[i] = nearest
			}
		}
	}
	return reaches
}

// reach estimates how far a variable can move from the path in one direction before an inequality fails.
func (e *escape) reach(v int, direction int64, constraints []statement.Constraint) extent {
	step := map[int]poly.Poly{v: e.Statement.OnCurve(e.Curve[v]).Add(poly.Var(v).Scale(poly.Int(direction)))}
	nearest := extent{power: math.Inf(1)}
	for _, c := range constraints {
		if c.Equality || !slices.Contains(c.Poly.Variables(), v) {
			continue
		}
		if stop := firstRoot(e.Statement.Along(e.Path, []int{v}, c.Poly.Substitute(step), nil).Objective); stop.less(nearest) {
			nearest = stop
		}
	}
	return nearest
}

// gainsByMoving reports whether a short move of one variable lowers an objective far along the path. That spares a search for a proof that none does.
func (e *escape) gainsByMoving(v int, objective poly.Poly, constraints []statement.Constraint) bool {
	if e.Statement.Variables[v].Integer || slices.ContainsFunc(constraints, func(c statement.Constraint) bool { return c.Equality && slices.Contains(c.Poly.Variables(), v) }) {
		return false
	}
	rise := []statement.Constraint{{Poly: e.excess(objective)}}
	return slices.ContainsFunc([]int64{1, -1}, func(direction int64) bool {
		return math.IsInf(e.reach(v, direction, rise).power, -1) && !math.IsInf(e.reach(v, direction, constraints).power, -1)
	})
}

// firstRoot returns the size of variable 0 from which on a negative term prevails, as variable 1 grows. It reads the Newton polygon.
func firstRoot(p poly.Poly) extent {
	var leading []poly.Term // by rising power of variable 0
	for k := range p.Degree() + 1 {
		if part := p.Filter(func(m poly.Monomial) bool { return m.Exponent(0) == k }); !part.IsZero() {
			leading = append(leading, part.Terms()[0])
		}
	}
	first := extent{power: math.Inf(1)}
	for k, negative := range leading {
		if negative.Coefficient.Sign() > 0 {
			continue
		}
		overtakes := extent{power: math.Inf(-1)}
		for _, lower := range leading[:k] {
			gap := float64(negative.Monomial.Exponent(0) - lower.Monomial.Exponent(0))
			bits := min(max(math.Log2(lower.Coefficient.Quo(negative.Coefficient).Abs().Float()), -1024), 1024)
			if at := (extent{float64(lower.Monomial.Exponent(1)-negative.Monomial.Exponent(1)) / gap, bits / gap}); overtakes.less(at) {
				overtakes = at
			}
		}
		if overtakes.less(first) {
			first = overtakes
		}
	}
	return first
}
