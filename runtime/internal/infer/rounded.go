package infer

import (
	"math"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/interval"
)

// Rounded is Exact in outward-rounded floating point: far quicker, and weaker by rounding.
// Rounding on a variable with no range leaves it no bound.
func (f *Frame) Rounded(target *Shape, box Box, terms ...Term) *Fact {
	relation, known := signOf(terms)
	if !known {
		return nil
	}
	residual, fits := f.EncloseResidual(target, terms)
	if !fits {
		return nil
	}
	values, ranges := f.Values(residual, box)
	if !(math.Abs(values.Lo) < math.MaxFloat64) {
		return nil
	}
	return f.conclude(Step{Terms: terms, Ranges: ranges}, target, poly.FromFloat(values.Lo), relation)
}

// EncloseResidual encloses target less the sum of the terms. Their facts must not be nil.
func (f *Frame) EncloseResidual(target *Shape, terms []Term) (Enclosure, bool) {
	one := Enclosure{{Coefficient: interval.Point(1)}}
	start, fits := f.Enclose(target)
	sum := accumulator{}
	sum.addProduct(start, one)
	for _, term := range terms {
		factors := []Enclosure{{{Coefficient: interval.Of(term.Weight).Neg()}}}
		if term.Gram != nil {
			factors = append(factors, term.Gram.enclose())
		}
		if !term.Times.IsZero() {
			factors = append(factors, enclose(term.Times))
		}
		if !term.Square.IsZero() {
			factors = append(factors, enclose(term.Square), enclose(term.Square))
		}
		for _, fact := range term.Facts {
			e, ok := f.Enclose(&fact.shape)
			factors, fits = append(factors, e), fits && ok
		}
		product := one
		for _, factor := range factors[:len(factors)-1] {
			product = multiply(product, factor)
		}
		sum.addProduct(product, factors[len(factors)-1])
	}
	return sum.terms, fits
}

// accumulator adds terms by their monomials, in the order of their first coming.
type accumulator struct {
	terms Enclosure
	index map[poly.Monomial]int
}

func (a *accumulator) add(m poly.Monomial, c interval.Interval) {
	if i, known := a.index[m]; known {
		a.terms[i].Coefficient = a.terms[i].Coefficient.Add(c)
	} else {
		a.index[m], a.terms = len(a.terms), append(a.terms, Enclosed{m, c})
	}
}

func (a *accumulator) addProduct(p, q Enclosure) {
	if a.index == nil && len(p) > 0 {
		a.index = make(map[poly.Monomial]int, len(p)+len(q))
	}
	for _, s := range p {
		for _, t := range q {
			a.add(s.Monomial.Mul(t.Monomial), s.Coefficient.Mul(t.Coefficient))
		}
	}
}

func multiply(p, q Enclosure) Enclosure {
	if len(p) == 1 { // nothing to gather
		product := make(Enclosure, len(q))
		for i, t := range q {
			product[i] = Enclosed{p[0].Monomial.Mul(t.Monomial), p[0].Coefficient.Mul(t.Coefficient)}
		}
		return product
	}
	var product accumulator
	product.addProduct(p, q)
	return product.terms
}

// enclose multiplies the rows out in floating point. A sum of n products of
// whole numbers errs by at most n·2⁻⁵² of the sum of their sizes.
func (g *Gram) enclose() Enclosure {
	n := len(g.Basis)
	sums, sizes, row := make([]float64, n*n), make([]float64, n*n), make([]float64, n)
	for _, entries := range g.Rows {
		first := n - len(entries)
		for i, entry := range entries {
			row[first+i] = float64(entry)
		}
		for i := first; i < n; i++ {
			for j := i; j < n; j++ {
				sums[i*n+j] += row[i] * row[j]
				sizes[i*n+j] += math.Abs(row[i] * row[j])
			}
		}
	}
	sum, share := accumulator{index: map[poly.Monomial]int{}}, float64(len(g.Rows)+1)*0x1p-52
	for i, a := range g.Basis {
		for j := i; j < n; j++ {
			if sizes[i*n+j] == 0 {
				continue
			}
			c := interval.Point(sums[i*n+j]).Add(interval.Point(0).Widen(share * sizes[i*n+j]))
			if j > i {
				c = c.Scale(2)
			}
			sum.add(a.Mul(g.Basis[j]), c)
		}
	}
	return sum.terms
}
