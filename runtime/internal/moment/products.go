package moment

import (
	"cmp"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/scaled"
)

// Product is a scalar row that a low order does not imply. With two factors it is their product. With three,
// which are ends of ranges, it is their product plus that of the opposite ends: a quadratic, the triangle inequality.
type Product []Factor

// Opposite returns the product of the other ends.
func (p Product) Opposite() Product {
	opposite := slices.Clone(p)
	for i := range opposite {
		opposite[i].Upper = !opposite[i].Upper
	}
	return opposite
}

// linearFactors returns the ends of the ranges, and the linear inequalities.
func (r *Relaxation) linearFactors() (factors []generator) {
	for _, g := range r.generators {
		if g.source < 0 && g.degree == 2 {
			factors = append(factors, r.end(g.variables[0], false), r.end(g.variables[0], true))
		} else if g.degree == 1 && !g.Equality && r.symmetry.flips == 0 {
			factors = append(factors, g)
		}
	}
	return factors
}

// addProducts adds the plan's products. Besides, it adds all those of two linear
// inequalities if they are few, and otherwise those that bound the objective's terms.
func (r *Relaxation) addProducts() {
	const few = 250
	factors := r.linearFactors()
	r.isComplete = len(factors)*(len(factors)-1)/2 <= few
	for _, p := range r.Products {
		if len(p) == 3 || !r.isComplete {
			r.addProduct(p)
		}
	}
	if r.isComplete {
		for i, a := range factors {
			for _, b := range factors[:i] {
				if len(a.variables) > 1 || !slices.Equal(a.variables, b.variables) {
					r.addRow(a.times(b, "product"))
				}
			}
		}
	} else if len(r.Products) == 0 {
		for i, t := range r.problem.Objective {
			if pair := r.problem.Objective[i : i+1].Variables(); t.Monomial.Degree() == 2 && len(pair) == 2 {
				r.addProduct(Product{{-1, pair[0], false}, {-1, pair[1], t.Coefficient < 0}})
				r.addProduct(Product{{-1, pair[0], true}, {-1, pair[1], t.Coefficient > 0}})
			}
		}
	}
}

func (r *Relaxation) addProduct(p Product) {
	multiplied := func(p Product) (product generator) {
		product.Poly = scaled.Poly{{Coefficient: 1}}
		for _, f := range p {
			if f.Constraint < 0 {
				product = product.times(r.end(f.Variable, f.Upper), "product")
			} else {
				product = product.times(generator{Constraint: r.problem.Constraints[f.Constraint], factors: []Factor{f}}, "product")
			}
		}
		return product
	}
	g := multiplied(p)
	if len(p) == 3 {
		g.Poly = slices.DeleteFunc(append(g.Poly, multiplied(p.Opposite()).Poly...), func(t scaled.Term) bool { return t.Monomial.Degree() == 3 })
	}
	if norm := g.Poly.Norm(); norm-norm == 0 {
		r.addRow(g)
	}
}

func (r *Relaxation) addRow(g generator) {
	if g.Poly.Degree() == 2 && r.covers(poly.Monomial{}, g.Poly) {
		r.localize(g, []poly.Monomial{{}})
	}
}

// Products returns those that the solution rests on, and up to so many that it violates.
func (s Solution) Products(most int) (used, violated []Product) {
	const slack, clearly = 1e-5, 1e-3
	r := s.relaxation
	for i, block := range r.Module {
		if block.Name == "product" && s.Witness != nil && s.Witness.Blocks[i][0] > slack {
			used = append(used, block.Factors)
		}
	}
	type scored struct {
		Product
		value float64
	}
	var found []scored
	consider := func(value float64, factors ...Factor) {
		if value < -clearly {
			found = append(found, scored{slices.Clone(factors), value})
		}
	}
	second, factors := s.secondMoments(), r.linearFactors()
	for i, a := range factors {
		for _, b := range factors[:i] {
			if !r.isComplete {
				consider(second.expect(a.Poly, b.Poly), a.factors[0], b.factors[0])
			}
		}
	}
	second.triangles(r, consider)
	slices.SortStableFunc(found, func(a, b scored) int { return cmp.Compare(a.value, b.value) })
	for _, f := range found[:min(len(found), most)] {
		violated = append(violated, f.Product)
	}
	return used, violated
}
