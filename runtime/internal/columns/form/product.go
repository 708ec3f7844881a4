package form

import (
	"math"
	"sync"

	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/infer"
	"github.com/blv-lang/blv/runtime/internal/simplex"
)

// Product is a variable that equals Left·Right or, if those are the same, (Left - Centre)².
type Product struct {
	Variable, Left, Right int
	Centre                poly.Rat
	Definition            *infer.Fact
	// Under and Over say whether the problem gains if Variable is too small, or too large.
	Under, Over bool
	// Cost is a square's coefficient in the goal, if that is positive and no constraint has it. Otherwise it is 0.
	Cost float64
}

// IsSquare reports whether the factors are the same.
func (p *Product) IsSquare() bool { return p.Left == p.Right }

// At returns the value that Variable should have.
func (p *Product) At(x []float64) float64 {
	centre := p.Centre.Float()
	return (x[p.Left] - centre) * (x[p.Right] - centre)
}

// Tangent returns the row that touches a square from below, at about this offset from its centre.
func (p *Product) Tangent(offset float64) *Row {
	const bits = 30 // the error is that of the offset, squared
	fraction, exponent := math.Frexp(offset)
	return p.ExactTangent(poly.FromFloat(math.Ldexp(math.Round(fraction*(1<<bits)), exponent-bits)))
}

// ExactTangent is Tangent at exactly the offset.
func (p *Product) ExactTangent(offset poly.Rat) *Row {
	at := offset.Float()
	row := &Row{
		Constant: at * (at + 2*p.Centre.Float()),
		Slack:    exact.None,
		Fact: sync.OnceValue(func() *infer.Fact {
			square := infer.Term{Weight: poly.Int(1), Square: poly.Var(p.Left).Sub(poly.Const(p.Centre.Add(offset)))}
			return p.Definition.Theory().Sum(square, infer.Product(p.Definition))
		}),
	}
	row.add(p.Left, -2*at)
	row.add(p.Variable, 1)
	return row
}

// Edge is a bound on a factor. Its fact is nil if the bound is only being tried, and then so is that of any row made from it.
type Edge struct {
	Side  Side
	Limit float64
	Fact  *infer.Fact
}

// end returns the value at which the bound is tight.
func (e Edge) end() float64 {
	if e.Fact != nil {
		return e.Fact.End().Float()
	}
	return e.Side.Sign() * e.Limit
}

// Envelope returns McCormick's row for a bound on each factor: the product of the two bounds.
func (p *Product) Envelope(left, right Edge) *Row {
	sign, a, b, centre := left.Side.Sign()*right.Side.Sign(), left.end(), right.end(), p.Centre.Float()
	row := &Row{Slack: exact.None, Constant: sign * (a*b - centre*centre)}
	if p.IsSquare() {
		row.add(p.Left, sign*(2*centre-a-b))
	} else {
		row.add(p.Left, -sign*b)
		row.add(p.Right, -sign*a)
	}
	row.add(p.Variable, sign)
	row.Fact = sync.OnceValue(func() *infer.Fact {
		return p.Definition.Theory().Sum(infer.Product(Unit(left.Fact), Unit(right.Fact)), infer.Scaled(poly.Int(int64(sign)), p.Definition))
	})
	return row
}

// Pinned returns the equality that holds once a factor's two bounds meet.
func (p *Product) Pinned(lower, upper Edge) *Row {
	other := p.Left + p.Right - lower.Side.Variable()
	row := &Row{Slack: exact.None, Equality: true}
	row.add(other, -lower.end())
	row.add(p.Variable, 1)
	row.Fact = sync.OnceValue(func() *infer.Fact {
		t := p.Definition.Theory()
		return t.Sum(infer.Multiple(poly.Var(other), t.Equate(Unit(lower.Fact), Unit(upper.Fact))), infer.Product(p.Definition))
	})
	return row
}

func (r *Row) add(v int, coefficient float64) {
	if coefficient != 0 {
		r.Entries = append(r.Entries, simplex.Entry{Column: v, Value: coefficient})
	}
}
