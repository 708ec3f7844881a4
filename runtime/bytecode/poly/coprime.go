package poly

import "math/big"

// prime is small enough for a product of two residues, plus a third, to fit in a word.
const prime = 1<<31 - 1

// areSurelyCoprime restricts two nonzero polynomials to a line, modulo a prime.
// If p keeps its degree there, so does a common factor, which Euclid's algorithm
// then finds. Most pairs are coprime, and this shows it without long integers.
func areSurelyCoprime(p, q Poly) bool {
	const highest = 200 // degree, as the work is quadratic in it
	if max(p.Degree(), q.Degree()) > highest {
		return false
	}
	a, b := p.onLine(), q.onLine()
	if len(a) != p.Degree()+1 || b == nil {
		return false
	}
	for len(b) > 0 {
		a, b = b, remainderModPrime(a, b)
	}
	return len(a) == 1
}

// onLine returns p's coefficients along a fixed line, the constant first, or nil if prime divides a denominator.
func (p Poly) onLine() []uint64 {
	sum, product := make([]uint64, p.Degree()+1), make([]uint64, 0, p.Degree()+1)
	for _, t := range p.terms {
		coefficient, defined := t.Coefficient.residue()
		if !defined {
			return nil
		}
		product = append(product[:0], coefficient)
		for v, e := range t.Monomial.Factors() {
			offset, slope := scatter(2*v), scatter(2*v+1)
			for range e {
				product = append(product, 0)
				for k := len(product) - 1; k > 0; k-- {
					product[k] = (product[k]*offset + product[k-1]*slope) % prime
				}
				product[0] = product[0] * offset % prime
			}
		}
		for k, c := range product {
			sum[k] = (sum[k] + c) % prime
		}
	}
	return trimmed(sum)
}

// scatter maps small numbers to residues that no short polynomial relates.
func scatter(n int) uint64 {
	const golden = 0x9e3779b97f4a7c15
	mixed := uint64(n+1) * golden
	return (mixed ^ mixed>>29) * golden >> 33
}

func (a Rat) residue() (r uint64, defined bool) {
	num, den := a.num%prime+prime, a.den()%prime
	if a.oversized != nil {
		modulus := big.NewInt(prime)
		num, den = new(big.Int).Mod(a.oversized.Num(), modulus).Int64(), new(big.Int).Mod(a.oversized.Denom(), modulus).Int64()
	}
	return uint64(num) * inverseModPrime(uint64(den)) % prime, den != 0
}

// inverseModPrime is by Fermat's little theorem.
func inverseModPrime(a uint64) uint64 {
	inverse := uint64(1)
	for e := prime - 2; e > 0 && a != 1; e >>= 1 {
		if e&1 == 1 {
			inverse = inverse * a % prime
		}
		a = a * a % prime
	}
	return inverse
}

// remainderModPrime overwrites a.
func remainderModPrime(a, b []uint64) []uint64 {
	inverse := inverseModPrime(b[len(b)-1])
	for len(a) >= len(b) {
		top, factor := a[len(a)-len(b):], prime-a[len(a)-1]*inverse%prime
		for k, c := range b {
			top[k] = (top[k] + factor*c) % prime
		}
		a = trimmed(a)
	}
	return a
}

func trimmed(coefficients []uint64) []uint64 {
	for len(coefficients) > 0 && coefficients[len(coefficients)-1] == 0 {
		coefficients = coefficients[:len(coefficients)-1]
	}
	return coefficients
}
