package sdp_test

import (
	"maps"
	"math/rand/v2"
	"slices"

	"github.com/blv-lang/blv/runtime/sdp"
)

// monomial holds a base-16 digit for each variable's power, so that adding
// multiplies.
type monomial uint64

const one monomial = 0

func x(i int) monomial { return 1 << (4 * i) }

func (m monomial) power(i int) int { return int(m >> (4 * i) & 15) }

func (m monomial) degree() (d int) {
	for ; m > 0; m >>= 4 {
		d += m.power(0)
	}
	return d
}

type polynomial map[monomial]float64

func (p polynomial) monomials() []monomial { return slices.Sorted(maps.Keys(p)) }

func (p polynomial) degree() (d int) {
	for m := range p {
		d = max(d, m.degree())
	}
	return d
}

func (p polynomial) times(q polynomial) polynomial {
	product := polynomial{}
	for _, a := range p.monomials() {
		for _, b := range q.monomials() {
			product[a+b] += p[a] * q[b]
		}
	}
	return product
}

func (p polynomial) at(point []float64) (sum float64) {
	for _, m := range p.monomials() {
		term := p[m]
		for i, v := range point {
			for range m.power(i) {
				term *= v
			}
		}
		sum += term
	}
	return sum
}

// basis lists the monomials up to a degree, lowest first.
func basis(variables, degree int) []monomial {
	all := []monomial{one}
	for i := range variables {
		for _, m := range all {
			for power := 1; m.degree()+power <= degree; power++ {
				all = append(all, m+monomial(power)*x(i))
			}
		}
	}
	slices.SortStableFunc(all, func(a, b monomial) int { return a.degree() - b.degree() })
	return all
}

// polynomialProgram is: minimise objective, which has no constant term, where
// some polynomials are nonnegative and others zero.
type polynomialProgram struct {
	variables         int
	objective         polynomial
	nonnegative, zero []polynomial
}

// boxed adds |x_i| ≤ 1 for every variable.
func (p polynomialProgram) boxed() polynomialProgram {
	for i := range p.variables {
		p.nonnegative = append(slices.Clip(p.nonnegative), polynomial{one: 1, 2 * x(i): -1})
	}
	return p
}

// relax returns the moment relaxation of the given order.
func (p polynomialProgram) relax(order int, radius float64) *sdp.Problem {
	moments := basis(p.variables, 2*order)
	matrix := make(map[monomial]int, len(moments))
	for i, m := range moments {
		matrix[m] = i
	}
	relaxation := &sdp.Problem{Radius: slices.Repeat([]float64{radius}, len(moments)-1)}
	for _, m := range moments[1:] {
		relaxation.Cost = append(relaxation.Cost, p.objective[m])
	}
	for _, g := range append([]polynomial{{one: 1}}, p.nonnegative...) {
		relaxation.Blocks = append(relaxation.Blocks, localize(g, basis(p.variables, order-(g.degree()+1)/2), matrix))
	}
	for _, h := range p.zero {
		for _, shift := range basis(p.variables, 2*order-h.degree()) {
			var row sdp.Equality
			for _, m := range h.monomials() {
				if m+shift == one {
					row.Target = -h[m]
				} else {
					row.Index, row.Value = append(row.Index, matrix[m+shift]-1), append(row.Value, h[m])
				}
			}
			relaxation.Equalities = append(relaxation.Equalities, row)
		}
	}
	return relaxation
}

func localize(g polynomial, rows []monomial, matrix map[monomial]int) sdp.Block {
	block := sdp.Block{Size: len(rows)}
	for _, m := range g.monomials() {
		for i, a := range rows {
			for j, b := range rows[:i+1] {
				entry := sdp.Entry{Matrix: matrix[m+a+b], Row: i, Col: j, Value: g[m]}
				if entry.Matrix == 0 {
					entry.Value = -entry.Value
				}
				block.Entries = append(block.Entries, entry)
			}
		}
	}
	return block
}

// randomPolynomial has the given number of terms, at most, and no constant.
func randomPolynomial(random *rand.Rand, variables, degree, terms int) polynomial {
	p, all := polynomial{}, basis(variables, degree)[1:]
	for range terms {
		p[all[random.IntN(len(all))]] = 2*random.Float64() - 1
	}
	return p
}

// complementarityProgram is a random program in the unit box with pairs of
// complementary constraints, so that its relaxations have no interior, and a
// point that satisfies it.
func complementarityProgram(random *rand.Rand, variables, pairs, quadrics int) (polynomialProgram, []float64) {
	point := make([]float64, variables)
	for i := range point {
		point[i] = 2*random.Float64() - 1
	}
	through := func(degree int, value float64) polynomial {
		p := randomPolynomial(random, variables, degree, 2+degree)
		p[one] = value - p.at(point)
		return p
	}
	p := polynomialProgram{variables: variables, objective: randomPolynomial(random, variables, 2, 3*variables)}
	for range pairs {
		active, slack := through(1, 0), through(1, random.Float64())
		p.nonnegative, p.zero = append(p.nonnegative, active, slack), append(p.zero, active.times(slack))
	}
	for range quadrics {
		p.zero = append(p.zero, through(2, 0))
	}
	return p.boxed(), point
}
