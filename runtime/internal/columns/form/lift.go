package form

import (
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/derive"
	"github.com/blv-lang/blv/runtime/internal/infer"
	"github.com/blv-lang/blv/runtime/internal/statement"
)

// lifter makes quadratics linear, with one variable for each product or square.
type lifter struct {
	theory   *infer.Theory
	products []Product
	known    map[productKey]int
	// bases has the definitions of the linear forms that are squared.
	bases    []*Row
	baseRows map[int]*Row
	baseFor  map[string]definition
}

type productKey struct{ left, right int }

// definition is a variable v with the fact v - p = 0.
type definition struct {
	variable int
	fact     *infer.Fact
}

// lift returns multiples of definitions that, added to p, make it linear.
func (l *lifter) lift(p poly.Poly) (terms []infer.Term) {
	for _, block := range quadraticBlocks(p) {
		squares, isDefinite := definiteSquares(block)
		for _, square := range squares {
			terms = append(terms, l.liftSquare(square)...)
		}
		if isDefinite {
			continue
		}
		unmixed := block.Filter(func(m poly.Monomial) bool { return m.Degree() == 2 && !isMixed(l.theory.Statement(), m) })
		if len(unmixed.Terms()) > 1 && slices.ContainsFunc(block.Terms(), func(t poly.Term) bool { return isMixed(l.theory.Statement(), t.Monomial) }) {
			terms, block = append(terms, l.lift(unmixed)...), block.Sub(unmixed)
		}
		for _, t := range block.Terms() {
			if t.Monomial.Degree() == 2 {
				left, right := factorsOf(t.Monomial)
				terms = append(terms, infer.Scaled(t.Coefficient, l.product(left, right, poly.Rat{})))
			}
		}
	}
	return terms
}

// linear returns the linear fact that says the same as f.
func (l *lifter) linear(f *infer.Fact) *infer.Fact {
	if f.Poly().Degree() < 2 {
		return f
	}
	return l.theory.Sum(append(l.lift(f.Poly()), infer.Product(f))...)
}

// liftSquare returns terms that add up to something linear, less the square.
func (l *lifter) liftSquare(square exact.Square) []infer.Term {
	scale, base := balanced(l.theory, square.Base.Sub(poly.Const(square.Base.Constant())))
	weight, centre := square.Weight.Mul(scale.Pow(2)), square.Base.Constant().Quo(scale).Neg()
	if len(base.Terms()) == 1 {
		v := exact.First(base.Terms()[0].Monomial)
		return []infer.Term{infer.Scaled(weight, l.product(v, v, centre))}
	}
	key := base.String()
	u, known := l.baseFor[key]
	if !known {
		u.variable, u.fact = l.theory.Define(base)
		l.baseFor[key], l.baseRows[u.variable] = u, RowOf(u.fact)
		l.bases = append(l.bases, l.baseRows[u.variable])
	}
	squared := l.product(u.variable, u.variable, centre)
	sum := poly.Sum(poly.Var(u.variable), base, poly.Const(centre.Mul(poly.Int(-2))))
	return []infer.Term{infer.Scaled(weight, squared), infer.Multiple(sum.Scale(weight), u.fact)}
}

// product returns the definition of a product's variable. A square keeps the centre that it was first given.
func (l *lifter) product(left, right int, centre poly.Rat) *infer.Fact {
	key := productKey{left, right}
	at, known := l.known[key]
	if !known {
		p := Product{Left: left, Right: right, Centre: centre}
		shift := poly.Const(centre)
		p.Variable, p.Definition = l.theory.Define(poly.Var(left).Sub(shift).Mul(poly.Var(right).Sub(shift)))
		at, l.products = len(l.products), append(l.products, p)
		l.known[key] = at
	}
	return l.products[at].Definition
}

func factorsOf(m poly.Monomial) (left, right int) {
	left = exact.First(m)
	for v := range m.Factors() {
		right = v
	}
	return left, right
}

