// Package work bounds what a pass may spend on something it can do without.
//
// A budget counts operations on terms and never time, so the same source gives
// the same program on any machine. A meter also stops when its context is done;
// the compiler then returns the context's error, and not what the pass made.
package work

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// Limits on any polynomial that a pass makes. They lie well inside the format's.
const (
	maxDegree = 100
	maxBits   = 4096
)

// Meter is a budget. A unit is about one operation on a term with short coefficients.
type Meter struct {
	ctx  context.Context
	left int
}

// New returns a meter with the given units to spend, or fewer if ctx is Capped.
func New(ctx context.Context, units int) *Meter {
	if most, capped := ctx.Value(capKey{}).(int); capped {
		units = min(units, most)
	}
	return &Meter{ctx, units}
}

type capKey struct{}

// Capped returns a context under which no meter has more than the given units: for passes whose results matter little.
func Capped(ctx context.Context, units int) context.Context {
	return context.WithValue(ctx, capKey{}, units)
}

// Sized returns a meter for work on polynomials with that many terms in all. Past
// a tenth of a second's worth, a term earns only enough for a few passes over it.
func Sized(ctx context.Context, base, perTerm, terms int) *Meter {
	const generous, leanPerTerm = 500_000, 20
	return New(ctx, base+min(perTerm*terms, generous+leanPerTerm*terms))
}

// Crowding returns what to divide each group's base budget by, so that thousands of groups cost no more than a few hundred.
func Crowding(groups int) int {
	const roomy = 200
	return 1 + groups/roomy
}

// Await returns the error of run, or the context's as soon as that ends. One
// operation on millions of terms cannot be interrupted, so the caller does not
// wait for it; run must give up at its next step.
func Await(ctx context.Context, run func() error) error {
	done := make(chan error, 1)
	go func() { done <- run() }()
	select {
	case err := <-done:
		return cmp.Or(ctx.Err(), err)
	case <-ctx.Done():
		return ctx.Err()
	}
}

// Context returns the context that stops m.
func (m *Meter) Context() context.Context { return m.ctx }

// Spend takes units, and reports whether they were there. Once it has refused, it always does.
func (m *Meter) Spend(units int) bool {
	if m.left < units || m.ctx.Err() != nil {
		m.Exhaust()
		return false
	}
	m.left -= units
	return true
}

// Limit lowers what is left to at most the given units.
func (m *Meter) Limit(units int) { m.left = min(m.left, units) }

// Exhaust makes m refuse from now on.
func (m *Meter) Exhaust() { m.left = -1 }

// Spent reports whether m has refused.
func (m *Meter) Spent() bool { return m.left < 0 }

// Weight returns the cost of one operation on numbers of the given length in bits.
func Weight(bits int) int {
	const wordBits, allocation = 62, 16
	switch {
	case bits <= wordBits:
		return 1
	case bits > maxBits:
		return math.MaxInt32
	}
	words := bits / wordBits
	return allocation + words*(allocation+words)/2
}

// Cost is Weight, which makes a meter an exact.Budget.
func (*Meter) Cost(bits int) int { return Weight(bits) }

// longest returns the length in bits of p's longest coefficient.
func longest(p poly.Poly) (bits int) {
	for _, t := range p.Terms() {
		bits = max(bits, t.Coefficient.BitLen())
	}
	return bits
}

func (m *Meter) afford(terms float64, bits, degree int) bool {
	if degree > maxDegree {
		m.Exhaust()
	}
	return m.Spend(int(min(terms*float64(Weight(bits)), math.MaxInt32)))
}

// Mul returns p·q, or zero if m is spent.
func (m *Meter) Mul(p, q poly.Poly) poly.Poly {
	if !m.afford(float64(len(p.Terms()))*float64(len(q.Terms())), longest(p)+longest(q), p.Degree()+q.Degree()) {
		return poly.Poly{}
	}
	return p.Mul(q)
}

