package listing_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/listing"
	"github.com/blv-lang/blv/runtime/sdp"
)

func number(n int64) poly.Poly { return poly.Const(poly.Int(n)) }

func named(v int) listing.Variable { return listing.Variable{Name: fmt.Sprint("x", v)} }

func value(t *testing.T, r *listing.Relaxation) float64 {
	t.Helper()
	solved, err := sdp.Solve(t.Context(), r.SDP, sdp.Settings{})
	if err != nil {
		t.Fatal(err)
	}
	if len(r.Moments) != len(r.SDP.Cost) || len(r.Module) != len(r.SDP.Blocks) {
		t.Errorf("the listing does not match its SDP: %+v", r)
	}
	if solved.Status == sdp.PrimalInfeasible {
		return math.Inf(1)
	}
	return r.Offset + r.Scale*solved.Objective
}

func TestProgramsKeepTheirValuesAloneAndJoined(t *testing.T) {
	x, y := poly.Var(3), poly.Var(7)
	rows := []listing.Row{{Poly: x}, {Poly: y.Sub(number(1)).Mul(number(1000))}, {Poly: x.Add(y).Sub(number(4)), Equality: true}}
	linear := listing.Program(y.Mul(number(2)).Sub(x).Add(number(10)), rows, named)           // 9 at (3, 1)
	quadratic := listing.Program(x.Pow(2).Add(y.Mul(number(2))).Mul(number(20)), rows, named) // 140 at (1, 3)
	tripled := *quadratic
	tripled.Scale = 3
	joined := listing.Join([]*listing.Relaxation{linear, &tripled})
	for r, want := range map[*listing.Relaxation]float64{linear: 9, quadratic: 140, joined: 429} {
		if got := value(t, r); !(math.Abs(got-want) < 1e-6*want) {
			t.Errorf("the value is %v, want %v", got, want)
		}
	}
	if linear.Kind != listing.Linear || joined.Kind != listing.Quadratic || len(joined.Variables) != 4 || joined.Variables[3].Name != "x7" {
		t.Errorf("the kinds are %v and %v, and the joined variables %v", linear.Kind, joined.Kind, joined.Variables)
	}
	at := []float64{3, 1, 1, 3}
	objective := joined.Objective.Eval(func(v int) poly.Rat { return poly.FromFloat(at[v] / joined.Variables[v].Radius) })
	if got := joined.Offset + joined.Scale*objective.Float(); math.Abs(got-429) > 1e-9 {
		t.Errorf("the joined objective is %v at the minimizers, want 429", got)
	}
}

func TestEmptyIsInfeasible(t *testing.T) {
	if got := value(t, listing.Empty()); !math.IsInf(got, 1) {
		t.Errorf("the value is %v", got)
	}
}
