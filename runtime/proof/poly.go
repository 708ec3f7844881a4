package proof

import (
	"encoding/binary"
	"iter"
	"slices"
	"strings"
)

// monomial is its variables in rising order, with repeats, at four bytes each. The empty one is 1.
type monomial string

const width = 4

func monomialOf(variables ...int) monomial {
	require(len(variables) <= maxDegree, "a degree passes the limit of 1000")
	slices.Sort(variables)
	packed := make([]byte, 0, 8*width)
	for _, v := range variables {
		require(v >= 0 && v <= maxIndex, "a variable's number is out of range")
		packed = binary.BigEndian.AppendUint32(packed, uint32(v))
	}
	return monomial(packed)
}

func (m monomial) degree() int { return len(m) / width }

func (m monomial) first() int { return int(m[0])<<24 | int(m[1])<<16 | int(m[2])<<8 | int(m[3]) }

// powers yields each variable with its power, as a monomial.
func (m monomial) powers() iter.Seq2[int, monomial] {
	return func(yield func(int, monomial) bool) {
		for rest := m; rest != ""; {
			n := width
			for n < len(rest) && rest[n:n+width] == rest[:width] {
				n += width
			}
			if !yield(rest.first(), rest[:n]) {
				return
			}
			rest = rest[n:]
		}
	}
}

func (m monomial) times(n monomial) monomial {
	if m == "" || n == "" {
		return m + n
	}
	require(m.degree()+n.degree() <= maxDegree, "a degree passes the limit of 1000")
	merged := make([]byte, 0, 16*width)
	for m != "" && n != "" {
		if n.first() < m.first() {
			m, n = n, m
		}
		merged, m = append(merged, m[:width]...), m[width:]
	}
	return monomial(append(append(merged, m...), n...))
}

type term struct {
	monomial    monomial
	coefficient *number
}

// poly is nonzero terms by rising monomial, so a constant term comes first. It never changes.
type poly []term

// gathered makes a polynomial of any terms, and takes over the slice.
func gathered(terms []term) poly {
	slices.SortFunc(terms, func(a, b term) int { return strings.Compare(string(a.monomial), string(b.monomial)) })
	p := terms[:0]
	for _, t := range terms {
		if last := len(p) - 1; last >= 0 && p[last].monomial == t.monomial {
			t.coefficient, p = t.coefficient.plus(p[last].coefficient), p[:last]
		}
		if t.coefficient.sign() != 0 {
			p = append(p, t)
		}
	}
	return p
}

func constant(c *number) poly { return gathered([]term{{"", c}}) }

func variable(v int) poly { return poly{{monomialOf(v), one}} }

// split returns the constant term and the others.
func (p poly) split() (*number, poly) {
	if len(p) > 0 && p[0].monomial == "" {
		return p[0].coefficient, p[1:]
	}
	return zero, p
}

// value returns the constant term, and whether that is all of p.
func (p poly) value() (*number, bool) {
	c, rest := p.split()
	return c, len(rest) == 0
}

// degreeIn returns the total degree in the variables that counts accepts.
func (p poly) degreeIn(counts func(v int) bool) (highest int) {
	for _, t := range p {
		degree := 0
		for v, power := range t.monomial.powers() {
			if counts(v) {
				degree += power.degree()
			}
		}
		highest = max(highest, degree)
	}
	return highest
}

func every(int) bool { return true }

func (p poly) mentions(among func(v int) bool) bool { return p.degreeIn(among) > 0 }

// within reports whether among accepts all of p's variables.
func (p poly) within(among func(v int) bool) bool {
	return !p.mentions(func(v int) bool { return !among(v) })
}

func (p poly) equals(q poly) bool {
	return slices.EqualFunc(p, q, func(a, b term) bool { return a.monomial == b.monomial }) &&
		slices.EqualFunc(p, q, func(a, b term) bool { return a.coefficient.compare(b.coefficient) == 0 })
}

func (p poly) mapped(image func(*number) *number) poly {
	q := make(poly, len(p))
	for i, t := range p {
		q[i] = term{t.monomial, image(t.coefficient)}
	}
	return q
}

