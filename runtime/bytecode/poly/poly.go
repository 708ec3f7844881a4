// Package poly is sparse multivariate polynomials over the rationals: the
// values that a compiled program's tables hold.
//
// Variables are numbers, and their names are kept elsewhere. All values are
// immutable, so they may be shared between goroutines.
package poly

import "slices"

// Term is a coefficient times a monomial.
type Term struct {
	Coefficient Rat
	Monomial    Monomial
}

// Poly is a polynomial; the zero value is 0.
type Poly struct {
	terms []Term // nonzero, by falling monomial
}

// Const returns the constant c.
func Const(c Rat) Poly { return FromTerms([]Term{{Coefficient: c}}) }

// Var returns variable v.
func Var(v int) Poly { return Poly{[]Term{{Int(1), Power(v, 1)}}} }

// FromTerms returns the sum of terms, and takes over the slice.
func FromTerms(terms []Term) Poly {
	slices.SortFunc(terms, falling)
	sum := terms[:0]
	for _, t := range terms {
		if last := len(sum) - 1; last >= 0 && sum[last].Monomial == t.Monomial {
			t.Coefficient, sum = t.Coefficient.Add(sum[last].Coefficient), sum[:last]
		}
		if t.Coefficient.Sign() != 0 {
			sum = append(sum, t)
		}
	}
	if len(sum) == 0 {
		return Poly{}
	}
	return Poly{sum}
}

func falling(a, b Term) int { return b.Monomial.Compare(a.Monomial) }

// Terms returns the nonzero terms, the greatest monomial first. The slice must not be changed.
func (p Poly) Terms() []Term { return p.terms }

// IsZero reports whether p = 0.
func (p Poly) IsZero() bool { return len(p.terms) == 0 }

// Degree returns the total degree, which is 0 for every constant.
func (p Poly) Degree() int {
	if p.IsZero() {
		return 0
	}
	return p.terms[0].Monomial.Degree()
}

// DegreeIn returns the total degree in the variables that counts accepts.
func (p Poly) DegreeIn(counts func(v int) bool) int {
	highest := 0
	for _, t := range p.terms {
		degree := 0
		for v, e := range t.Monomial.Factors() {
			if counts(v) {
				degree += e
			}
		}
		highest = max(highest, degree)
	}
	return highest
}

// Coefficient returns the coefficient of m.
func (p Poly) Coefficient(m Monomial) Rat {
	if i, found := slices.BinarySearchFunc(p.terms, Term{Monomial: m}, falling); found {
		return p.terms[i].Coefficient
	}
	return Rat{}
}

// Constant returns the constant term.
func (p Poly) Constant() Rat { return p.Coefficient(Monomial{}) }

// Variables returns the variables that occur in p, by rising number.
func (p Poly) Variables() []int {
	var variables []int
	for _, t := range p.terms {
		for v := range t.Monomial.Factors() {
			variables = append(variables, v)
		}
	}
	slices.Sort(variables)
	return slices.Compact(variables)
}

// Equal reports whether p = q.
func (p Poly) Equal(q Poly) bool {
	return slices.EqualFunc(p.terms, q.terms, func(a, b Term) bool {
		return a.Monomial == b.Monomial && a.Coefficient.Equal(b.Coefficient)
	})
}

// Add returns p + q.
func (p Poly) Add(q Poly) Poly {
	if p.IsZero() {
		return q
	}
	if q.IsZero() {
		return p
	}
	a, b := p.terms, q.terms
	sum := make([]Term, 0, len(a)+len(b))
	for len(a) > 0 && len(b) > 0 {
		switch order := falling(a[0], b[0]); {
		case order < 0:
			sum, a = append(sum, a[0]), a[1:]
		case order > 0:
			sum, b = append(sum, b[0]), b[1:]
		default:
			if c := a[0].Coefficient.Add(b[0].Coefficient); c.Sign() != 0 {
				sum = append(sum, Term{c, a[0].Monomial})
			}
			a, b = a[1:], b[1:]
		}
	}
	return Poly{append(append(sum, a...), b...)}
}

// Sub returns p - q.
func (p Poly) Sub(q Poly) Poly { return p.Add(q.Neg()) }

// Neg returns -p.
func (p Poly) Neg() Poly { return p.Scale(Int(-1)) }

// Scale returns c·p.
func (p Poly) Scale(c Rat) Poly { return p.MulTerm(Term{Coefficient: c}) }

// MulTerm returns t·p.
func (p Poly) MulTerm(t Term) Poly {
	if t.Coefficient.Sign() == 0 || p.IsZero() {
		return Poly{}
	}
	product := make([]Term, len(p.terms))
	for i, u := range p.terms {
		product[i] = Term{u.Coefficient.Mul(t.Coefficient), u.Monomial.Mul(t.Monomial)}
	}
	return Poly{product}
}

// Mul returns p·q.
func (p Poly) Mul(q Poly) Poly {
	if len(p.terms) < len(q.terms) {
		p, q = q, p
	}
	switch len(q.terms) {
	case 0:
		return Poly{}
	case 1:
		return p.MulTerm(q.terms[0])
	}
	half := len(q.terms) / 2
	return p.Mul(Poly{q.terms[:half]}).Add(p.Mul(Poly{q.terms[half:]}))
}

// Pow returns p to the power n ≥ 0.
func (p Poly) Pow(n int) Poly {
	result := Const(Int(1))
	for range n {
		result = result.Mul(p)
	}
	return result
}

// Sum adds many polynomials in time nearly linear in their terms.
func Sum(ps ...Poly) Poly {
	switch len(ps) {
	case 0:
		return Poly{}
	case 1:
		return ps[0]
	}
	return Sum(ps[:len(ps)/2]...).Add(Sum(ps[len(ps)/2:]...))
}

// Filter returns the sum of the terms whose monomial keep accepts.
func (p Poly) Filter(keep func(Monomial) bool) Poly {
	return Poly{slices.DeleteFunc(slices.Clone(p.terms), func(t Term) bool { return !keep(t.Monomial) })}
}

// Derivative returns ∂p/∂v.
func (p Poly) Derivative(v int) Poly {
	var terms []Term
	for _, t := range p.terms {
		if e := t.Monomial.Exponent(v); e > 0 {
			lower, _ := t.Monomial.Quo(Power(v, 1))
			terms = append(terms, Term{t.Coefficient.Mul(Int(int64(e))), lower})
		}
	}
	return Poly{terms}
}

// Eval returns p where each variable v is value(v).
func (p Poly) Eval(value func(v int) Rat) Rat {
	var sum Rat
	for _, t := range p.terms {
		product := t.Coefficient
		for v, e := range t.Monomial.Factors() {
			product = product.Mul(value(v).Pow(e))
		}
		sum = sum.Add(product)
	}
	return sum
}
