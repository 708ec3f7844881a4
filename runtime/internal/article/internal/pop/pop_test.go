package pop

import (
	"errors"
	"math"
	"testing"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/interval"
)

var x, y = poly.Var(0), poly.Var(1)

func number(n int64) poly.Poly { return poly.Const(poly.Int(n)) }

func viewOf(t *testing.T, objective poly.Poly, rows ...Row) (*View, error) {
	t.Helper()
	p := Problem{[]int{0, 1}, objective, rows}
	d, err := p.Survey(t.Context(), interval.Space(2))
	if err != nil {
		return nil, err
	}
	return p.View(d)
}

func minimize(t *testing.T, objective poly.Poly, rows ...Row) Minimum {
	t.Helper()
	w, err := viewOf(t, objective, rows...)
	if err != nil {
		t.Fatal(err)
	}
	return w.Minimize(t.Context(), Goal{Gap: func(float64) float64 { return 1e-6 }}, Limits{MaxMemory: 1 << 30})
}

func TestOppositeRowsAreAnEqualityThatIsSubstitutedOut(t *testing.T) {
	line := x.Add(y).Sub(number(3))
	m := minimize(t, x.Pow(2).Add(y.Pow(2).Scale(poly.Int(2))), Row{Poly: line}, Row{Poly: line.Scale(poly.Int(-2))})
	if c := m.Candidates[0]; m.Ending != Converged || !c.Exact || c.Point[0].String() != "2" || c.Point[1].String() != "1" {
		t.Errorf("got %+v", m)
	}
	if _, err := viewOf(t, x, Row{Poly: line, Equality: true}, Row{Poly: line.Sub(number(1))}); !errors.Is(err, ErrEmpty) {
		t.Errorf("got %v for contradicting rows", err)
	}
}

func TestTheHierarchyFindsBothMinimizersFarFromTheOrigin(t *testing.T) {
	u := x.Sub(number(1000))
	m := minimize(t, u.Mul(y), Row{Poly: number(1).Sub(u.Pow(2)).Sub(y.Pow(2))}, Row{Poly: u.Add(number(1))}, Row{Poly: number(1).Sub(u)})
	if m.Ending != Converged || len(m.Candidates) != 2 || math.Abs(m.Bound+0.5) > 1e-6 || math.Abs(m.Candidates[0].Value+0.5) > 1e-9 {
		t.Errorf("got %+v", m)
	}
}

func TestSurveyBoundsWhatOnlyALinearProgramCan(t *testing.T) {
	diamond := []Row{{Poly: x.Add(y)}, {Poly: x.Sub(y)}, {Poly: number(2).Sub(x).Sub(y)}, {Poly: number(2).Sub(x).Add(y)}}
	d, err := Problem{[]int{0, 1}, x, diamond}.Survey(t.Context(), interval.Space(2))
	if r := d.Box[1]; err != nil || math.Abs(r.Lo+1) > 1e-3 || math.Abs(r.Hi-1) > 1e-3 {
		t.Errorf("y is in %v: %v", r, err)
	}
}

func TestIsNonnegative(t *testing.T) {
	w, err := viewOf(t, x, Row{Poly: number(1).Sub(x.Pow(2)).Sub(y.Pow(2))})
	if err != nil {
		t.Fatal(err)
	}
	for tenths, want := range map[int64]bool{14: false, 15: true} { // around the root of 2
		p, err := w.Scaled(x.Add(y).Add(poly.Const(poly.Frac(tenths, 10))))
		if err != nil || w.IsNonnegative(t.Context(), p) != want {
			t.Errorf("x + y + %d/10 on the disc: want %v (%v)", tenths, want, err)
		}
	}
}
