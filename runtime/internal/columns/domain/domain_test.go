package domain_test

import (
	"math"
	"testing"

	"github.com/blv-lang/blv/runtime/internal/columns/domain"
	"github.com/blv-lang/blv/runtime/internal/columns/form"
	"github.com/blv-lang/blv/runtime/internal/infertest"
)

func start(t *testing.T, source string) (*infertest.Model, *domain.Domain) {
	m := infertest.New(t, source)
	d := domain.New(domain.NewNetwork(&form.Of(m.Theory).Form))
	d.Start()
	return m, d
}

func TestPropagatedBoundsHaveProofs(t *testing.T) {
	m, d := start(t, "upper {\nvar a in [1, 9]\nvar n integer >= 0\nvar c\nminimize a*n\n3*a + 2*n <= 10\n(c - 1)^2 <= a\n}")
	if !d.Propagate(domain.Thorough) || d.Hi(m.Var("n")) != 3 || math.Abs(d.Hi(m.Var("c"))-1-math.Sqrt(10.0/3)) > 1e-6 {
		t.Fatalf("n is at most %v, and c %v", d.Hi(m.Var("n")), d.Hi(m.Var("c")))
	}
	for b := range d.Since(nil) {
		f := d.Fact(b)
		if f == nil || math.Abs(b.Side.Sign()*f.End().Float()-b.Limit) > 1e-9 {
			t.Fatalf("side %d is at least %v, and the proof is %s", b.Side, b.Limit, infertest.Show(f))
		}
		m.Recheck(f)
	}
}

func TestMoveRestoresAChain(t *testing.T) {
	m, d := start(t, "upper {\nvar a in [0, 9]\nvar b in [0, 9]\nminimize a\na + b <= 10\n}")
	d.Propagate(domain.Thorough)
	root, a, b := d.Chain(), m.Var("a"), m.Var("b")
	d.Fix(a, 7)
	d.Propagate(domain.Brisk)
	narrow := d.Chain()
	if d.Move(root); d.Hi(b) != 9 {
		t.Errorf("at the root b is at most %v", d.Hi(b))
	}
	if d.Move(narrow); math.Abs(d.Hi(b)-3) > 1e-9 || d.Fact(d.Tightest(form.Upper(b))) != nil {
		t.Errorf("b is at most %v, and a bound that is only tried must prove nothing", d.Hi(b))
	}
}

func TestContradiction(t *testing.T) {
	m, d := start(t, "upper {\nvar n[2] integer in [0, 5]\nminimize n[1]\n1 <= 4*n[1] - 4*n[2] <= 3\n}")
	if d.Propagate(domain.Thorough) || !d.Contradiction().IsFalse() {
		t.Fatal("no contradiction is proved")
	}
	m.Recheck(d.Contradiction())
}

func TestProbeKeepsWhatBothSidesImply(t *testing.T) {
	m, d := start(t, "upper {\nvar b binary\nvar a in [0, 100]\nminimize a\na <= 2 + 90*b\na <= 95 - 90*b\n}")
	d.Propagate(domain.Thorough)
	choice := form.RangeChoice(m.Var("b"), 0, 1)
	d.Probe(&choice, nil)
	m.Recheck(m.Expect(d.Fact(d.Tightest(form.Upper(m.Var("a")))), "5 - a >= 0"))
}
