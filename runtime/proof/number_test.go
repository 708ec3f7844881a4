package proof

import (
	"math/big"
	"math/rand/v2"
	"testing"
)

func randomNumber(r *rand.Rand) *number {
	z := integer(r.Int64() >> r.IntN(64) * int64(r.IntN(3)-1))
	z.exp = r.IntN(141) - 70
	z.divide(big.NewInt([]int64{1, 1, 3, 15, 1000, 1 + r.Int64N(1<<40)}[r.IntN(6)]))
	if r.IntN(4) == 0 {
		return z.times(randomNumber(r)).plus(z)
	}
	return z
}

func TestNumbersAgreeWithMathBig(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 5000 {
		a, b := randomNumber(r), randomNumber(r)
		x, y := a.rat(), b.rat()
		same := func(operation string, got *number, want *big.Rat) {
			if got.rat().Cmp(want) != 0 || a.rat().Cmp(x) != 0 || b.rat().Cmp(y) != 0 {
				t.Fatalf("%s of %v and %v gives %v, want %v", operation, x, y, got.rat(), want)
			}
		}
		same("plus", a.plus(b), new(big.Rat).Add(x, y))
		same("minus", a.minus(b), new(big.Rat).Sub(x, y))
		same("times", a.times(b), new(big.Rat).Mul(x, y))
		same("reduced", a.reduced(), x)
		same("fromRat", fromRat(x), x)
		if b.sign() != 0 {
			same("over", a.over(b), new(big.Rat).Quo(x, y))
		}
		floor := a.floor()
		if a.compare(b) != x.Cmp(y) || a.isWhole() != x.IsInt() || !floor.isWhole() || floor.compare(a) > 0 || floor.plus(one).compare(a) <= 0 {
			t.Fatalf("%v and %v are compared or rounded wrongly", x, y)
		}
		lo, hi := a.outward(-1), a.outward(1)
		if lo.compare(a) > 0 || hi.compare(a) < 0 || lo.odd != nil || hi.minus(lo).times(integer(1<<60)).compare(a.abs()) > 0 {
			t.Fatalf("%v is rounded outward to %v and %v", x, lo.rat(), hi.rat())
		}
	}
}

func TestGramMatricesAreMultipliedOutExactly(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	basis := []monomial{monomialOf(), monomialOf(0), monomialOf(1), monomialOf(0, 0), monomialOf(0, 1), monomialOf(1)}
	for range 200 {
		var rows [][]int64
		var want poly
		for range r.IntN(8) {
			var row []int64
			var base []term
			for _, m := range basis[r.IntN(len(basis)):] {
				row = append(row, []int64{0, maxGramEntry, -maxGramEntry, r.Int64N(2*maxGramEntry) - maxGramEntry}[r.IntN(4)])
				base = append(base, term{m, integer(row[len(row)-1])})
			}
			p := gathered(base)
			rows, want = append(rows, row), want.plus(p.times(p))
		}
		if !gramOf(basis, rows).equals(want) {
			t.Fatalf("the rows %v are multiplied out wrongly", rows)
		}
	}
}

func TestLeastIsBelowEveryValueOnTheBox(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 6))
	small := func() *number { return integer(r.Int64N(41) - 20).over(integer(1 + r.Int64N(7))) }
	bounded := 0
	for range 5000 {
		b, point := box{}, map[int]poly{}
		for v := range 3 {
			at := small()
			point[v] = constant(at)
			side := func(sign int64, infinite end) end {
				if r.IntN(8) == 0 {
					return infinite
				}
				return end{value: at.plus(small().abs().times(integer(sign * r.Int64N(2))))}
			}
			b[v] = interval{side(-1, everything.lo), side(1, everything.hi)}
		}
		terms := make([]term, 1+r.IntN(14))
		for i := range terms {
			terms[i] = term{monomialOf([]int{r.IntN(3), r.IntN(3), r.IntN(3), r.IntN(3)}[r.IntN(5):]...), small()}
		}
		p := gathered(terms)
		value, _ := substituting(point).of(p).value()
		least, quick := b.least(p), b.leastAbove(p)
		if least == nil {
			continue
		}
		if bounded++; least.compare(value) > 0 || quick.compare(least) > 0 || quick.sign() != least.sign() {
			t.Fatalf("the bounds are %v and %v, and a value is %v", least, quick, value)
		}
	}
	if bounded < 2000 {
		t.Errorf("only %d polynomials had a bound", bounded)
	}
}
