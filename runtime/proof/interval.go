package proof

import "cmp"

// end is a number, or an infinity of the given sign.
type end struct {
	value    *number
	infinite int
}

// interval holds the reals from lo to hi.
type interval struct{ lo, hi end }

var everything = interval{end{infinite: -1}, end{infinite: 1}}

func (a end) sign() int {
	if a.infinite != 0 {
		return a.infinite
	}
	return a.value.sign()
}

func (a end) less(b end) bool {
	if a.infinite != 0 || b.infinite != 0 {
		return a.infinite < b.infinite
	}
	return a.value.compare(b.value) < 0
}

// times takes 0·∞ as 0, since an infinite end stands for finite numbers.
func (a end) times(b end) end {
	if a.infinite != 0 || b.infinite != 0 {
		return end{zero, a.sign() * b.sign()}
	}
	return end{value: a.value.times(b.value)}
}

func hull(a, b end) interval {
	if b.less(a) {
		return interval{b, a}
	}
	return interval{a, b}
}

func (a interval) bounded() bool { return a.lo.infinite == 0 && a.hi.infinite == 0 }

// scaled returns the ends of c·a.
func (a interval) scaled(c end) interval {
	if c.sign() < 0 {
		return interval{a.hi.times(c), a.lo.times(c)}
	}
	return interval{a.lo.times(c), a.hi.times(c)}
}

func (a interval) times(b interval) interval {
	product, other := a.scaled(b.lo), a.scaled(b.hi)
	if other.lo.less(product.lo) {
		product.lo = other.lo
	}
	if product.hi.less(other.hi) {
		product.hi = other.hi
	}
	return product
}

func (a interval) power(n int) interval {
	if n == 1 {
		return a
	}
	lo, hi := a.lo, a.hi
	for range n - 1 {
		lo, hi = lo.times(a.lo), hi.times(a.hi)
	}
	powers := hull(lo, hi)
	if n%2 == 0 && a.lo.sign() < 0 && a.hi.sign() > 0 {
		powers.lo = end{value: zero}
	}
	return powers
}

// box has a range for some variables. None is empty.
type box map[int]interval

func (b box) of(v int) interval { return cmp.Or(b[v], everything) }

// least returns a lower bound on a sum of terms, or nil if it finds none. Terms
// that share their monomial in the variables without both ends are added first.
func (b box) least(terms []term) *number {
	groups, values := map[monomial]interval{}, map[monomial]interval{}
	total, scratch := newNumber(), newNumber()
	linear := poly(terms).degreeIn(every) <= 1
	for _, t := range terms {
		if t.coefficient.sign() == 0 {
			continue
		}
		closed, open := t.monomial, monomial("")
		if !linear { // a linear term has a group to itself
			closed, open = b.separate(t.monomial)
		}
		r := b.values(closed, values)
		if t.coefficient.sign() < 0 {
			r.lo, r.hi = r.hi, r.lo
		}
		if open == "" {
			if r.lo.infinite != 0 {
				return nil
			}
			total.absorb(scratch.setProduct(t.coefficient, r.lo.value))
			continue
		}
		if _, seen := groups[open]; !seen {
			groups[open] = interval{end{value: newNumber()}, end{value: newNumber()}}
		}
		groups[open].lo.value.absorb(scratch.setProduct(t.coefficient, r.lo.value))
		groups[open].hi.value.absorb(scratch.setProduct(t.coefficient, r.hi.value))
	}
	for open, coefficient := range groups {
		lo := b.values(open, values).times(coefficient).lo
		if lo.infinite != 0 {
			return nil
		}
		total.absorb(scratch.set(lo.value))
	}
	return total
}

// separate factors m into the powers of variables that have both ends, and the others.
func (b box) separate(m monomial) (closed, open monomial) {
	for v, power := range m.powers() {
		if !b.of(v).bounded() {
			open += power
		}
	}
	if open == "" {
		return m, ""
	}
	for v, power := range m.powers() {
		if b.of(v).bounded() {
			closed += power
		}
	}
	return closed, open
}

// values returns the range of a monomial, and keeps it among the known.
func (b box) values(m monomial, known map[monomial]interval) interval {
	switch m.degree() {
	case 0:
		return interval{end{value: one}, end{value: one}}
	case 1:
		return b.of(m.first())
	}
	r, found := known[m]
	if found {
		return r
	}
	for v, power := range m.powers() {
		if power == m {
			r = b.of(v).power(m.degree())
		} else {
			r = b.values(power, known).times(b.values(m[len(power):], known))
		}
		break
	}
	known[m] = r
	return r
}

// leastAbove is least, but may settle for less if that is positive. It first tries a slightly wider box, whose
// ends have no odd denominators to multiply up.
func (b box) leastAbove(terms []term) *number {
	const few = 8
	if len(terms) <= few {
		return b.least(terms)
	}
	wider, differs := make(box, len(b)), false
	for v, r := range b {
		if r.lo.infinite == 0 {
			r.lo.value = r.lo.value.outward(-1)
		}
		if r.hi.infinite == 0 {
			r.hi.value = r.hi.value.outward(1)
		}
		wider[v], differs = r, differs || r != b[v]
	}
	if least := wider.least(terms); !differs || (least != nil && least.sign() > 0) {
		return least
	}
	return b.least(terms)
}
