package poly_test

import (
	"math"
	"math/big"
	"testing"

	"pgregory.net/rapid"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

const variableCount = 3

var rationals = rapid.Custom(func(t *rapid.T) poly.Rat {
	return poly.Frac(rapid.Int64().Draw(t, "num"), rapid.Int64Min(1).Draw(t, "den"))
})

var polynomials = rapid.Custom(func(t *rapid.T) poly.Poly {
	var terms []poly.Term
	for range rapid.IntRange(0, 4).Draw(t, "terms") {
		term := poly.Term{Coefficient: poly.Frac(rapid.Int64Range(-9, 9).Draw(t, "num"), rapid.Int64Range(1, 4).Draw(t, "den"))}
		for v := range variableCount {
			term.Monomial = term.Monomial.Mul(poly.Power(v, rapid.IntRange(0, 2).Draw(t, "power")))
		}
		terms = append(terms, term)
	}
	return poly.FromTerms(terms)
})

func TestRatAgreesWithMathBig(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		a, b := rationals.Draw(t, "a"), rationals.Draw(t, "b")
		same := func(got poly.Rat, want *big.Rat) {
			float, _ := want.Float64()
			if !got.Equal(poly.FromBig(want)) || got.String() != want.RatString() || got.Float() != float {
				t.Fatalf("got %v, want %v", got, want)
			}
		}
		same(a.Add(b), new(big.Rat).Add(a.Big(), b.Big()))
		same(a.Mul(b), new(big.Rat).Mul(a.Big(), b.Big()))
		same(a.Add(b).Sub(b), a.Big())
		long, longer := a.Mul(b), a.Mul(a).Mul(b)
		same(long.Add(longer), new(big.Rat).Add(long.Big(), longer.Big()))
		same(long.Mul(longer), new(big.Rat).Mul(long.Big(), longer.Big()))
		if a.Cmp(b) != a.Big().Cmp(b.Big()) || a.Cmp(poly.FromBig(a.Big())) != 0 || a.Add(b).Cmp(a) != b.Sign() {
			t.Fatalf("%v and %v compare wrongly", a, b)
		}
		if b.Sign() != 0 {
			same(a.Quo(b), new(big.Rat).Quo(a.Big(), b.Big()))
		}
	})
}

func TestSimplestFindsShortFractions(t *testing.T) {
	for f, want := range map[float64]string{0.3333333334: "1/3", -2.5: "-5/2", 1e-12: "0", 7: "7"} {
		if got := poly.Simplest(f, 1e-9).String(); got != want {
			t.Errorf("Simplest(%v) = %s, want %s", f, got, want)
		}
	}
	if got := poly.Simplest(math.Pi*1e200, 0).Float(); got != math.Pi*1e200 {
		t.Errorf("a huge number became %v", got)
	}
}

func TestArithmeticCommutesWithEvaluation(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p, q := polynomials.Draw(t, "p"), polynomials.Draw(t, "q")
		point := rapid.SliceOfN(rationals, variableCount, variableCount).Draw(t, "point")
		at := func(r poly.Poly) poly.Rat { return r.Eval(func(v int) poly.Rat { return point[v] }) }
		if !at(p.Mul(q)).Equal(at(p).Mul(at(q))) || !at(p.Sub(q)).Equal(at(p).Sub(at(q))) {
			t.Fatal("product or difference is wrong")
		}
		if !p.Mul(q).Derivative(0).Equal(p.Derivative(0).Mul(q).Add(q.Derivative(0).Mul(p))) {
			t.Fatal("the product rule fails")
		}
		q = q.Scale(rationals.Draw(t, "scale"))
		composed := at(p.Substitute(map[int]poly.Poly{0: q, 1: poly.Var(0)}))
		point[0], point[1] = at(q), point[0]
		if !composed.Equal(at(p)) {
			t.Fatal("substitution is wrong")
		}
	})
}

func TestGCDAndFactorsRecoverPlantedFactors(t *testing.T) {
	nonzero := polynomials.Filter(func(p poly.Poly) bool { return !p.IsZero() })
	rapid.Check(t, func(t *rapid.T) {
		common, p, q := nonzero.Draw(t, "common"), nonzero.Draw(t, "p"), nonzero.Draw(t, "q")
		if _, rest := poly.GCD(common.Mul(p), common.Mul(q)).Divide(common); !rest.IsZero() {
			t.Fatal("the GCD lacks the common factor")
		}
		unit, factors := common.Pow(2).Factors()
		product := poly.Const(unit)
		for _, f := range factors {
			product = product.Mul(f.Base.Pow(f.Power))
			if f.Power%2 != 0 {
				t.Fatalf("%v has an odd power in a square", f.Base)
			}
		}
		if !product.Equal(common.Pow(2)) {
			t.Fatal("the factors do not multiply back")
		}
	})
}

func TestFormatReadsLikeAModel(t *testing.T) {
	p := poly.Var(0).Sub(poly.Var(1).Scale(poly.Frac(1, 2))).Pow(2).Neg().Add(poly.Const(poly.Int(1)))
	if got, want := p.String(), "-v0^2 + v0*v1 - 1/4*v1^2 + 1"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
