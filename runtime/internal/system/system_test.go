package system_test

import (
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/interval"
	"github.com/blv-lang/blv/runtime/internal/system"
)

var (
	x, y = poly.Var(0), poly.Var(1)
	one  = poly.Const(poly.Int(1))
	box  = interval.Box{{Lo: -2, Hi: 2}, {Lo: -2, Hi: 2}}
)

func reduce(objective poly.Poly, rows ...system.Row) (*system.Reduced, error) {
	reducer := &system.Reducer{Units: []float64{1, 1}}
	return reducer.Reduce(system.System{Variables: []int{0, 1}, Objective: objective, Rows: rows}, box)
}

func TestDegenerateRowsBecomeALinearEquality(t *testing.T) {
	d := x.Sub(y)
	for name, rows := range map[string][]system.Row{
		"a cube":              {{Poly: d.Mul(d).Mul(d), Relation: system.Zero}},
		"a negative square":   {{Poly: d.Mul(d).Neg()}},
		"opposite rows":       {{Poly: d}, {Poly: d.Scale(poly.Int(-3))}},
		"a factor of no zero": {{Poly: d.Mul(x.Mul(x).Add(one)), Relation: system.Zero}},
		"a strict factor":     {{Poly: d.Mul(x), Relation: system.Zero}, {Poly: x, Relation: system.Positive}},
	} {
		if r, err := reduce(d, rows...); err != nil || len(r.Variables) != 1 || !r.Objective.IsZero() {
			t.Errorf("%s: %+v, %v", name, r, err)
		}
	}
}

func TestAFactorThatMayVanishIsACase(t *testing.T) {
	if r, err := reduce(x, system.Row{Poly: x.Mul(y.Sub(one)), Relation: system.Zero}); err != nil || len(r.Variables) != 2 || len(r.Cases) != 2 {
		t.Errorf("%+v, %v", r, err)
	}
}

func TestStrictRowsContradict(t *testing.T) {
	if _, err := reduce(x, system.Row{Poly: x, Relation: system.Positive}, system.Row{Poly: x.Neg()}); !errors.Is(err, system.ErrEmpty) {
		t.Errorf("x > 0 and x <= 0: %v", err)
	}
	for relation, want := range map[system.Relation]bool{system.Positive: true, system.Nonnegative: false} {
		r, err := reduce(x, system.Row{Poly: x, Relation: relation}, system.Row{Poly: y}, system.Row{Poly: x.Add(y).Neg()})
		if err != nil || r.View(box).ContradictsAt([]float64{0, 0}) != want {
			t.Errorf("x %s, y >= 0 and x + y <= 0: want contradiction %v; %v", relation, want, err)
		}
	}
}

func TestPolishReachesTheTipOfACusp(t *testing.T) {
	shifted := x.Sub(poly.Const(poly.Frac(1, 3)))
	r, err := reduce(x, system.Row{Poly: shifted.Mul(shifted).Mul(shifted).Sub(y.Mul(y))})
	if err != nil {
		t.Fatal(err)
	}
	view, _ := r.Tighten(slices.Clone(box), math.Inf(1))
	if point, fit := view.Polish(t.Context(), []float64{0.5, 0.1}); fit != system.Close || math.Abs(point[0].Float()-1.0/3) > 1e-9 {
		t.Errorf("%v, with fit %v", point, fit)
	}
}

func TestUnitsFollowTheCoefficients(t *testing.T) {
	big, small := x.Scale(poly.Frac(1, 1000)), y.Scale(poly.Int(1000))
	a, b := big.Add(small).Add(one), big.Sub(small.Scale(poly.Int(2))).Sub(one)
	units := system.Units(system.System{Variables: []int{0, 1}, Objective: a.Mul(a).Mul(b).Mul(b)}, interval.Space(2))
	if math.Abs(math.Log10(units[0])-3) > 1.5 || math.Abs(math.Log10(units[1])+3) > 1.5 {
		t.Errorf("units %v, want about 1e3 and 1e-3", units)
	}
}
