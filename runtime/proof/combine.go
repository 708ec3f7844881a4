package proof

import (
	"bytes"
	"encoding/binary"
	"math/bits"
	"slices"
)

// frame is coordinates for interval arithmetic. Each core keeps its last, since steps in a row often share one.
type frame struct {
	text    []byte
	axes    map[int]axis
	shift   *substitution
	shifted map[*fact]poly
}

// enter makes f the frame of a step.
func (f *frame) enter(e *entry) {
	if f.shift != nil && bytes.Equal(f.text, e.frameText) {
		return
	}
	axes, images := map[int]axis{}, map[int]poly{}
	for _, a := range e.frame {
		_, repeated := axes[a.variable]
		require(!repeated && a.radius.sign() > 0, "the frame repeats a variable, or has a radius that is not positive")
		axes[a.variable], images[a.variable] = a, gathered([]term{{"", a.centre}, {monomialOf(a.variable), a.radius}})
	}
	*f = frame{e.frameText, axes, substituting(images), map[*fact]poly{}}
}

// of returns a fact's polynomial in the frame's coordinates.
func (f *frame) of(premise *fact) poly {
	p, known := f.shifted[premise]
	if !known {
		p = f.shift.of(premise.poly)
		f.shifted[premise] = p
	}
	return p
}

// boxOf returns the ranges that a step cites, in the frame's coordinates, and whether they leave no point.
func (s *section) boxOf(e *entry, f *frame) (b box, empty bool) {
	b = make(box, len(e.ranges))
	for _, id := range e.ranges {
		v, lower := s.facts[id].bound()
		r, at := b.of(v), end{value: s.facts[id].root}
		if a, moved := f.axes[v]; moved {
			at.value = at.value.minus(a.centre).over(a.radius)
		}
		if lower && r.lo.less(at) {
			r.lo = at
		} else if !lower && at.less(r.hi) {
			r.hi = at
		}
		b[v], empty = r, empty || r.hi.less(r.lo)
	}
	return b, empty
}

func (s *section) combine(e *entry) { s.conclude(s.scopeOf(e), claim{s.known(e.poly), e.relation}) }

// confirmCombine checks that the conclusion, less the rows and terms, has the right sign on the ranges.
func (s *section) confirmCombine(e *entry, f *frame) {
	f.enter(e)
	ofTerms := s.signOf(e)
	residual := s.residual(e, f)
	ranges, empty := s.boxOf(e, f)
	if e.relation == null {
		require(ofTerms == null && len(gathered(residual)) == 0, "the conclusion is not exactly a sum of multiples of equalities")
		return
	}
	if empty {
		return
	}
	switch least := ranges.leastAbove(residual); {
	case least == nil:
		refuse("the residual has no lower bound on the cited ranges")
	case least.sign() < 0:
		refuse("the residual may be as low as %v on the cited ranges", least)
	case least.sign() == 0 && e.relation == positive && ofTerms != positive:
		refuse("the conclusion is strict, and neither a term nor the residual is positive")
	}
}

// signOf returns what is known of the sum of a step's rows and terms.
func (s *section) signOf(e *entry) relation {
	total := null
	include := func(p product) {
		if r := s.signOfProduct(p); r == positive || total == null {
			total = r
		}
	}
	for _, r := range e.rows {
		include(product{weight: r.weight, facts: []int{r.fact}})
	}
	for _, p := range e.products {
		include(p)
	}
	return total
}

func (s *section) signOfProduct(p product) relation {
	require(p.weight != nil, "a term has no weight")
	has := func(r relation) bool {
		return slices.ContainsFunc(p.facts, func(id int) bool { return s.facts[id].relation == r })
	}
	if has(null) || p.weight.sign() == 0 {
		return null
	}
	require(p.weight.sign() > 0 && p.times == nil, `a term without an equality has a negative weight, or "times"`)
	if has(nonnegative) || p.square != nil || p.hasGram {
		return nonnegative
	}
	return positive
}

// residual returns the conclusion less the rows and terms, in the frame's coordinates.
func (s *section) residual(e *entry, f *frame) []term {
	// What is given in the variables alone is added up first, and moved into the frame once.
	var plain, framed sum
	plain.reserve(len(e.poly) + len(e.ranges))
	plain.addMultiple(term{"", one}, e.poly)
	for _, r := range e.rows {
		plain.addMultiple(term{"", r.weight.negated()}, s.facts[r.fact].poly)
	}
	for _, p := range e.products {
		var factors []poly
		if p.times != nil {
			factors = append(factors, p.times)
		}
		if p.square != nil {
			factors = append(factors, p.square, p.square)
		}
		if p.hasGram {
			factors = append(factors, gramOf(p.basis, p.gram))
		}
		if len(f.axes) == 0 || (len(factors) == 0 && len(p.facts) <= 1) {
			plain.subtract(p.weight, append(factors, mapped(p.facts, func(id int) poly { return s.facts[id].poly })...))
		} else {
			framed.subtract(p.weight, append(factors, mapped(p.facts, func(id int) poly { return f.of(s.facts[id]) })...))
		}
	}
	if len(f.axes) == 0 {
		return plain.terms
	}
	f.shift.addTo(&framed, plain.poly())
	return framed.terms
}

