// Package linear is sparse linear algebra over the rationals: Gaussian
// elimination, and the feasibility of linear programs.
//
// Every result is exact, and charged to a meter. Once that is spent the results
// mean nothing, so a caller checks it before trusting them.
package linear

import (
	"slices"

	"github.com/blv-lang/blv/compiler/internal/work"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// Entry is one coordinate.
type Entry struct {
	Index int
	Value poly.Rat
}

// Vector is the nonzero entries, by rising index. Vectors are not changed once made.
type Vector []Entry

// Unit returns the vector with a 1 at index i.
func Unit(i int) Vector { return Vector{{i, poly.Int(1)}} }

// Sum adds up entries given in any order, and takes over the slice.
func Sum(entries []Entry) Vector {
	slices.SortFunc(entries, func(a, b Entry) int { return a.Index - b.Index })
	sum := entries[:0]
	for _, e := range entries {
		if last := len(sum) - 1; last >= 0 && sum[last].Index == e.Index {
			e.Value, sum = e.Value.Add(sum[last].Value), sum[:last]
		}
		if e.Value.Sign() != 0 {
			sum = append(sum, e)
		}
	}
	return sum
}

// Below returns how many entries have an index less than i.
func (v Vector) Below(i int) int {
	n, _ := slices.BinarySearchFunc(v, i, func(e Entry, i int) int { return e.Index - i })
	return n
}

// At returns the entry at index i.
func (v Vector) At(i int) poly.Rat {
	if n := v.Below(i); n < len(v) && v[n].Index == i {
		return v[n].Value
	}
	return poly.Rat{}
}

// Scale returns c·v, for a nonzero c.
func (v Vector) Scale(c poly.Rat) Vector {
	return v.appendScaled(make(Vector, 0, len(v)), c)
}

func (v Vector) appendScaled(out Vector, c poly.Rat) Vector {
	for _, e := range v {
		out = append(out, Entry{e.Index, e.Value.Mul(c)})
	}
	return out
}

// AddScaled returns v + c·w, for a nonzero c.
func (v Vector) AddScaled(meter *work.Meter, c poly.Rat, w Vector) Vector {
	return v.appendSum(make(Vector, 0, len(v)+len(w)), meter, c, w)
}

func (v Vector) appendSum(sum Vector, meter *work.Meter, c poly.Rat, w Vector) Vector {
	const copiesPerUnit = 8
	cost := len(v) / copiesPerUnit
	for _, e := range w {
		n := 0
		for n < len(v) && v[n].Index < e.Index {
			n++
		}
		sum, v = append(sum, v[:n]...), v[n:]
		e.Value = e.Value.Mul(c)
		if len(v) > 0 && v[0].Index == e.Index {
			e.Value, v = e.Value.Add(v[0].Value), v[1:]
		}
		if e.Value.Sign() != 0 {
			sum = append(sum, e)
		}
		cost += work.Weight(e.Value.BitLen())
	}
	meter.Spend(cost)
	return append(sum, v...)
}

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
func (n Numbering) Vector(p poly.Poly) Vector {
	entries := make([]Entry, len(p.Terms()))
	for i, t := range p.Terms() {
		entries[i] = Entry{n.Of(t.Monomial), t.Coefficient}
	}
	return Sum(entries)
}

// Combine returns the sum of each of p's coefficients times the image of its monomial.
func Combine(meter *work.Meter, p poly.Poly, image func(poly.Monomial) Vector) Vector {
	var entries Vector
	for _, t := range p.Terms() {
		if entries = image(t.Monomial).appendScaled(entries, t.Coefficient); meter.Spent() {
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
	return Sum(entries)
}
