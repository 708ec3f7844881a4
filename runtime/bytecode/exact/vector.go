package exact

import (
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// Budget is charged for work on vectors. Once it is spent the results mean nothing, so a caller checks it before trusting them.
type Budget interface {
	// Spend takes units, and reports whether they were there.
	Spend(units int) bool
	Spent() bool
	// Cost returns the units for one operation on numbers of the given length in bits.
	Cost(bits int) int
}

// Vector is the nonzero entries, by rising column. Vectors are not changed once made.
type Vector []Entry

// Unit returns the vector with a 1 at index i.
func Unit(i int) Vector { return Vector{{i, poly.Int(1)}} }

// Sum adds up entries given in any order.
func Sum(entries []Entry) Vector { return gathered(entries) }

// Below returns how many entries have an index less than i.
func (v Vector) Below(i int) int {
	n, _ := slices.BinarySearchFunc(v, i, func(e Entry, i int) int { return e.Column - i })
	return n
}

// At returns the entry at index i.
func (v Vector) At(i int) poly.Rat {
	if n := v.Below(i); n < len(v) && v[n].Column == i {
		return v[n].Value
	}
	return poly.Rat{}
}

// Scale returns c·v, for a nonzero c.
func (v Vector) Scale(c poly.Rat) Vector {
	return v.AppendScaled(make(Vector, 0, len(v)), c)
}

// AppendScaled appends the entries of c·v to out.
func (v Vector) AppendScaled(out Vector, c poly.Rat) Vector {
	for _, e := range v {
		out = append(out, Entry{e.Column, e.Value.Mul(c)})
	}
	return out
}

// AddScaled returns v + c·w, for a nonzero c.
func (v Vector) AddScaled(budget Budget, c poly.Rat, w Vector) Vector {
	return v.appendSum(make(Vector, 0, len(v)+len(w)), budget, c, w)
}

func (v Vector) appendSum(sum Vector, budget Budget, c poly.Rat, w Vector) Vector {
	const copiesPerUnit = 8
	cost := len(v) / copiesPerUnit
	for _, e := range w {
		n := 0
		for n < len(v) && v[n].Column < e.Column {
			n++
		}
		sum, v = append(sum, v[:n]...), v[n:]
		e.Value = e.Value.Mul(c)
		if len(v) > 0 && v[0].Column == e.Column {
			e.Value, v = e.Value.Add(v[0].Value), v[1:]
		}
		if e.Value.Sign() != 0 {
			sum = append(sum, e)
		}
		cost += budget.Cost(e.Value.BitLen())
	}
	budget.Spend(cost)
	return append(sum, v...)
}
