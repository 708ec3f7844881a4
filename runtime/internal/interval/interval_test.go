package interval_test

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/interval"
)

// draw returns floats of all sizes, and often those at which rounding changes its ways.
func draw(r *rand.Rand) float64 {
	sign := float64(2*r.IntN(2) - 1)
	switch r.IntN(5) {
	case 0:
		return sign * []float64{0, 1, 3, 0.1, math.MaxFloat64, math.SmallestNonzeroFloat64, 0x1p-1022, 0x1p1023}[r.IntN(8)]
	case 1:
		return sign * math.Ldexp(r.Float64(), r.IntN(2098)-1074)
	case 2:
		return sign * math.Ldexp(r.Float64(), []int{-1050, -1010, -520, 512, 1024}[r.IntN(5)])
	}
	return sign * math.Ldexp(r.Float64(), r.IntN(9)-4)
}

// around returns an interval, and a number in it that is often an end.
func around(r *rand.Rand) (interval.Interval, poly.Rat) {
	a, b := draw(r), draw(r)
	span := interval.Point(a).Hull(interval.Point(b))
	switch r.IntN(8) {
	case 0:
		span.Lo = math.Inf(-1)
	case 1:
		span.Hi = math.Inf(1)
	case 2, 3:
		span = interval.Point(a)
	case 4:
		a = span.Clamp(0)
	}
	return span, poly.FromFloat(a)
}

func holds(a interval.Interval, x poly.Rat) bool {
	return (math.IsInf(a.Lo, -1) || poly.FromFloat(a.Lo).Cmp(x) <= 0) && (math.IsInf(a.Hi, 1) || poly.FromFloat(a.Hi).Cmp(x) >= 0)
}

func TestResultsHoldTheExactOnes(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 20_000 {
		a, x := around(r)
		b, y := around(r)
		c, e := draw(r), 1+r.IntN(5)
		check := func(operation string, got interval.Interval, want poly.Rat) {
			if !holds(got, want) {
				t.Fatalf("%s of %v, %v, %g, %d gives %v, which misses the result for %g and %g", operation, a, b, c, e, got, x.Float(), y.Float())
			}
		}
		check("Add", a.Add(b), x.Add(y))
		check("Mul", a.Mul(b), x.Mul(y))
		check("Scale", a.Scale(c), x.Mul(poly.FromFloat(c)))
		check("Pow", a.Pow(e), x.Pow(e))
		check("Of", interval.Of(x.Mul(y).Quo(poly.Int(int64(e)))), x.Mul(y).Quo(poly.Int(int64(e))))
		fraction := poly.Frac((r.Int64()-1<<62)>>r.IntN(20), 1+r.Int64()>>(1+r.IntN(20)))
		if check("Of", interval.Of(fraction), fraction); c != 0 {
			check("Over", a.Over(math.Abs(c)), x.Quo(poly.FromFloat(math.Abs(c))))
		}
	}
}

func TestExactResultsStayExact(t *testing.T) {
	of := func(lo, hi float64) interval.Interval { return interval.Interval{Lo: lo, Hi: hi} }
	infinity, huge := math.Inf(1), poly.FromBig(new(big.Rat).SetInt(new(big.Int).Lsh(big.NewInt(1), 2000)))
	for i, c := range [][2]interval.Interval{
		{of(0.1, 1).Add(of(-0.1, 2)), of(0, 3)},
		{of(0, 2).Mul(of(0, infinity)), of(0, infinity)},
		{interval.All().Scale(0), of(0, 0)},
		{of(0, 6).Over(3), of(0, 2)},
		{of(-3, 2).Pow(2), of(0, 9)}, {of(-3, -2).Pow(2), of(4, 9)}, {of(2, 3).Pow(2), of(4, 9)}, {of(-3, 2).Pow(3), of(-27, 8)},
		{interval.Point(1e-300).Scale(1e-300), of(0, math.SmallestNonzeroFloat64)},
		{interval.Point(math.MaxFloat64).Scale(2), of(math.MaxFloat64, infinity)},
		{interval.Of(poly.Frac(3, 4)), of(0.75, 0.75)}, {interval.Of(poly.FromFloat(1e300)), of(1e300, 1e300)},
		{interval.Of(huge), of(math.MaxFloat64, infinity)},
		{of(0, 5).Meet(of(math.NaN(), 3)), of(0, 3)}, {of(0, 5).Meet(of(1, 7)), of(1, 5)},
		{of(1, 2).Scale(math.NaN()), interval.All()}, {of(1, 2).Add(interval.Point(math.NaN())), interval.All()}, {of(1, 2).Over(math.NaN()), interval.All()},
		{interval.None().Hull(of(1, 2)), of(1, 2)},
	} {
		if c[0] != c[1] {
			t.Errorf("case %d: got %v, want %v", i, c[0], c[1])
		}
	}
	if of(0, infinity).Bounded() || of(-infinity, 0).Bounded() || !of(1, 1).Bounded() || of(1, 1).Empty() || !of(2, 1).Empty() {
		t.Error("an interval is misjudged")
	}
}
