package infer_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/infer"
	"github.com/blv-lang/blv/runtime/internal/infertest"
	"github.com/blv-lang/blv/runtime/internal/statement"
)

// dice draws numbers whose sizes span 2^±spread.
type dice struct {
	*rand.Rand
	spread int
}

func (d dice) float() float64 { return math.Ldexp(d.NormFloat64(), d.IntN(2*d.spread+1)-d.spread) }

func (d dice) number() poly.Rat {
	if d.IntN(2) == 0 {
		return poly.Frac(d.Int64N(2001)-1000, 1+d.Int64N(30))
	}
	return poly.FromFloat(d.float()).Quo(poly.Int(1 + 2*d.Int64N(3)))
}

func (d dice) monomial(variables, degree int) (m poly.Monomial) {
	for range d.IntN(degree + 1) {
		m = m.Mul(poly.Power(d.IntN(variables), 1))
	}
	return m
}

func (d dice) poly(variables, degree int) poly.Poly {
	terms := make([]poly.Term, 1+d.IntN(6))
	for i := range terms {
		terms[i] = poly.Term{Coefficient: d.number(), Monomial: d.monomial(variables, degree)}
	}
	return poly.FromTerms(terms)
}

func (d dice) axes(variables int) (axes []infer.Axis) {
	for v := range variables {
		if d.IntN(5) > 0 {
			axes = append(axes, infer.Axis{Variable: v, Centre: d.float() * float64(min(1, d.IntN(5))), Radius: math.Abs(d.float())})
		}
	}
	return axes
}

func (d dice) gram(variables int) *infer.Gram {
	g := &infer.Gram{}
	for range 1 + d.IntN(4) {
		g.Basis = append(g.Basis, d.monomial(variables, 2))
	}
	for range d.IntN(6) {
		row := make([]int64, 1+d.IntN(len(g.Basis)))
		for i := range row {
			row[i] = (d.Int64N(2*infer.LargestEntry) - infer.LargestEntry) >> (30 * d.IntN(3))
		}
		g.Rows = append(g.Rows, row)
	}
	return g
}

// checkEncloses fails unless each coefficient of p is in its interval.
func checkEncloses(t *testing.T, e infer.Enclosure, p poly.Poly) {
	t.Helper()
	listed := map[poly.Monomial]bool{}
	for _, term := range e {
		c, r := p.Coefficient(term.Monomial), term.Coefficient
		if listed[term.Monomial] = true; (!math.IsInf(r.Lo, -1) && poly.FromFloat(r.Lo).Cmp(c) > 0) || (!math.IsInf(r.Hi, 1) && poly.FromFloat(r.Hi).Cmp(c) < 0) {
			t.Fatalf("the coefficient %v is outside %v", c.Float(), r)
		}
	}
	for _, term := range p.Terms() {
		if !listed[term.Monomial] {
			t.Fatalf("the term with coefficient %v is missing", term.Coefficient.Float())
		}
	}
}

func TestAShiftEnclosesTheExactOneHoweverMuchCancels(t *testing.T) {
	m := plain(t)
	for seed := range uint64(1500) {
		d := dice{rand.New(rand.NewPCG(seed, 1)), []int{2, 30, 150, 450, 1000}[seed%5]}
		axes, p := d.axes(3), d.poly(3, 4)
		if seed%2 == 0 {
			back := map[int]poly.Poly{}
			for _, a := range axes {
				back[a.Variable] = poly.Var(a.Variable).Sub(poly.Const(poly.FromFloat(a.Centre)))
			}
			p = p.Substitute(back)
		}
		frame, shape := m.Frame(axes), infer.NewShape(p)
		e, _ := frame.Enclose(shape)
		checkEncloses(t, e, frame.Shift(shape))
		largest, widest := 0.0, 0.0
		for _, term := range e {
			largest, widest = max(largest, term.Coefficient.Magnitude()), max(widest, term.Coefficient.Width())
		}
		if d.spread <= 30 && widest > 1e-13*largest {
			t.Fatalf("seed %d: an error of %g beside coefficients of %g", seed, widest, largest)
		}
	}
}

func TestNoProductIsLostToUnderflowOrOverflow(t *testing.T) {
	m := plain(t)
	for text, centres := range map[string][]float64{
		"x*z*n": {0x1p-390, 0x1p-390, 0x1p-390}, "x/2^390": {0x1p-1000}, "x*z^3/2^390": {0x1p-1000, 1}, "x^2/2^390": {0x1p-390}, "x^3": {0x1p-390},
		"x/2^1000": {0x1p-390}, "x/2^2000 + z": {1}, "x*z*n*m": {0x1p390, 0x1p390, 0x1p390, 0x1p-390},
	} {
		var axes []infer.Axis
		for v, centre := range centres {
			axes = append(axes, infer.Axis{Variable: v, Centre: centre, Radius: 1})
		}
		frame, shape := m.Frame(axes), infer.NewShape(m.Poly(text))
		e, _ := frame.Enclose(shape)
		checkEncloses(t, e, frame.Shift(shape))
	}
}

