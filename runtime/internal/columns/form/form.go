// Package form restates a bilevel problem as linear facts about more variables.
//
// The followers' multipliers, each product of two variables, and the value of
// each inequality become variables of the theory. What is left over from the
// linear facts is of three kinds: pairs of which one side is zero, integers,
// and the products' definitions. A search deals with each by changing bounds.
package form

import (
	"math"

	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/derive"
	"github.com/blv-lang/blv/runtime/internal/infer"
	"github.com/blv-lang/blv/runtime/internal/simplex"
)

// Form is a problem in the variables of a theory. It does not change during a search.
type Form struct {
	Theory *infer.Theory
	// Box has the bounds that are constraints, and sets the number of variables.
	Box      infer.Box
	Rows     []*Row
	Pairs    []Pair
	Products []Product
	Integers []int
	// Columns lists variables that cuts may use, though perhaps no row does.
	Columns []int
	// Goal is the row whose slack is minimized.
	Goal *Row
}

// Row says that Entries·x + Constant is at least zero, or zero, or equal to a slack variable.
type Row struct {
	Entries  []simplex.Entry
	Constant float64
	Equality bool
	// Slack is exact.None, or a variable that stands in no row's Entries. Then the row is an equality.
	Slack int
	// Fact makes its proof when that is first needed, and may return nil.
	Fact func() *infer.Fact
}

// RowOf returns the row of a linear fact.
func RowOf(f *infer.Fact) *Row {
	row := Promised(f.Poly(), func() *infer.Fact { return f })
	row.Equality = f.Relation() == infer.Zero
	return row
}

// Promised returns the row p ≥ 0, which a function proves.
func Promised(p poly.Poly, fact func() *infer.Fact) *Row {
	row := &Row{Entries: make([]simplex.Entry, 0, len(p.Terms())), Slack: exact.None, Fact: fact}
	for _, t := range p.Terms() {
		if v := exact.First(t.Monomial); v == exact.None {
			row.Constant = t.Coefficient.Float()
		} else {
			row.Entries = append(row.Entries, simplex.Entry{Column: v, Value: t.Coefficient.Float()})
		}
	}
	return row
}

// At returns Entries·x + Constant, and the sum of the sizes of its terms.
func (r *Row) At(x []float64) (value, size float64) {
	value, size = r.Constant, math.Abs(r.Constant)
	for _, e := range r.Entries {
		term := e.Value * x[e.Column]
		value, size = value+term, size+math.Abs(term)
	}
	return value, size
}

// Side is a variable v or its negative, so that every bound is a lower one.
type Side int32

// Lower returns the side v.
func Lower(v int) Side { return Side(2 * v) }

// Upper returns the side -v.
func Upper(v int) Side { return Side(2*v + 1) }

// SideOf returns the side of which a nonzero multiple of v is a positive multiple.
func SideOf(v int, coefficient float64) Side {
	if coefficient < 0 {
		return Upper(v)
	}
	return Lower(v)
}

// Variable returns v.
func (s Side) Variable() int { return int(s >> 1) }

// Opposite returns the side's negative.
func (s Side) Opposite() Side { return s ^ 1 }

// Sign returns 1 for v and -1 for -v.
func (s Side) Sign() float64 { return float64(1 - 2*(s&1)) }

// At returns the side's value.
func (s Side) At(x []float64) float64 { return s.Sign() * x[s.Variable()] }

// Poly returns the side as a polynomial.
func (s Side) Poly() poly.Poly {
	if s&1 == 1 {
		return poly.Var(s.Variable()).Neg()
	}
	return poly.Var(s.Variable())
}

// Gap is how far a side lies above one of its bounds.
type Gap struct {
	Side Side
	End  float64
	Poly poly.Poly // Side - End, exactly
}

// gapOf returns the gap of a bound, which is that bound's polynomial times a positive scale.
func gapOf(bound poly.Poly) (gap Gap, scale poly.Rat) {
	leading := bound.Terms()[0]
	scale = leading.Coefficient.Abs().Inv()
	gap = Gap{Side: SideOf(exact.First(leading.Monomial), float64(leading.Coefficient.Sign())), Poly: bound.Scale(scale)}
	gap.End = -gap.Poly.Constant().Float()
	return gap, scale
}

// At returns the gap's value.
func (g *Gap) At(x []float64) float64 { return g.Side.At(x) - g.End }

// Pair is two gaps of which one is zero. For a follower's constraint, they are its multiplier and its slack.
type Pair struct {
	Gaps [2]Gap
	// Constraint is the follower's constraint, or else the leader's that is the product.
	Constraint int
	Product    func() *infer.Fact
}

// Violation returns the lesser gap, or zero if that is within rounding.
func (p *Pair) Violation(x []float64) float64 {
	const rounding = 1e-8
	a, b := p.Gaps[0].At(x), p.Gaps[1].At(x)
	if a <= rounding+1e-13*math.Abs(p.Gaps[0].End) || b <= rounding+1e-13*math.Abs(p.Gaps[1].End) {
		return 0
	}
	return min(a, b)
}

// Shut proves that a gap is at most zero, from the fact that the other one is positive.
func (p *Pair) Shut(which int, other *infer.Fact) *infer.Fact {
	if other == nil {
		return nil
	}
	t := other.Theory()
	open, shut := t.Split(other.Case(), p.Gaps[which].Poly)
	return t.Join(open.Case(), t.Sum(infer.Product(open, other), infer.Scaled(poly.Int(-1), p.Product())), shut)
}

// Unit returns the multiple of a bound whose variable has the coefficient 1 or -1. The bound may be nil.
func Unit(bound *infer.Fact) *infer.Fact {
	if bound == nil || bound.Poly().Degree() == 0 {
		return bound
	}
	return derive.Multiple(bound.Poly().Terms()[0].Coefficient.Abs().Inv(), bound)
}
