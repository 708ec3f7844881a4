package exact_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

const variables = 4

func randomPoly(r *rand.Rand, degree int) poly.Poly {
	terms := make([]poly.Term, 1+r.IntN(5))
	for i := range terms {
		terms[i].Coefficient = poly.Frac(r.Int64N(19)-9, 1+r.Int64N(3))
		for range r.IntN(degree + 1) {
			terms[i].Monomial = terms[i].Monomial.Mul(poly.Power(r.IntN(variables), 1))
		}
	}
	return poly.FromTerms(terms)
}

func TestGradientAndRenameAgreeWithTheSlowWays(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	isOdd := func(v int) bool { return v%2 == 1 }
	for range 300 {
		p := randomPoly(r, 4)
		gradient := exact.Gradient(p, isOdd)
		for v := range variables {
			if want := p.Derivative(v).Scale(poly.Int(int64(v % 2))); !gradient[v].Equal(want) {
				t.Fatalf("the derivative of %v by v%d is %v, want %v", p, v, gradient[v], want)
			}
		}
		merged := p.Substitute(map[int]poly.Poly{1: poly.Var(0), 2: poly.Var(1), 3: poly.Var(1)})
		if got := exact.Rename(p, func(v int) int { return v / 2 }); !got.Equal(merged) {
			t.Fatalf("%v is renamed to %v, want %v", p, got, merged)
		}
	}
}

func TestSquaresAddUpToAConvexQuadratic(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	for i := range 600 {
		p := randomPoly(r, 1)
		for range r.IntN(4) {
			p = p.Add(randomPoly(r, 1).Pow(2))
		}
		spoilt := i%2 == 1
		if spoilt {
			p = p.Add(randomPoly(r, 3))
		}
		squares, rest, convex := exact.Squares(p)
		if !convex {
			if !spoilt {
				t.Fatalf("%v is not found convex", p)
			}
			continue
		}
		sum := rest
		for _, s := range squares {
			if sum = sum.Add(s.Base.Pow(2).Scale(s.Weight)); s.Weight.Sign() <= 0 || s.Base.Degree() != 1 {
				t.Fatalf("%v has the square %v", p, s)
			}
		}
		if !sum.Equal(p) || rest.Degree() > 1 {
			t.Fatalf("%v is written as %v and %v", p, squares, rest)
		}
	}
}

func TestSetsAreNumberedByTheirLeastMembers(t *testing.T) {
	s := exact.NewSets(7)
	s.Join(s.Join(exact.None, 5), 3)
	notFour := func(v int) bool { return v != 4 }
	s.JoinTerms(poly.Var(6).Mul(poly.Var(4)).Add(poly.Var(1)).Terms(), notFour)
	s.Join(6, 5)
	index, count := s.Number([]int{1, 2, 3, 4, 5, 6})
	if want := []int{0, 0, 1, 0, 2, 0, 0}; !slices.Equal(index, want) || count != 3 || s.JoinTerms(poly.Var(4).Terms(), notFour) != exact.None {
		t.Errorf("got %v and %d sets, want %v", index, count, want)
	}
}