// subtract takes weight times the product of the factors from s.
func (s *sum) subtract(weight *number, factors []poly) {
	if len(factors) == 0 {
		s.add("", weight, minusOne)
		return
	}
	product := constant(weight.negated())
	for _, factor := range factors[:len(factors)-1] {
		product = product.times(factor)
	}
	s.addProduct(product, factors[len(factors)-1])
}

// gramOf returns the sum over the rows of (Σ row[i]·basis[i])², where a short row lacks its first entries.
func gramOf(basis []monomial, rows [][]int64) poly {
	require(max(len(basis), len(rows)) <= maxGramOrder, "a Gram matrix passes the limit of 4096 rows or monomials")
	for _, r := range rows {
		require(len(r) <= len(basis), "a row of a Gram matrix is longer than its basis")
	}
	var squares sum
	dots, entry, two := make([]wide, len(basis)), newNumber(), integer(2)
	for i, m := range basis {
		clear(dots)
		for _, r := range rows {
			if at := i - (len(basis) - len(r)); at >= 0 && r[at] != 0 {
				for j, other := range r[at:] {
					dots[j].addProduct(r[at], other)
				}
			}
		}
		count := one
		for j, n := range basis[i:] {
			if dots[j] != (wide{}) {
				squares.add(m.times(n), dots[j].store(entry), count)
			}
			count = two
		}
	}
	return squares.poly()
}

// wide is a signed integer of 128 bits, which the limits on a Gram matrix keep from overflowing.
type wide struct{ hi, lo uint64 }

func (w *wide) addProduct(a, b int64) {
	hi, lo := bits.Mul64(uint64(a), uint64(b))
	hi -= uint64(a>>63&b) + uint64(b>>63&a) // the unsigned product exceeds the signed one by this
	var carry uint64
	w.lo, carry = bits.Add64(w.lo, lo, 0)
	w.hi += hi + carry
}

// store gives an integer z the value of w.
func (w wide) store(z *number) *number {
	negative := int64(w.hi) < 0
	if negative {
		var borrow uint64
		w.lo, borrow = bits.Sub64(0, w.lo, 0)
		w.hi = -w.hi - borrow
	}
	var size [16]byte
	binary.BigEndian.PutUint64(size[:], w.hi)
	binary.BigEndian.PutUint64(size[8:], w.lo)
	if z.top.SetBytes(size[:]); negative {
		z.top.Neg(&z.top)
	}
	return z
}

// implicit introduces a root of as many equations as unknowns, each within its radius.
func (s *section) implicit(e *entry) {
	require(len(e.polys) > 0 && len(e.polys) == len(e.numbers), "it must have as many radii as equations, and one at least")
	for _, a := range e.frame {
		s.known(variable(a.variable))
	}
	scope := s.scopeOf(e)
	e.variables = mapped(e.polys, func(poly) int { return s.introduce(false) })
	for k, v := range e.variables {
		require(e.numbers[k].sign() > 0, "a radius is not positive")
		radius := constant(e.numbers[k])
		s.conclude(scope, claim{s.known(e.polys[k]), null}, claim{radius.plus(variable(v)), nonnegative}, claim{radius.minus(variable(v)), nonnegative})
	}
}

// confirmImplicit checks the signs that the theorem of Poincaré and Miranda asks for.
func (s *section) confirmImplicit(e *entry, f *frame) {
	f.enter(e)
	ranges, empty := s.boxOf(e, f)
	if empty {
		return
	}
	for k, v := range e.variables {
		ranges[v] = interval{end{value: e.numbers[k].negated()}, end{value: e.numbers[k]}}
	}
	for k, v := range e.variables {
		for _, side := range []*number{one, minusOne} {
			face := substituting(map[int]poly{v: constant(e.numbers[k].times(side))}).of(e.polys[k]).mapped(side.times)
			if least := ranges.leastAbove(f.shift.of(face)); least == nil || least.sign() < 0 {
				refuse("equation %d may have the wrong sign where its unknown is %v times its radius", k, side)
			}
		}
	}
}
