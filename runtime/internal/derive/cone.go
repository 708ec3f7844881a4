package derive

import (
	"math"
	"math/big"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/infer"
)

// Cone is a fact that says Apex² ≥ Σ w·l², as that of a norm does. Where Apex ≥ 0 its set is
// convex though its polynomial is not concave, so a relaxation needs its tangents to see that.
type Cone struct {
	Apex int
	Legs []exact.Square
	// row is the fact, scaled to Apex² - Σ w·l².
	row infer.Term
}

// ConeOf returns the cone that a fact states, or nil.
func ConeOf(f *infer.Fact) *Cone {
	c := ConeIn(f.Poly(), f.Relation() == infer.Zero)
	if c != nil {
		c.row.Facts = []*infer.Fact{f}
	}
	return c
}

// ConeIn returns the shape of the cone p ≥ 0, or p = 0, or nil. It gives no facts.
func ConeIn(p poly.Poly, equality bool) *Cone {
	if p.Degree() != 2 {
		return nil
	}
	for _, sign := range []int{1, -1} {
		isApex := func(t poly.Term) bool {
			return t.Coefficient.Sign() == sign && t.Monomial == poly.Power(max(exact.First(t.Monomial), 0), 2)
		}
		i := slices.IndexFunc(p.Terms(), isApex)
		if i < 0 || slices.ContainsFunc(p.Terms()[i+1:], isApex) || (sign < 0 && !equality) {
			continue
		}
		apex, scale := exact.First(p.Terms()[i].Monomial), p.Terms()[i].Coefficient.Inv()
		length := poly.Var(apex).Pow(2).Sub(p.Scale(scale))
		if legs, is := legsOf(length); is && length.Degree() == 2 && !slices.Contains(length.Variables(), apex) {
			return &Cone{apex, legs, infer.Scaled(scale)}
		}
	}
	return nil
}

// legsOf writes a quadratic that is never negative as a sum of squares.
func legsOf(p poly.Poly) (legs []exact.Square, is bool) {
	legs, rest, convex := exact.Squares(p)
	if !convex || rest.Degree() > 0 || rest.Constant().Sign() < 0 {
		return nil, false
	}
	if !rest.IsZero() {
		legs = append(legs, exact.Square{Weight: rest.Constant(), Base: poly.Const(poly.Int(1))})
	}
	return legs, true
}

// Length returns the least value of the apex, given a way to evaluate the other variables.
func (c *Cone) Length(value func(poly.Poly) poly.Rat) float64 {
	return math.Sqrt(c.squaredLength(value).Float())
}

func (c *Cone) squaredLength(value func(poly.Poly) poly.Rat) (sum poly.Rat) {
	for _, leg := range c.Legs {
		sum = sum.Add(leg.Weight.Mul(value(leg.Base).Pow(2)))
	}
	return sum
}

// Tangent returns Apex - l ≥ 0 from Apex ≥ 0, for the linear l that touches the cone at a point to that many bits.
func (c *Cone) Tangent(nonnegative *infer.Fact, value func(poly.Poly) poly.Rat, bits uint) *infer.Fact {
	squared := c.squaredLength(value)
	if nonnegative == nil || squared.Sign() == 0 {
		return nonnegative
	}
	var touching, length poly.Poly
	root, isSquare := squareRoot(squared)
	for _, leg := range c.Legs {
		var slope poly.Rat
		if at := value(leg.Base); isSquare {
			slope = at.Quo(root)
		} else {
			slope = shortOfRoot(at.Pow(2).Quo(squared), bits).Mul(poly.Int(int64(at.Sign())))
		}
		touching, length = touching.Add(leg.Base.Scale(leg.Weight.Mul(slope))), length.Add(leg.Base.Pow(2).Scale(leg.Weight))
	}
	// By Cauchy and Schwarz, as the slopes were rounded towards 0.
	excess, is := legsOf(length.Sub(touching.Pow(2)))
	if !is {
		return nil
	}
	t := nonnegative.Theory()
	return ByContradiction(t, Narrowest(nonnegative, c.row.Facts[0]), poly.Var(c.Apex).Sub(touching), func(beyond *infer.Fact) *infer.Fact {
		terms := []infer.Term{infer.Product(beyond, beyond), infer.Scaled(poly.Int(2), beyond, nonnegative), c.row}
		terms = append(terms, Squares(excess)...)
		return t.Sum(terms...)
	})
}

// Tight returns -p ≥ 0 for the cone's p ≥ 0, if that is a constraint of follower k, who pays a fixed price for
// the apex and has no other constraint on it but its sign. Otherwise it returns nil. It may introduce variables.
func (c *Cone) Tight(k int) *infer.Fact {
	row := c.row.Facts[0]
	t, apex := row.Theory(), poly.Var(c.Apex)
	s, isApex := t.Statement(), func(v int) bool { return v == c.Apex }
	holders := slices.DeleteFunc(slices.Clone(s.Followers[k].Constraints), func(j int) bool { return s.Constraints[j].Poly.DegreeIn(isApex) == 0 })
	price := s.Followers[k].Objective.Derivative(c.Apex)
	if len(holders) != 2 || price.Degree() > 0 || price.Constant().Sign() <= 0 || row.Relation() == infer.Zero {
		return nil
	}
	own := slices.IndexFunc(holders, func(j int) bool { return s.Constraints[j].Poly.Equal(row.Poly()) })
	if own < 0 || !s.Constraints[holders[1-own]].Poly.Equal(apex) {
		return nil
	}
	conditions := t.Stationary(k, []int{c.Apex}, holders[own:own+1])
	if conditions == nil {
		return nil
	}
	// Times apex·p, the multipliers drop out of stationarity.
	slack, cone, sign := row.Poly(), conditions.Multipliers[own], conditions.Multipliers[1-own]
	vanishing := t.Sum(infer.Multiple(apex.Mul(slack), conditions.Rows[0]), infer.Multiple(slack, sign.Product),
		infer.Multiple(apex.Mul(price.Add(slack.Derivative(c.Apex))), cone.Product))
	return ByContradiction(t, nil, slack.Neg(), func(positive *infer.Fact) *infer.Fact {
		terms := []infer.Term{infer.Scaled(c.row.Weight, positive, positive), infer.Multiple(apex.Scale(price.Constant().Inv().Neg()), vanishing)}
		return t.Sum(append(terms, Squares(c.Legs, positive)...)...)
	})
}

// squareRoot returns that of r ≥ 0, if it is rational.
func squareRoot(r poly.Rat) (root poly.Rat, is bool) {
	root = poly.FromBig(new(big.Rat).SetFrac(new(big.Int).Sqrt(r.Big().Num()), new(big.Int).Sqrt(r.Big().Denom())))
	return root, root.Pow(2).Equal(r)
}

// shortOfRoot returns the square root of r ≥ 0, rounded down to a multiple of 2^-bits.
func shortOfRoot(r poly.Rat, bits uint) poly.Rat {
	whole := new(big.Int).Lsh(r.Big().Num(), 2*bits)
	whole.Sqrt(whole.Quo(whole, r.Big().Denom()))
	return poly.FromBig(new(big.Rat).SetFrac(whole, new(big.Int).Lsh(big.NewInt(1), bits)))
}
