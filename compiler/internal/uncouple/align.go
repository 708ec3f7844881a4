package uncouple

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/blv-lang/blv/compiler/internal/algebra"
	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// align changes the variables that no constraint holds, and reports whether it changed any.
//
// An objective grows slowly where its terms of highest degree vanish. The search
// moves outward by boxes, so it can follow such a valley only along an axis.
func (c *change) align() bool {
	c.begin(func(poly.Poly) bool { return true })
	for _, objective := range []*poly.Poly{&c.Lower.Objective, &c.Upper.Objective} { // rewritten as it goes
		for _, level := range levels {
			top := leadingForm(*objective, c.isOpenAt(level.role))
			if top.Degree() <= 2 || len(top.Terms()) == 1 {
				continue
			}
			if forms := c.formsOf(top, level.role); len(forms) < len(top.Variables()) {
				c.adopt(forms)
			} else {
				c.adopt(c.linearFactors(top))
			}
		}
	}
	return c.changed && !c.meter.Spent()
}

// leadingForm returns p's terms of highest degree in the chosen variables, with the others at an arbitrary point.
func leadingForm(p poly.Poly, chosen func(v int) bool) poly.Poly {
	degree := p.DegreeIn(chosen)
	var terms []poly.Term
	for _, part := range algebra.Collect(p, chosen) {
		if degree > 0 && part.Monomial.Degree() == degree {
			terms = append(terms, poly.Term{Coefficient: part.Coefficient.Eval(arbitrary), Monomial: part.Monomial})
		}
	}
	return poly.FromTerms(terms)
}

func arbitrary(v int) poly.Rat { return poly.Int(int64(2 + v*v%17)) }

// linearFactors finds a form's rational linear factors. Where a line meets the zeros of one, the gradient is its normal.
func (c *change) linearFactors(p poly.Poly) (found []poly.Poly) {
	_, factors := c.meter.Factors(p)
	for _, factor := range factors {
		line := map[int]poly.Poly{}
		for i, v := range factor.Base.Variables() {
			line[v] = poly.Var(0).Scale(poly.Int(int64(101 + 37*i*i))).Add(algebra.Int(int64(59*i - 23)))
		}
		for _, root := range realRoots(c.meter.Substitute(factor.Base, line)) {
			point := func(v int) poly.Rat { return line[v].Eval(func(int) poly.Rat { return poly.FromFloat(root) }) }
			if normal := roundedNormal(factor.Base, point); !normal.IsZero() {
				if _, remainder := c.meter.Divide(factor.Base, normal); remainder.IsZero() {
					found = append(found, normal)
				}
			}
		}
	}
	return found
}

// roundedNormal returns p's gradient at a point as a form with short coefficients, or zero.
func roundedNormal(p poly.Poly, point func(v int) poly.Rat) poly.Poly {
	const accuracy = 1e-8
	var gradient exact.Vector
	for _, v := range p.Variables() {
		if slope := p.Derivative(v).Eval(point); slope.Sign() != 0 {
			gradient = append(gradient, exact.Entry{Column: v, Value: slope})
		}
	}
	if gradient == nil {
		return poly.Poly{}
	}
	terms := slices.Clone(form(gradient).Terms())
	for i, t := range terms {
		terms[i].Coefficient = poly.Simplest(t.Coefficient.Float(), accuracy)
	}
	return poly.FromTerms(terms)
}

// realRoots returns those of a polynomial in one variable, as the eigenvalues of its companion matrix.
func realRoots(p poly.Poly) (roots []float64) {
	n := p.Degree()
	if n == 0 {
		return nil
	}
	companion := mat.NewDense(n, n, nil)
	for i := 1; i < n; i++ {
		companion.Set(i, i-1, 1)
	}
	for _, t := range algebra.Monic(p).Terms()[1:] {
		if math.IsInf(t.Coefficient.Float(), 0) {
			return nil
		}
		companion.Set(t.Monomial.Degree(), n-1, -t.Coefficient.Float())
	}
	var eigen mat.Eigen
	if !eigen.Factorize(companion, mat.EigenNone) {
		return nil
	}
	for _, value := range eigen.Values(nil) {
		if imag(value) == 0 && math.Abs(real(value)) < math.MaxFloat64 {
			roots = append(roots, real(value))
		}
	}
	slices.Sort(roots)
	return roots
}
