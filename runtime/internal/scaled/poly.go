// Package scaled is floating-point polynomials in variables mapped to [-1, 1].
//
// Every numerical step of the runtime works in such a frame, on polynomials
// normalised there, so no tolerance depends on the author's units. The shift
// into a frame starts from the exact coefficients each time; a small box
// therefore has full relative precision, wherever it lies.
package scaled

import (
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/interval"
)

// Term is a coefficient times a monomial.
type Term struct {
	Coefficient float64
	Monomial    poly.Monomial
}

// Poly is a sum of terms.
type Poly []Term

// Round returns p with its coefficients rounded, in the same variables.
func Round(p poly.Poly) Poly {
	rounded := make(Poly, len(p.Terms()))
	for i, t := range p.Terms() {
		rounded[i] = Term{t.Coefficient.Float(), t.Monomial}
	}
	return rounded
}

// Affine returns slope·t[v] + constant.
func Affine(v int, slope, constant float64) Poly {
	if constant == 0 {
		return Poly{{slope, poly.Power(v, 1)}}
	}
	return Poly{{slope, poly.Power(v, 1)}, {Coefficient: constant}}
}

// Degree returns the total degree.
func (p Poly) Degree() int {
	degree := 0
	for _, t := range p {
		degree = max(degree, t.Monomial.Degree())
	}
	return degree
}

// Variables returns the variables that occur in p, by rising number.
func (p Poly) Variables() []int {
	var variables []int
	for _, t := range p {
		for v := range t.Monomial.Factors() {
			variables = append(variables, v)
		}
	}
	slices.Sort(variables)
	return slices.Compact(variables)
}

// Norm returns the largest coefficient's size.
func (p Poly) Norm() float64 {
	norm := 0.0
	for _, t := range p {
		norm = max(norm, math.Abs(t.Coefficient))
	}
	return norm
}

// Variation bounds how far p strays from its constant term on the unit box.
func (p Poly) Variation() float64 {
	sum := 0.0
	for _, t := range p {
		if t.Monomial.Degree() > 0 {
			sum += math.Abs(t.Coefficient)
		}
	}
	return sum
}

// Times returns c·p.
func (p Poly) Times(c float64) Poly {
	product := slices.Clone(p)
	for i := range product {
		product[i].Coefficient *= c
	}
	return product
}

// Mul returns p·q, with like terms left uncollected.
func (p Poly) Mul(q Poly) Poly {
	product := make(Poly, 0, len(p)*len(q))
	for _, a := range p {
		for _, b := range q {
			product = append(product, Term{a.Coefficient * b.Coefficient, a.Monomial.Mul(b.Monomial)})
		}
	}
	return product
}

// Plus returns p + c.
func (p Poly) Plus(c float64) Poly {
	constant, rest := p.SplitConstant()
	return append(rest, Term{Coefficient: constant + c})
}

// SplitConstant returns the constant term, and a new polynomial of the others.
func (p Poly) SplitConstant() (constant float64, rest Poly) {
	rest = make(Poly, 0, len(p)+1)
	for _, t := range p {
		if t.Monomial.Degree() == 0 {
			constant += t.Coefficient
		} else {
			rest = append(rest, t)
		}
	}
	return constant, rest
}

// Normalised returns p over its norm, and that norm; for zero, p and 1.
func (p Poly) Normalised() (Poly, float64) {
	norm := p.Norm()
	if norm == 0 {
		return p, 1
	}
	return p.Times(1 / norm), norm
}

// At returns the term's value.
func (t Term) At(point []float64) float64 {
	value := t.Coefficient
	for v, e := range t.Monomial.Factors() {
		value *= interval.Pow(point[v], e)
	}
	return value
}

// At returns p's value.
func (p Poly) At(point []float64) float64 {
	sum := 0.0
	for _, t := range p {
		sum += t.At(point)
	}
	return sum
}

// SizeAt returns the sum of the terms' sizes, to which At's rounding error is proportional.
func (p Poly) SizeAt(point []float64) float64 {
	sum := 0.0
	for _, t := range p {
		sum += math.Abs(t.At(point))
	}
	return sum
}

// AddGradient adds weight·∇p to gradient.
func (p Poly) AddGradient(gradient, point []float64, weight float64) {
	for _, t := range p {
		for v := range t.Monomial.Factors() {
			gradient[v] += weight * t.derivativeAt(point, v, -1)
		}
	}
}

// AddHessian adds weight·∇²p to a square matrix stored by rows.
func (p Poly) AddHessian(hessian, point []float64, weight float64) {
	for _, t := range p {
		if t.Monomial.Degree() < 2 {
			continue
		}
		for v := range t.Monomial.Factors() {
			for w := range t.Monomial.Factors() {
				hessian[v*len(point)+w] += weight * t.derivativeAt(point, v, w)
			}
		}
	}
}

// derivativeAt differentiates by first and, unless it is -1, by second.
func (t Term) derivativeAt(point []float64, first, second int) float64 {
	value := t.Coefficient
	for v, e := range t.Monomial.Factors() {
		if v == first {
			value, e = value*float64(e), e-1
		}
		if v == second {
			value, e = value*float64(e), e-1
		}
		value *= interval.Pow(point[v], e)
	}
	return value
}

// RootSize estimates the largest root of p in v, with the other variables at the given sizes.
func (p Poly) RootSize(v int, sizes []float64) float64 {
	var byPower []float64
	for _, t := range p {
		size := math.Abs(t.Coefficient)
		for w, e := range t.Monomial.Factors() {
			if w != v {
				size *= interval.Pow(sizes[w], e)
			}
		}
		e := t.Monomial.Exponent(v)
		byPower = append(byPower, make([]float64, max(0, e+1-len(byPower)))...)
		byPower[e] += size
	}
	root, top := 0.0, len(byPower)-1
	for k := range top {
		root = max(root, math.Pow(byPower[k]/byPower[top], 1/float64(top-k)))
	}
	return root
}

// On encloses the term's values on a box.
func (t Term) On(box interval.Box) interval.Interval {
	product := interval.Point(t.Coefficient)
	for v, e := range t.Monomial.Factors() {
		product = product.Mul(box[v].Pow(e))
	}
	return product
}