func (p poly) negated() poly { return p.mapped((*number).negated) }

// reduced keeps a chain of derived polynomials from gathering common factors.
func (p poly) reduced() poly { return p.mapped((*number).reduced) }

func (p poly) plus(q poly) poly { return gathered(slices.Concat(p, q)) }

func (p poly) minus(q poly) poly { return p.plus(q.negated()) }

func (p poly) times(q poly) poly {
	var product sum
	product.addProduct(p, q)
	return product.poly()
}

// sum adds products in place. Its terms are in no order, and may be zero.
type sum struct {
	terms   []term
	index   map[monomial]*number
	scratch number
}

// reserve makes room in an empty sum.
func (s *sum) reserve(terms int) {
	s.terms, s.index = make([]term, 0, terms), make(map[monomial]*number, terms)
}

// add adds a·b·m.
func (s *sum) add(m monomial, a, b *number) {
	if c := s.index[m]; c != nil {
		c.absorb(s.scratch.setProduct(a, b))
		return
	}
	if s.index == nil {
		s.reserve(0)
	}
	c := a.times(b)
	s.index[m], s.terms = c, append(s.terms, term{m, c})
}

// addMultiple adds t·p.
func (s *sum) addMultiple(t term, p poly) {
	for _, u := range p {
		s.add(t.monomial.times(u.monomial), t.coefficient, u.coefficient)
	}
}

func (s *sum) addProduct(p, q poly) {
	require(min(len(p), len(q)) <= 1 || int64(len(p))*int64(len(q)) <= maxProducts, "a product of polynomials passes the limit of 2^22 pairs of terms")
	for _, t := range p {
		s.addMultiple(t, q)
	}
}

// poly ends the sum.
func (s *sum) poly() poly { return gathered(s.terms) }

// substitution replaces variables by polynomials, all at once. It is for one goroutine.
type substitution struct {
	image  func(v int) (p poly, replaced bool)
	powers map[monomial]poly
}

func substituting(images map[int]poly) *substitution {
	return &substitution{image: func(v int) (poly, bool) {
		p, replaced := images[v]
		return p, replaced
	}}
}

func (s *substitution) of(p poly) poly {
	var result sum
	s.addTo(&result, p)
	return result.poly()
}

func (s *substitution) addTo(result *sum, terms []term) {
	for _, t := range terms {
		var kept monomial
		product, last := poly{{"", t.coefficient}}, poly(nil)
		replaced := false
		for v, power := range t.monomial.powers() {
			image, has := s.image(v)
			if !has {
				kept += power
				continue
			}
			if replaced {
				product = product.times(last)
			}
			last, replaced = s.power(power, image), true
		}
		if !replaced {
			result.add(kept, t.coefficient, one)
			continue
		}
		if kept != "" {
			product = product.times(poly{{kept, one}})
		}
		result.addProduct(product, last)
	}
}

// power returns the image of a power of one variable.
func (s *substitution) power(m monomial, image poly) poly {
	if m.degree() == 1 {
		return image
	}
	p, known := s.powers[m]
	if !known {
		if p = s.power(m[width:], image).times(image); s.powers == nil {
			s.powers = map[monomial]poly{}
		}
		s.powers[m] = p
	}
	return p
}

// gradient returns the derivatives by the variables that among accepts.
func (p poly) gradient(among func(v int) bool) map[int]poly {
	derivatives := map[int]poly{}
	for _, t := range p {
		at := 0
		for v, power := range t.monomial.powers() {
			if among(v) {
				lower := t.monomial[:at] + t.monomial[at+width:]
				derivatives[v] = append(derivatives[v], term{lower, t.coefficient.times(integer(int64(power.degree())))})
			}
			at += len(power)
		}
	}
	for v, terms := range derivatives {
		derivatives[v] = gathered(terms)
	}
	return derivatives
}

// set is a set of variables.
type set map[int]bool

func setOf(variables []int) set {
	s := make(set, len(variables))
	for _, v := range variables {
		require(!s[v], "a variable is listed twice")
		s[v] = true
	}
	return s
}

func (s set) has(v int) bool { return s[v] }
