package scaled

import (
	"math"

	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// Precise is a polynomial in unscaled variables that is evaluated to about 30 digits, so that little is lost far from the origin.
type Precise struct {
	terms        []poly.Term
	coefficients []double
}

// NewPrecise prepares p.
func NewPrecise(p poly.Poly) Precise {
	q := Precise{terms: p.Terms(), coefficients: make([]double, len(p.Terms()))}
	for i, t := range q.terms {
		q.coefficients[i] = doubleOf(t.Coefficient)
	}
	return q
}

// At returns the value at a point, and the sum of the terms' sizes.
func (p Precise) At(point []float64) (value, size float64) {
	sum, size := p.at(point)
	return sum.hi, size
}

// Difference returns the value at a less that at b.
func (p Precise) Difference(a, b []float64) float64 {
	ours, _ := p.at(a)
	theirs, _ := p.at(b)
	return ours.addProduct(-1, theirs).hi
}

func (p Precise) at(point []float64) (sum double, size float64) {
	for i, t := range p.terms {
		product := p.coefficients[i]
		for v, e := range t.Monomial.Factors() {
			for range e {
				product = double{}.addProduct(point[v], product)
			}
		}
		sum, size = sum.addProduct(1, product), size+math.Abs(product.hi)
	}
	return sum, size
}

// Function is a polynomial with its derivatives.
type Function struct {
	Precise
	derivatives map[int]Precise
}

// NewFunction prepares p and its derivatives by the variables that among accepts.
func NewFunction(p poly.Poly, among func(v int) bool) Function {
	f := Function{NewPrecise(p), map[int]Precise{}}
	for v, derivative := range exact.Gradient(p, among) {
		f.derivatives[v] = NewPrecise(derivative)
	}
	return f
}

// Gradient returns the derivatives by the variables, each times that variable's unit.
func (f Function) Gradient(point []float64, variables []int, units []float64) []float64 {
	gradient := make([]float64, len(variables))
	for i, v := range variables {
		slope, _ := f.derivatives[v].At(point)
		gradient[i] = slope * units[v]
	}
	return gradient
}