// Divide returns the quotient and remainder of p by a nonzero q, or zeros if m is spent.
func (m *Meter) Divide(p, q poly.Poly) (quotient, remainder poly.Poly) {
	lead := q.Terms()[0]
	var steps, left []poly.Term
	for rest := p.Terms(); len(rest) > 0; {
		monomial, divides := rest[0].Monomial.Quo(lead.Monomial)
		if !divides {
			left, rest = append(left, rest[0]), rest[1:]
			continue
		}
		step := poly.Term{Coefficient: rest[0].Coefficient.Quo(lead.Coefficient), Monomial: monomial}
		if !m.afford(float64(len(rest)+len(q.Terms())), step.Coefficient.BitLen(), 0) {
			return poly.Poly{}, poly.Poly{}
		}
		steps = append(steps, step)
		rest = poly.FromTerms(append([]poly.Term(nil), rest...)).Sub(q.MulTerm(step)).Terms()
	}
	return poly.FromTerms(steps), poly.FromTerms(left)
}

// Substitute returns p.Substitute(images), or zero if m is spent.
func (m *Meter) Substitute(p poly.Poly, images map[int]poly.Poly) poly.Poly {
	if !m.affordImage(p, images) {
		return poly.Poly{}
	}
	return p.Substitute(images)
}

// Replace returns p with image for v, or zero if m is spent. By Horner's rule,
// terms cancel at every step, so it costs far less than Substitute where most do.
func (m *Meter) Replace(p poly.Poly, v int, image poly.Poly) poly.Poly {
	const scansPerUnit = 8
	if !m.Spend(1 + len(p.Terms())/scansPerUnit) {
		return poly.Poly{}
	}
	highest := p.DegreeIn(func(w int) bool { return w == v })
	if highest == 0 {
		return p
	}
	coefficients := make([][]poly.Term, highest+1)
	for _, t := range p.Terms() {
		e := t.Monomial.Exponent(v)
		t.Monomial, _ = t.Monomial.Quo(poly.Power(v, e))
		coefficients[e] = append(coefficients[e], t)
	}
	var sum poly.Poly
	for _, terms := range slices.Backward(coefficients) {
		sum = m.Mul(sum, image).Add(poly.FromTerms(terms))
	}
	return sum
}

func (m *Meter) affordImage(p poly.Poly, images map[int]poly.Poly) bool {
	for _, t := range p.Terms() {
		terms, bits, degree, touched := 1.0, t.Coefficient.BitLen(), 0, false
		for v, e := range t.Monomial.Factors() {
			image, replaced := images[v]
			if !replaced {
				degree += e
				continue
			}
			for k := range e { // the monomials of degree e in the image's terms
				terms *= float64(max(len(image.Terms()), 1)+k) / float64(k+1)
			}
			bits, degree, touched = bits+e*(longest(image)-1), degree+e*image.Degree(), true
		}
		if touched && !m.afford(terms, bits, degree) {
			return false
		}
	}
	return m.Spend(len(p.Terms()))
}

// factorable charges for polynomial GCDs, whose cost grows too fast with size to be metered step by step.
func (m *Meter) factorable(p poly.Poly) bool {
	const mostTerms, mostVariables, highestDegree, longestBits, perTerm = 64, 8, 12, 256, 20
	variables := len(p.Variables())
	return len(p.Terms()) <= mostTerms && variables <= mostVariables && p.Degree() <= highestDegree &&
		longest(p) <= longestBits && m.Spend(perTerm*len(p.Terms())*variables)
}

// Factors returns p.Factors(), or a nonconstant p as its only factor if it is large.
func (m *Meter) Factors(p poly.Poly) (unit poly.Rat, factors []poly.Factor) {
	if p.Degree() > 0 && !m.factorable(p) {
		return poly.Int(1), []poly.Factor{{Base: p, Power: 1}}
	}
	return p.Factors()
}

// GCD returns a common divisor of two nonzero polynomials: the greatest, unless they are large.
func (m *Meter) GCD(p, q poly.Poly) poly.Poly {
	if p.Degree() > q.Degree() {
		p, q = q, p
	}
	if p.Degree() > 0 {
		if _, remainder := m.Divide(q, p); remainder.IsZero() && !m.Spent() {
			return p
		}
		if p.Degree() > 1 && m.factorable(p) && m.factorable(q) {
			return poly.GCD(p, q)
		}
	}
	return poly.Const(poly.Int(1))
}
