// Package listing writes a relaxation out in full, for people and for other solvers.
//
// Every kind is listed in one way: generators with their bases, and the SDP that
// they make. A linear program is the case in which each basis is the monomial 1.
package listing

import (
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/sdp"
)

// Kind says how a relaxation was solved.
type Kind uint8

// The kinds, each of which includes those before it.
const (
	Linear Kind = iota
	Quadratic
	Moment
)

// Relaxation minimizes Offset + Scale·Objective. Unknown i of its SDP is Moments[i], and block j is Module[j].
type Relaxation struct {
	Kind          Kind
	Order         int // 0 unless the kind is Moment
	Variables     []Variable
	Objective     poly.Poly
	Offset, Scale float64
	Ideal, Module []Generator
	Moments       []poly.Monomial
	SDP           *sdp.Problem

	// Cutoff, if not nil, says that points with this objective or more may have been left out.
	Cutoff *poly.Rat
	// Source, if not nil, is the problem that was relaxed, from which other orders can be built.
	Source *Scaled
}

// Lazy lists a relaxation when it is asked to. It holds nothing that changes.
type Lazy func() *Relaxation

// Variable is one that the SDP takes less Centre, over Radius.
type Variable struct {
	Name           string
	Centre, Radius float64
	Ranged         bool
	StandsFor      string // the expression that an added variable replaces
}

// Generator is a polynomial in the variables before scaling, with the monomials that it is taken against.
type Generator struct {
	Name  string
	Poly  poly.Poly
	Basis []poly.Monomial
}

// Row is Poly ≥ 0, or Poly = 0.
type Row struct {
	Name     string
	Poly     poly.Poly
	Equality bool
	// ToSecondOrder says that a relaxation has the higher terms replaced by their range on the box.
	ToSecondOrder bool
}

// Short rounds away a number's last digits, which are rounding error, for display.
func Short(v float64) poly.Rat { return poly.Simplest(v, 1e-11*max(v, -v)) }