func TestARoundedResidualEnclosesTheExactOne(t *testing.T) {
	m := plain(t)
	for seed := range uint64(500) {
		d := dice{rand.New(rand.NewPCG(seed, 2)), []int{2, 30, 300}[seed%3]}
		premise, _ := m.Split(nil, d.poly(3, 2))
		terms := []infer.Term{
			{Weight: d.number(), Gram: d.gram(3)}, {Weight: d.number(), Facts: []*infer.Fact{premise, premise}, Gram: d.gram(3)},
			{Weight: d.number(), Facts: []*infer.Fact{premise}, Square: d.poly(3, 1), Times: d.poly(3, 1)},
		}[:1+d.IntN(3)]
		frame, target := m.Frame(d.axes(3)), infer.NewShape(d.poly(3, 3).Scale(poly.Int(d.Int64N(2))))
		if seed%4 == 0 {
			terms[0].Weight = poly.Int(1) // so that no later rounding hides that of the Gram matrix
		}
		e, _ := frame.EncloseResidual(target, terms)
		checkEncloses(t, e, frame.Residual(target, terms))
	}
}

// walk applies rules at random, around a feasible point.
type walk struct {
	dice
	*infertest.Model
	point statement.Point
	facts []*infer.Fact
}

func (w *walk) pick() *infer.Fact { return w.facts[w.IntN(len(w.facts))] }

// box has ranges near the point, which may be tight there.
func (w *walk) box() infer.Box {
	box := w.Box()
	for v, value := range w.point {
		for _, side := range []int64{-1, 1} {
			if margin := w.number().Abs().Mul(poly.Int(w.Int64N(2))); w.IntN(12) > 0 {
				box.Tighten(w.Assume(poly.Var(v).Sub(poly.Const(value)).Scale(poly.Int(side)).Add(poly.Const(margin))))
			}
		}
	}
	return box
}

func (w *walk) step() *infer.Fact {
	n := len(w.point)
	terms := []infer.Term{infer.Scaled(w.number().Abs(), w.pick()), {Weight: w.number().Abs(), Facts: []*infer.Fact{w.pick()}, Gram: w.gram(n)}}[:w.IntN(3)]
	switch w.IntN(6) {
	case 0:
		return w.Frame(w.axes(n)).Exact(infer.NewShape(w.poly(n, 3)), w.box(), terms...)
	case 1:
		return w.Frame(w.axes(n)).Rounded(infer.NewShape(w.poly(n, 3)), w.box(), terms...)
	case 2:
		return w.Linear(infer.NewShape(w.poly(n, 1)), w.box(), infer.Weighted{Fact: w.pick(), Weight: w.float()}, infer.Weighted{Fact: w.pick(), Weight: w.float()})
	case 3:
		above, below := w.Split(w.pick().Case(), w.poly(n, 1))
		target, box := w.poly(n, 2), w.box()
		return w.Join(above.Case(), w.Combine(target, box, infer.Scaled(w.number().Abs(), above)), w.Combine(target, box, infer.Scaled(w.number().Abs(), below)))
	case 4:
		v, definition := w.Define(w.poly(n, 1))
		f := w.pick()
		return w.Restate(f, f.Poly().Add(definition.Poly()), infer.Images{v: definition})
	}
	above, below := w.Split(w.pick().Case(), w.poly(n, 1))
	return []*infer.Fact{above, below}[w.IntN(2)]
}

func TestRandomProofsKeepTheSolutionAndPassTheChecker(t *testing.T) {
	base, proved := infertest.New(t, "upper {\n var a\n var b\n var c\n minimize a\n subject to\n a^2 + 1 >= 0\n}"), 0
	for seed := range uint64(100) {
		d := dice{rand.New(rand.NewPCG(seed, 3)), []int{2, 20, 60}[seed%3]}
		point := statement.Point{d.number(), d.number(), d.number()}
		solution := infertest.At(t, point)
		w := walk{dice: d, Model: base.Watching(solution), point: point}
		w.facts = []*infer.Fact{w.Constraint(0), w.Assume(poly.Var(0).Sub(poly.Const(point[0])))}
		for range 12 {
			if f := w.step(); f != nil {
				w.Recheck(f)
				w.facts = append(w.facts, f)
			}
		}
		proved += solution.Checked()
	}
	if proved < 500 {
		t.Errorf("only %d facts were held against a solution", proved)
	}
}
