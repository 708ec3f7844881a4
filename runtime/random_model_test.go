package runtime_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
)

// A point of a random model is (x1, x2, y1, y2), each in [-1, 1]; unused variables stay 0.
type point [4]float64

type term struct {
	coefficient float64
	powers      [4]int
}

type polynomial []term

func (p polynomial) at(w point) float64 {
	sum := 0.0
	for _, t := range p {
		value := t.coefficient
		for v, e := range t.powers {
			for range e {
				value *= w[v]
			}
		}
		sum += value
	}
	return sum
}

func (p polynomial) text(names [4]string) string {
	terms := []string{"0"}
	for _, t := range p {
		text := fmt.Sprintf("(%v)", t.coefficient)
		for v, e := range t.powers {
			if e > 0 {
				text += fmt.Sprintf("*%s^%d", names[v], e)
			}
		}
		terms = append(terms, text)
	}
	return strings.Join(terms, " + ")
}

// randomModel has short coefficients, so that ties and degenerate points are common.
type randomModel struct {
	leaders, followers int
	upperCost, cost    polynomial
	upper, lower       []polynomial // each ≥ 0
}

func newRandomModel(r *rand.Rand) randomModel {
	m := randomModel{leaders: 1 + r.IntN(4)/3, followers: 1 + r.IntN(3)/2}
	degree := 6 - 2*m.followers + r.IntN(2)*(m.followers-1)
	m.upperCost, m.cost = m.polynomial(r, 4, 2, false), m.polynomial(r, 3+r.IntN(3), degree, true)
	constraint := func(degree int) polynomial {
		return append(m.polynomial(r, 1+r.IntN(3), degree, false), term{coefficient: float64(r.IntN(5)) / 2})
	}
	for range r.IntN(3) {
		m.lower = append(m.lower, constraint(1+r.IntN(4-m.followers)))
	}
	if r.IntN(4) == 0 {
		m.upper = append(m.upper, constraint(2))
	}
	return m
}

func (m randomModel) variables() []int {
	return slices.Concat([]int{0, 1}[:m.leaders], []int{2, 3}[:m.followers])
}

func (m randomModel) polynomial(r *rand.Rand, terms, degree int, needsFollower bool) polynomial {
	p, variables := make(polynomial, terms), m.variables()
	for i := range p {
		p[i].coefficient = float64((1+r.IntN(3))*(2*r.IntN(2)-1)) / float64(1+r.IntN(2))
		for k := range 1 + r.IntN(degree) {
			if (needsFollower && k == 0) || r.IntN(3) == 0 {
				p[i].powers[2+r.IntN(m.followers)]++
			} else {
				p[i].powers[variables[r.IntN(len(variables))]]++
			}
		}
	}
	return p
}

// disguise restates a model: each variable is scale·new + shift, and rows are rescaled and reordered.
type disguise struct {
	scale, shift point
	random       *rand.Rand // nil for no disguise
}

func newDisguise(r *rand.Rand) disguise {
	d := disguise{random: r}
	for v := range d.scale {
		d.scale[v], d.shift[v] = math.Pow10(r.IntN(7)-3)*float64(2*r.IntN(2)-1), float64(r.IntN(11)-5)
	}
	return d
}

func (d disguise) factor() float64 {
	if d.random == nil {
		return 1
	}
	return math.Pow10(4 * (d.random.IntN(3) - 1))
}

var randomNames = [4]string{"a", "b", "y", "z"}

func (m randomModel) source(d disguise) string {
	var names [4]string
	for v, name := range randomNames {
		names[v] = fmt.Sprintf("(%v*%s + (%v))", d.scale[v], name, d.shift[v])
	}
	block := func(name string, variables []int, factor float64, cost polynomial, constraints []polynomial) string {
		var declarations, rows []string
		for _, v := range variables {
			declarations = append(declarations, "var "+randomNames[v])
			rows = append(rows, names[v]+" >= -1", names[v]+" <= 1")
		}
		for _, g := range constraints {
			rows = append(rows, fmt.Sprintf("%v*(%s) >= 0", d.factor(), g.text(names)))
		}
		if d.random != nil {
			d.random.Shuffle(len(rows), func(i, j int) { rows[i], rows[j] = rows[j], rows[i] })
		}
		objective := fmt.Sprintf("minimize %v*(%s)", factor, cost.text(names))
		return name + " {\n" + strings.Join(slices.Concat(declarations, []string{objective}, rows), "\n") + "\n}\n"
	}
	variables := m.variables()
	return block("upper", variables[:m.leaders], 1, m.upperCost, m.upper) + block("lower", variables[m.leaders:], d.factor(), m.cost, m.lower)
}
