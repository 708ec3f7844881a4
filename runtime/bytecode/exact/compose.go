package exact

import "github.com/blv-lang/blv/runtime/bytecode/poly"

// Compose is p.Substitute(images) by Horner's rule, in integers. For a dense p and
// a dense change of variables, that takes about the square root of the work.
func Compose(p poly.Poly, images map[int]poly.Poly) poly.Poly {
	contents, primitives := map[int]poly.Poly{}, map[int]poly.Poly{}
	for _, v := range p.Variables() {
		if image, replaced := images[v]; replaced {
			var content poly.Rat
			content, primitives[v] = image.Primitive()
			contents[v] = poly.Var(v).Scale(content)
		}
	}
	if len(contents) == 0 {
		return p
	}
	content, whole := p.Substitute(contents).Primitive()
	return horner(whole.Terms(), primitives).Scale(content)
}

// horner takes the first variable with an image out of each term, so that terms share their products.
func horner(terms []poly.Term, images map[int]poly.Poly) poly.Poly {
	var rest []poly.Term
	cofactors := map[int][]poly.Term{}
terms:
	for _, t := range terms {
		for v := range t.Monomial.Factors() {
			if _, replaced := images[v]; replaced {
				t.Monomial, _ = t.Monomial.Quo(poly.Power(v, 1))
				cofactors[v] = append(cofactors[v], t)
				continue terms
			}
		}
		rest = append(rest, t)
	}
	sum := []poly.Poly{poly.FromTerms(rest)}
	for v, cofactor := range cofactors {
		sum = append(sum, horner(cofactor, images).Mul(images[v]))
	}
	return poly.Sum(sum...)
}
