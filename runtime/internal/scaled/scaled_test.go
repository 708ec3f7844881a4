package scaled_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/interval"
	"github.com/blv-lang/blv/runtime/internal/scaled"
)

const variables = 3

func randomPoly(r *rand.Rand) poly.Poly {
	var p poly.Poly
	for range 1 + r.IntN(6) {
		term := poly.Const(poly.Frac(r.Int64N(19)-9, 1+r.Int64N(7)))
		for range r.IntN(6) {
			term = term.Mul(poly.Var(r.IntN(variables)))
		}
		p = p.Add(term)
	}
	return p
}

// randomBox returns a box, some of whose ends are infinite, with a point of it that is often on a face.
func randomBox(r *rand.Rand) (interval.Box, []float64) {
	box, point := make(interval.Box, variables), make([]float64, variables)
	for v := range box {
		point[v] = 3 * r.NormFloat64()
		reach := func() float64 { return []float64{0, 1e-9, r.Float64(), 10, math.Inf(1)}[r.IntN(5)] }
		box[v] = interval.Interval{Lo: point[v] - reach(), Hi: point[v] + reach()}
	}
	return box, point
}

func exactValue(p poly.Poly, point []float64) float64 {
	return p.Eval(func(v int) poly.Rat { return poly.FromFloat(point[v]) }).Float()
}

func TestRangeAndNarrowKeepEveryPoint(t *testing.T) {
	r, narrowed := rand.New(rand.NewPCG(1, 2)), 0
	for range 5000 {
		p := randomPoly(r)
		box, point := randomBox(r)
		value := exactValue(p, point)
		if values := scaled.RangeOf(p, box); values.Clamp(value) != value {
			t.Fatalf("%v is %v at %v, outside its range %v on %v", p, value, point, values, box)
		}
		smaller := slices.Clone(box)
		possible := scaled.Round(p).Narrow(smaller, interval.Point(value))
		for v := range point {
			if !possible || smaller[v].Clamp(point[v]) != point[v] {
				t.Fatalf("%v = %v holds at %v, but %v became %v", p, value, point, box, smaller)
			}
		}
		if !slices.Equal(smaller, box) {
			narrowed++
		}
	}
	if narrowed < 1000 {
		t.Errorf("only %d boxes were narrowed", narrowed)
	}
}

func TestShiftingSurvivesCancellation(t *testing.T) {
	const centre, radius = 1e6, 1.0 / 1024
	power := poly.Const(poly.Int(1))
	for range 8 {
		power = power.Mul(poly.Var(0).Sub(poly.Const(poly.Int(centre))))
	}
	shifter, err := scaled.NewShifter(power, nil)
	if err != nil {
		t.Fatal(err)
	}
	shifted := shifter.In(scaled.Frame{{Centre: centre, Radius: radius}})
	if got, want := shifted.At([]float64{0.5}), math.Pow(radius/2, 8); math.Abs(got-want) > 1e-14*want {
		t.Errorf("got %v, want %v", got, want)
	}
}