// quadraticBlocks returns the parts of a quadratic that share no variable, each with its variables' linear terms.
func quadraticBlocks(p poly.Poly) []poly.Poly {
	if p.Degree() < 2 {
		return nil
	}
	variables := p.Filter(func(m poly.Monomial) bool { return m.Degree() == 2 }).Variables()
	place := func(v int) (int, bool) { return slices.BinarySearch(variables, v) }
	joined := exact.NewSets(len(variables))
	for _, t := range p.Terms() {
		if t.Monomial.Degree() == 2 {
			left, right := factorsOf(t.Monomial)
			a, _ := place(left)
			b, _ := place(right)
			joined.Join(a, b)
		}
	}
	index, count := joined.Number(exact.NewSets(len(variables)))
	terms := make([][]poly.Term, count)
	for _, t := range p.Terms() {
		if i, found := place(exact.First(t.Monomial)); found {
			terms[index[i]] = append(terms[index[i]], t)
		}
	}
	blocks := make([]poly.Poly, count)
	for i := range blocks {
		blocks[i] = poly.FromTerms(terms[i])
	}
	return blocks
}

// definiteSquares writes a convex or concave quadratic as squares, up to an affine rest.
func definiteSquares(block poly.Poly) ([]exact.Square, bool) {
	leading := block.Terms()[0]
	if left, right := factorsOf(leading.Monomial); left != right {
		return nil, false
	}
	sign := poly.Int(int64(leading.Coefficient.Sign()))
	squares, _, convex := exact.Squares(block.Scale(sign))
	for i := range squares {
		squares[i].Weight = squares[i].Weight.Mul(sign)
	}
	return squares, convex
}

// normalised writes a nonzero p as scale·unit, where unit leads with a positive coefficient. Its coefficients
// are coprime integers if those are short, as sums of them are then exact in floating point.
func normalised(p poly.Poly) (scale poly.Rat, unit poly.Poly) {
	const short = 36
	scale, unit = p.Primitive()
	if slices.ContainsFunc(unit.Terms(), func(t poly.Term) bool { return t.Coefficient.BitLen() > short }) {
		scale = p.Terms()[0].Coefficient
		unit = p.Scale(scale.Inv())
	}
	return scale, unit
}

// balanced is normalised, but unless the unit is whole at every point, a power of two brings its coefficients near 1.
func balanced(t *infer.Theory, p poly.Poly) (scale poly.Rat, unit poly.Poly) {
	const modest = 64
	scale, unit = normalised(p)
	largest := 0.0
	for _, term := range unit.Terms() {
		largest = max(largest, math.Abs(term.Coefficient.Float()))
	}
	if largest <= modest || t.IsWhole(unit) {
		return scale, unit
	}
	power := poly.FromFloat(math.Ldexp(1, math.Ilogb(largest)))
	return scale.Mul(power), unit.Scale(power.Inv())
}

// tidy returns a positive multiple of a linear fact whose coefficients are normalised.
func tidy(f *infer.Fact) *infer.Fact {
	if f == nil || f.Poly().Degree() == 0 {
		return f
	}
	scale, _ := normalised(f.Poly().Sub(poly.Const(f.Poly().Constant())))
	return derive.Multiple(scale.Abs().Inv(), f)
}

// fitsFloats reports whether every coefficient is far from the ends of floating point.
func fitsFloats(p poly.Poly) bool {
	return !slices.ContainsFunc(p.Terms(), func(t poly.Term) bool {
		size := math.Abs(t.Coefficient.Float())
		return size < 1e-60 || size > 1e60
	})
}

// isMixed reports whether a monomial is the product of a follower's variable and one that is not.
func isMixed(s *statement.Statement, m poly.Monomial) bool {
	isFollowers := func(v int) bool { return v < len(s.Variables) && s.Variables[v].Owner != statement.Leader }
	left, right := factorsOf(m)
	return m.Degree() == 2 && isFollowers(left) != isFollowers(right)
}
