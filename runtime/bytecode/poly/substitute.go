package poly

// Substitute replaces each variable that has an image by it, all at once.
func (p Poly) Substitute(images map[int]Poly) Poly {
	if p.Degree() < 2 || !p.meetsLongFractions(images) {
		return p.substitute(images)
	}
	// Products of long fractions spend their time on GCDs, so work in integers.
	contents, primitives := map[int]Poly{}, map[int]Poly{}
	for _, v := range p.Variables() {
		if image, replaced := images[v]; replaced {
			var content Rat
			content, primitives[v] = image.Primitive()
			contents[v] = Var(v).Scale(content)
		}
	}
	content, whole := p.substitute(contents).Primitive()
	return whole.substitute(primitives).Scale(content)
}

func (p Poly) substitute(images map[int]Poly) Poly {
	powers := map[int][]Poly{}
	power := func(v, e int) Poly {
		known := powers[v]
		if known == nil {
			known = []Poly{images[v]}
		}
		for len(known) < e {
			known = append(known, known[len(known)-1].Mul(known[0]))
		}
		powers[v] = known
		return known[e-1]
	}
	var untouched []Term
	var changed []Poly
	for _, t := range p.terms {
		var product Poly
		rest := t.Monomial
		for v, e := range t.Monomial.Factors() {
			if _, replaced := images[v]; !replaced {
				continue
			}
			if rest == t.Monomial {
				product = power(v, e)
			} else {
				product = product.Mul(power(v, e))
			}
			rest, _ = rest.Quo(Power(v, e))
		}
		if rest == t.Monomial {
			untouched = append(untouched, t)
		} else {
			changed = append(changed, product.MulTerm(Term{t.Coefficient, rest}))
		}
	}
	return Poly{untouched}.Add(Sum(changed...))
}

// meetsLongFractions reports whether p uses an image of many terms that leads with a fraction whose square outgrows a word.
func (p Poly) meetsLongFractions(images map[int]Poly) bool {
	const many, long = 4, 32
	for _, t := range p.terms {
		for v := range t.Monomial.Factors() {
			if terms := images[v].terms; len(terms) >= many && !terms[0].Coefficient.IsInt() && terms[0].Coefficient.BitLen() >= long {
				return true
			}
		}
	}
	return false
}
