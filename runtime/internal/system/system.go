// Package system is a polynomial program in exact arithmetic, and its way into
// floating point.
//
// A piece of the search is degenerate by construction: its rows repeat, cancel
// and meet tangentially. Whether a row vanishes is therefore decided exactly,
// once for the piece (Reduce). Only then is it scaled to a box (View), where
// the numerical methods work.
package system

import (
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/scaled"
)

// Relation is how a row's polynomial compares with zero.
type Relation uint8

// The relations. Numerical methods see Positive as its closure.
const (
	Nonnegative Relation = iota
	Positive
	Zero
)

func (r Relation) String() string { return [...]string{">= 0", "> 0", "= 0"}[r] }

// Row is one constraint.
type Row struct {
	Name     string
	Poly     poly.Poly
	Relation Relation
	Use      scaled.Use
	// Degree is what the compiler's truncation allows for the row; 0 means its own.
	Degree int
	// OfK marks the rows of the article's KKT set.
	OfK bool
	// Slope marks the sign of an active constraint's gradient, of which other rows tend to be multiples.
	Slope bool
}

// HoldsFor reports whether the row holds where its polynomial has this sign.
func (r Row) HoldsFor(sign int) bool {
	switch r.Relation {
	case Zero:
		return sign == 0
	case Positive:
		return sign > 0
	default:
		return sign >= 0
	}
}

// System is to minimize Objective over Variables, subject to Rows.
type System struct {
	Variables []int
	Objective poly.Poly
	Rows      []Row
}

// Point has an exact value for every variable number.
type Point []poly.Rat

// Value returns p at the point.
func (x Point) Value(p poly.Poly) poly.Rat { return p.Eval(func(v int) poly.Rat { return x[v] }) }

// Floats returns the point, rounded.
func (x Point) Floats() []float64 {
	floats := make([]float64, len(x))
	for v, value := range x {
		floats[v] = value.Float()
	}
	return floats
}

// SignOfMultiple returns the sign of c if p = c·q, and otherwise 0.
func SignOfMultiple(p, q poly.Poly) int {
	ours, theirs := p.Terms(), q.Terms()
	if len(ours) == 0 || len(ours) != len(theirs) || ours[0].Monomial != theirs[0].Monomial {
		return 0
	}
	ratio := ours[0].Coefficient.Quo(theirs[0].Coefficient)
	for i, t := range theirs {
		if ours[i].Monomial != t.Monomial || !ours[i].Coefficient.Equal(t.Coefficient.Mul(ratio)) {
			return 0
		}
	}
	return ratio.Sign()
}
