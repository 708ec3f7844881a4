package search

import (
	"cmp"
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/interval"
	"github.com/blv-lang/blv/runtime/internal/scaled"
	"github.com/blv-lang/blv/runtime/internal/statement"
)

// guessingOrder returns the leader's variables that need no reply, and then the others.
// Each equality gets, if it can, a last variable in which it is linear: a root comes before its radicand.
func guessingOrder(s *statement.Statement) (early, late []int) {
	for v, variable := range s.Variables {
		followsReply := func(c statement.Constraint) bool {
			variables := c.Poly.Variables()
			return c.Equality && slices.Contains(variables, v) && slices.ContainsFunc(variables, func(w int) bool { return slices.Contains(late, w) })
		}
		switch {
		case variable.Owner == statement.Local:
		case variable.Owner != statement.Leader || slices.ContainsFunc(s.Constraints, followsReply):
			late = append(late, v)
		default:
			early = append(early, v)
		}
	}
	for _, c := range s.Constraints {
		variables, order := c.Poly.Variables(), early
		if slices.ContainsFunc(variables, func(v int) bool { return slices.Contains(late, v) }) {
			order = late
		}
		linear, last := -1, -1
		for i, v := range order {
			if c.Equality && slices.Contains(variables, v) {
				if last = i; isLinearIn(c.Poly, v) {
					linear = i
				}
			}
		}
		if 0 <= linear && linear < last {
			root := order[last]
			copy(order[linear+1:], order[linear:last])
			order[linear] = root
		}
	}
	return early, late
}

// choices lists those of a step. An equality that defines its variable comes first, and a follower's variable never grows of its own accord.
func (g *tropical) choices(i int, span interval.Interval, best []float64) (choices []choice) {
	s, v := g.statement, g.steps[i].variable
	owner := s.Variables[v].Owner
	root := func(row poly.Poly) {
		if c, solves := g.rootOf(row, i); solves && !slices.ContainsFunc(choices, func(d choice) bool { return d.row.Equal(c.row) }) {
			choices = append(choices, c)
		}
	}
	for _, c := range s.Constraints {
		if c.Equality {
			root(c.Poly)
		}
	}
	if owner != statement.Leader {
		root(g.vertex(s.Followers[owner].Objective, i))
		root(g.onAxis(s.Followers[owner].Objective.Derivative(v), i))
	}
	for _, c := range s.Constraints {
		if !c.Equality && c.Owner == owner {
			root(g.onAxis(c.Poly, i))
			if owner != statement.Leader {
				root(g.vertex(c.Poly, i))
			}
		}
	}
	return append(choices, powers(span, owner == statement.Leader, best, v)...)
}

// rootOf returns the choice that solves a row for a step's variable, if that is its last, and occurs to one power only.
func (g *tropical) rootOf(row poly.Poly, i int) (c choice, solves bool) {
	v := g.steps[i].variable
	c.needs, c.power = g.placesOf(row), row.DegreeIn(func(w int) bool { return w == v })
	if c.needs>>i != 1 || c.needs == 1<<i {
		return c, false
	}
	rest := row.Filter(func(m poly.Monomial) bool { return m.Exponent(v) == 0 })
	slope, others := row.Sub(rest).Divide(poly.Var(v).Pow(c.power))
	c.row, c.slope, c.rest = slope.Mul(poly.Var(v)).Add(rest), scaled.NewPrecise(slope), scaled.NewPrecise(rest)
	return c, others.IsZero()
}

// vertex returns a row that is zero where a polynomial is stationary in a step's variable, and in its owner's later ones as far as they are easily eliminated.
func (g *tropical) vertex(p poly.Poly, i int) poly.Poly {
	const mostTerms = 64
	var variables []int
	var rows []poly.Poly
	for _, step := range g.steps[i:] {
		if row := p.Derivative(step.variable); rows == nil || (!row.IsZero() && g.statement.Variables[step.variable].Owner == g.statement.Variables[variables[0]].Owner) {
			variables, rows = append(variables, step.variable), append(rows, row)
		}
	}
	for k, v := range slices.Backward(variables) {
		isSimple := func(row poly.Poly) bool { return isLinearIn(row, v) && len(row.Terms()) <= mostTerms }
		for j, row := range rows[:k] {
			if isSimple(row) && isSimple(rows[k]) {
				rows[j] = row.Mul(rows[k].Derivative(v)).Sub(rows[k].Mul(row.Derivative(v)))
			}
		}
	}
	return g.onAxis(rows[0], i)
}

func isLinearIn(p poly.Poly, v int) bool { return p.DegreeIn(func(w int) bool { return w == v }) == 1 }

// onAxis returns a polynomial with the variables after a step at zero.
func (g *tropical) onAxis(p poly.Poly, i int) poly.Poly {
	return p.Filter(func(m poly.Monomial) bool {
		return !slices.ContainsFunc(g.steps[i+1:], func(later step) bool { return m.Exponent(later.variable) > 0 })
	})
}

// powers lists the multiples of powers of t that stay within a range.
func powers(span interval.Interval, grows bool, best []float64, v int) (choices []choice) {
	add := func(rate float64, power, richness int) {
		value := rate * math.Pow(largeTime, float64(power))
		if math.IsInf(value, 0) || (power > 0 && !math.IsInf(span.Clamp(rate*math.Inf(1)), 0)) || (power <= 0 && span.Clamp(value) != value) {
			return
		}
		c := choice{rate: poly.Simplest(rate, 1e-12*math.Abs(rate)), power: power, richness: richness}
		if !slices.ContainsFunc(choices, func(d choice) bool { return d.power == power && d.rate.Equal(c.rate) }) {
			choices = append(choices, c)
		}
	}
	for _, value := range []float64{span.Clamp(0), span.Clamp(1), span.Clamp(-1)} {
		add(value, 0, 0)
	}
	if span.Bounded() {
		add(span.Lo, 0, 1)
		add(span.Hi, 0, 1)
	}
	if best != nil && math.Abs(best[v]) < largeTime/32 {
		add(poly.Simplest(best[v], 1e-3).Float(), 0, 1)
	}
	if grows {
		for _, c := range []struct {
			rate            float64
			power, richness int
		}{{1, 1, 0}, {8, 1, 1}, {1, -1, 1}, {1, 2, 2}, {64, 1, 3}, {1, 3, 3}} {
			add(c.rate, c.power, c.richness)
			add(-c.rate, c.power, c.richness)
		}
	}
	slices.SortStableFunc(choices, func(a, b choice) int { return cmp.Compare(a.richness, b.richness) })
	return choices
}
