package infer

import (
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// Term is a product that is known to be nonnegative, or zero: Weight times the
// polynomials of Facts, times those of Times, Square² and Gram that are given.
// Unless one of the facts is an equality, Weight ≥ 0 and there is no Times.
// In a Frame, the last three are in its coordinates.
type Term struct {
	Weight        poly.Rat
	Facts         []*Fact
	Times, Square poly.Poly // zero stands for none
	Gram          *Gram
}

// Gram is the sum over its rows of (Σ row[i]·Basis[i])². A row may be short, and then lacks its first entries.
type Gram struct {
	Basis []poly.Monomial
	Rows  [][]int64
}

// LargestEntry limits a Gram's entries to those that floating point holds exactly.
const LargestEntry = 1 << 53

// Scaled returns the term w times the product of the facts.
func Scaled(w poly.Rat, facts ...*Fact) Term { return Term{Weight: w, Facts: facts} }

// Product returns the term that is the product of the facts.
func Product(facts ...*Fact) Term { return Scaled(poly.Int(1), facts...) }

// Multiple returns the term p times an equality.
func Multiple(p poly.Poly, equality *Fact) Term {
	if p.Degree() == 0 {
		return Scaled(p.Constant(), equality)
	}
	return Term{Weight: poly.Int(1), Facts: []*Fact{equality}, Times: p}
}

// sign returns what is known of the term, and false if that is nothing.
func (term Term) sign() (Relation, bool) {
	if slices.Contains(term.Facts, nil) || !term.Gram.isValid() {
		return 0, false
	}
	has := func(r Relation) bool {
		return slices.ContainsFunc(term.Facts, func(f *Fact) bool { return f.relation == r })
	}
	switch {
	case has(Zero) || term.Weight.Sign() == 0:
		return Zero, true
	case term.Weight.Sign() < 0 || !term.Times.IsZero():
		return 0, false
	case has(Nonnegative) || !term.Square.IsZero() || term.Gram != nil:
		return Nonnegative, true
	}
	return Positive, true
}

func (g *Gram) isValid() bool {
	return g == nil || !slices.ContainsFunc(g.Rows, func(row []int64) bool {
		return len(row) > len(g.Basis) || slices.ContainsFunc(row, func(n int64) bool { return n > LargestEntry || n < -LargestEntry })
	})
}

// signOf returns what is known of a sum of terms.
func signOf(terms []Term) (Relation, bool) {
	sum := Zero
	for _, term := range terms {
		r, known := term.sign()
		if !known {
			return 0, false
		}
		if r == Positive || sum == Zero {
			sum = r
		}
	}
	return sum, true
}

// expand multiplies the terms out, with each fact's polynomial taken through image.
func expand(terms []Term, image func(*Shape) poly.Poly) poly.Poly {
	products := make([]poly.Poly, len(terms))
	for i, term := range terms {
		product := poly.Const(term.Weight)
		for _, f := range term.Facts {
			product = product.Mul(image(&f.shape))
		}
		if !term.Times.IsZero() {
			product = product.Mul(term.Times)
		}
		if !term.Square.IsZero() {
			product = product.Mul(term.Square.Mul(term.Square))
		}
		if term.Gram != nil {
			product = product.Mul(term.Gram.expand())
		}
		products[i] = product
	}
	return poly.Sum(products...)
}

func (g *Gram) expand() poly.Poly {
	squares := make([]poly.Poly, len(g.Rows))
	for k, row := range g.Rows {
		terms := make([]poly.Term, len(row))
		for i, m := range g.Basis[len(g.Basis)-len(row):] {
			terms[i] = poly.Term{Coefficient: poly.Int(row[i]), Monomial: m}
		}
		squares[k] = poly.FromTerms(terms).Pow(2)
	}
	return poly.Sum(squares...)
}

// Sum concludes the sign of the sum of the terms.
func (t *Theory) Sum(terms ...Term) *Fact {
	relation, known := signOf(terms)
	if !known {
		return nil
	}
	sum := expand(terms, (*Shape).Poly)
	if !t.knows(sum) {
		return nil
	}
	return t.conclude(Step{Rule: RuleCombine, Terms: terms}, sum, relation)
}

// Combine is Frame.Exact in the variables as they are.
func (t *Theory) Combine(target poly.Poly, box Box, terms ...Term) *Fact {
	return t.Frame(nil).Exact(NewShape(target), box, terms...)
}

// Residual returns target less the sum of the terms, in the frame's coordinates. Their facts must not be nil.
func (f *Frame) Residual(target *Shape, terms []Term) poly.Poly {
	return f.Shift(target).Sub(expand(terms, f.Shift))
}

// Exact concludes target - b ≥ 0, where b is the least that the residual can be
// on the box by exact interval arithmetic. With a zero target, a positive b is a contradiction.
func (f *Frame) Exact(target *Shape, box Box, terms ...Term) *Fact {
	relation, known := signOf(terms)
	if !known {
		return nil
	}
	least, ranges, finite := f.leastExactly(f.Residual(target, terms), box)
	if !finite {
		return nil
	}
	return f.conclude(Step{Terms: terms, Ranges: ranges}, target, least, relation)
}

func (f *Frame) conclude(step Step, target *Shape, least poly.Rat, ofTerms Relation) *Fact {
	if !f.theory.knows(target.poly) {
		return nil
	}
	if ofTerms == Zero {
		ofTerms = Nonnegative
	}
	step.Rule, step.Axes = RuleCombine, f.axes
	return f.theory.conclude(step, target.poly.Sub(poly.Const(least)), ofTerms)
}
