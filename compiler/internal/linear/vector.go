// Package linear reads polynomials as sparse vectors over the rationals, and
// decides the feasibility of linear programs in them.
//
// Every result is exact, and charged to a meter. Once that is spent the results
// mean nothing, so a caller checks it before trusting them.
package linear

import (
	"github.com/blv-lang/blv/compiler/internal/work"
	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// Numbering gives each monomial an index, in the order that it meets them.
type Numbering map[poly.Monomial]int

// Of returns m's index.
func (n Numbering) Of(m poly.Monomial) int {
	i, known := n[m]
	if !known {
		i = len(n)
		n[m] = i
	}
	return i
}

// Vector returns p's coefficients.
func (n Numbering) Vector(p poly.Poly) exact.Vector {
	entries := make([]exact.Entry, len(p.Terms()))
	for i, t := range p.Terms() {
		entries[i] = exact.Entry{Column: n.Of(t.Monomial), Value: t.Coefficient}
	}
	return exact.Sum(entries)
}

// Combine returns the sum of each of p's coefficients times the image of its monomial.
func Combine(meter *work.Meter, p poly.Poly, image func(poly.Monomial) exact.Vector) exact.Vector {
	var entries exact.Vector
	for _, t := range p.Terms() {
		if entries = image(t.Monomial).AppendScaled(entries, t.Coefficient); meter.Spent() {
			return nil
		}
	}
	cost := len(p.Terms())
	for _, e := range entries {
		cost += work.Weight(e.Value.BitLen())
	}
	if !meter.Spend(cost) {
		return nil
	}
	return exact.Sum(entries)
}
