package poly

import (
	"cmp"
	"iter"
	"strings"
)

// Monomial is a product of powers of numbered variables; the zero value is 1.
// It is comparable, so it can key a map.
type Monomial struct {
	// packed holds the total degree in two bytes, then for each variable in
	// rising order its complemented number in three bytes and its power in
	// two. Byte order is then graded lexicographic order.
	packed string
}

// Limits of a Monomial. Passing one is a programmer's error, and panics.
const (
	MaxVariable = 1<<24 - 1
	MaxDegree   = 1<<16 - 1
)

const (
	headBytes   = 2
	numberBytes = 3
	factorBytes = 5
)

// Power returns variable v to the power e.
func Power(v, e int) Monomial {
	if e == 0 {
		return Monomial{}
	}
	if v < 0 || v > MaxVariable {
		panic("poly: variable number out of range")
	}
	var buffer [headBytes + factorBytes]byte
	n := MaxVariable - v
	packed := append(appendDegree(buffer[:0], e), byte(n>>16), byte(n>>8), byte(n))
	return Monomial{string(appendDegree(packed, e))}
}

func appendDegree(packed []byte, degree int) []byte {
	if degree < 0 || degree > MaxDegree {
		panic("poly: degree out of range")
	}
	return append(packed, byte(degree>>8), byte(degree))
}

func readDegree(packed string) int { return int(packed[0])<<8 | int(packed[1]) }

func readVariable(factor string) int {
	return MaxVariable - (int(factor[0])<<16 | int(factor[1])<<8 | int(factor[2]))
}

// Degree returns the sum of the powers.
func (m Monomial) Degree() int {
	if m.packed == "" {
		return 0
	}
	return readDegree(m.packed)
}

// Factors yields each variable of m with its power, by rising number.
func (m Monomial) Factors() iter.Seq2[int, int] {
	return func(yield func(int, int) bool) {
		for i := headBytes; i < len(m.packed); i += factorBytes {
			if !yield(readVariable(m.packed[i:]), readDegree(m.packed[i+numberBytes:])) {
				return
			}
		}
	}
}

// Exponent returns the power of v in m.
func (m Monomial) Exponent(v int) int {
	for variable, power := range m.Factors() {
		if variable == v {
			return power
		}
	}
	return 0
}

// Mul returns m·n.
func (m Monomial) Mul(n Monomial) Monomial {
	if m.packed == "" {
		return n
	}
	product, _ := m.combine(n, 1)
	return product
}

// Quo returns m/n, and whether n divides m.
func (m Monomial) Quo(n Monomial) (Monomial, bool) {
	if m.Degree() <= n.Degree() {
		return Monomial{}, m == n
	}
	return m.combine(n, -1)
}

// combine returns m·n^sign, if that is a monomial. m is not 1.
func (m Monomial) combine(n Monomial, sign int) (Monomial, bool) {
	if n.packed == "" {
		return m, true
	}
	var buffer [64]byte
	out := appendDegree(buffer[:0], m.Degree()+sign*n.Degree())
	a, b := m.packed[headBytes:], n.packed[headBytes:]
	for b != "" {
		order := 1
		if a != "" {
			order = cmp.Compare(readVariable(a), readVariable(b))
		}
		if order < 0 {
			out, a = append(out, a[:factorBytes]...), a[factorBytes:]
			continue
		}
		power := sign * readDegree(b[numberBytes:])
		if order == 0 {
			power, a = power+readDegree(a[numberBytes:]), a[factorBytes:]
		}
		if power < 0 {
			return Monomial{}, false
		}
		if power > 0 {
			out = appendDegree(append(out, b[:numberBytes]...), power)
		}
		b = b[factorBytes:]
	}
	return Monomial{string(append(out, a...))}, true
}

// Compare orders monomials by degree, then lexicographically: 1 < v1 < v0 < v1² < v0·v1 < v0².
func (m Monomial) Compare(n Monomial) int { return strings.Compare(m.packed, n.packed) }
