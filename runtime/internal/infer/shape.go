package infer

import (
	"math"
	"sync/atomic"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/interval"
)

// Shape is a polynomial with the floating-point forms of it that rules need, each made once.
type Shape struct {
	poly      poly.Poly
	linear    atomic.Pointer[linearForm]
	expansion atomic.Pointer[expansion]
}

// NewShape prepares a polynomial that is to be bounded often.
func NewShape(p poly.Poly) *Shape { return &Shape{poly: p} }

// Poly returns the polynomial.
func (s *Shape) Poly() poly.Poly { return s.poly }

// Enclosure is a polynomial whose coefficients are known to lie in intervals. It must not be changed.
type Enclosure []Enclosed

// Enclosed is one term of an Enclosure.
type Enclosed struct {
	Monomial    poly.Monomial
	Coefficient interval.Interval
}

func (e Enclosure) all(yield func(poly.Monomial, interval.Interval) bool) {
	for _, t := range e {
		if !yield(t.Monomial, t.Coefficient) {
			return
		}
	}
}

func enclose(p poly.Poly) Enclosure {
	e := make(Enclosure, len(p.Terms()))
	for i, t := range p.Terms() {
		e[i] = Enclosed{t.Monomial, interval.Of(t.Coefficient)}
	}
	return e
}

// Enclose returns a polynomial in the frame's coordinates, to nearly full
// precision however much cancels. It returns false if that has too many terms.
func (f *Frame) Enclose(s *Shape) (Enclosure, bool) {
	if e, known := f.enclosed[s]; known {
		return e, true
	}
	plan := s.expansion.Load()
	if plan == nil {
		plan = expansionOf(s.poly)
		s.expansion.Store(plan)
	}
	if plan.tooLarge {
		return nil, false
	}
	e, accurate := plan.shift(s.poly, f)
	if !accurate {
		e = enclose(f.Shift(s))
	}
	if f.enclosed == nil {
		f.enclosed = map[*Shape]Enclosure{}
	}
	f.enclosed[s] = e
	return e, true
}

// expansion lists where the products go when each term's variables are replaced by c + t.
type expansion struct {
	coefficients []double
	monomials    []poly.Monomial
	// targets index the monomials: term by term, with the power of the term's first variable changing fastest.
	targets  []int32
	tooLarge bool
}

func expansionOf(p poly.Poly) *expansion {
	const mostProducts = 1 << 21
	plan, index := &expansion{}, map[poly.Monomial]int32{}
	var divisors []poly.Monomial
	for _, t := range p.Terms() {
		divisors = append(divisors[:0], poly.Monomial{})
		for v, e := range t.Monomial.Factors() {
			if len(plan.targets)+len(divisors)*(e+1) > mostProducts {
				return &expansion{tooLarge: true}
			}
			for k, n := 1, len(divisors); k <= e; k++ {
				for _, m := range divisors[:n] {
					divisors = append(divisors, m.Mul(poly.Power(v, k)))
				}
			}
		}
		for _, m := range divisors {
			if _, known := index[m]; !known {
				index[m], plan.monomials = int32(len(plan.monomials)), append(plan.monomials, m)
			}
			plan.targets = append(plan.targets, index[m])
		}
		plan.coefficients = append(plan.coefficients, doubleOf(t.Coefficient))
	}
	return plan
}

// shift works in double-double arithmetic. Each operation errs by under 2⁻¹⁰² of
// the sizes of its operands while none is near underflow (Joldes, Muller and
// Popescu, 2017), and a coefficient takes at most 4 for each degree and 1 for each term.
func (plan *expansion) shift(p poly.Poly, f *Frame) (e Enclosure, accurate bool) {
	const perOperation, wanted = 0x1p-100, 0x1p-48
	sums, sizes := make([]double, len(plan.monomials)), make([]float64, len(plan.monomials))
	var products, binomials []double
	targets := plan.targets
	for i, t := range p.Terms() {
		products = append(products[:0], plan.coefficients[i])
		safe := products[0].isSafe() && products[0].hi != 0
		for v, power := range t.Monomial.Factors() {
			binomials = binomialPowers(binomials, f.Axis(v).Centre, power, &safe)
			products = outerProduct(products, binomials, &safe)
		}
		if !safe {
			return nil, false
		}
		for k, product := range products {
			sums[targets[k]], sizes[targets[k]] = sums[targets[k]].add(product), sizes[targets[k]]+math.Abs(product.hi)
		}
		targets = targets[len(products):]
	}
	e = make(Enclosure, 0, len(sums))
	share, largest, worst := perOperation*float64(4*p.Degree()+len(p.Terms())+2), 0.0, 0.0
	for k, m := range plan.monomials {
		if sizes[k] == 0 {
			continue
		}
		c := interval.Point(sums[k].hi).Add(interval.Point(sums[k].lo).Add(interval.Point(0).Widen(share * sizes[k])))
		for v, power := range m.Factors() {
			for radius := f.Axis(v).Radius; power > 0; power-- {
				c = c.Scale(radius)
			}
		}
		e, largest, worst = append(e, Enclosed{m, c}), max(largest, c.Magnitude()), max(worst, c.Width())
	}
	return e, worst <= wanted*float64(1+p.Degree())*largest
}
