package sdp_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/blv-lang/blv/runtime/sdp"
)

// identity returns the d and r of a witness.
func identity(p *sdp.Problem, w *sdp.Witness) (d float64, r []float64) {
	r = make([]float64, len(p.Cost))
	if !w.Ray {
		copy(r, p.Cost)
	}
	for j, b := range p.Blocks {
		for _, e := range b.Entries {
			term := e.Value * w.Blocks[j][e.Row*b.Size+e.Col]
			if e.Row != e.Col {
				term *= 2
			}
			if e.Matrix == 0 {
				d += term
			} else {
				r[e.Matrix-1] -= term
			}
		}
	}
	for k, e := range p.Equalities {
		d += w.Multipliers[k] * e.Target
		for n, i := range e.Index {
			r[i] -= w.Multipliers[k] * e.Value[n]
		}
	}
	return d, r
}

func checkWitness(t *testing.T, p *sdp.Problem, s sdp.Settings) sdp.Result {
	t.Helper()
	s.Witness = true
	got := solve(t, p, s)
	w := got.Witness
	if w.Ray != (got.Status == sdp.PrimalInfeasible) || len(w.Blocks) != len(p.Blocks) || len(w.Multipliers) != len(p.Equalities) {
		t.Fatalf("%v with witness %+v", got.Status, w)
	}
	for j, b := range p.Blocks {
		z := mat.NewDense(b.Size, b.Size, w.Blocks[j])
		var eigen mat.EigenSym
		eigen.Factorize(mat.NewSymDense(b.Size, w.Blocks[j]), false)
		if least := eigen.Values(nil)[0]; !mat.Equal(z, z.T()) || least < -1e-14*mat.Norm(z, 2) {
			t.Errorf("block %d is not symmetric, or has the eigenvalue %v", j, least)
		}
	}
	d, r := identity(p, w)
	proved := d
	for i, radius := range p.Radius {
		if radius >= 1e6 {
			radius = 1
		}
		proved -= math.Abs(r[i]) * radius
	}
	switch {
	case w.Ray && (math.Abs(d-1) > 1e-9 || proved <= 0 || p.Radius == nil && floats.Norm(r, 2) > 1e-7):
		t.Errorf("the ray has constant %v and residual %v", d, r)
	case !w.Ray && proved < got.Bound-1e-12:
		t.Errorf("%v: the witness proves %v, but the bound is %v", got.Status, proved, got.Bound)
	case got.Status == sdp.Optimal && math.Abs(proved-got.Objective) > 1e-6*max(1, math.Abs(d)):
		t.Errorf("constant %v and residual %v for the optimum %v", d, r, got.Objective)
	case got.Status == sdp.Optimal && p.Radius == nil && floats.Norm(r, 2) > 1e-6:
		t.Errorf("the residual is %v", r)
	}
	return got
}

func TestWitnessProvesTheResult(t *testing.T) {
	for _, radius := range []float64{0, 0.5, 10, math.Inf(1)} {
		check := func(name string, p sdp.Problem, s sdp.Settings) {
			if p.Radius = nil; radius > 0 {
				p.Radius = slices.Repeat([]float64{radius}, len(p.Cost))
			}
			t.Run(fmt.Sprint(name, " within ", radius), func(t *testing.T) { checkWitness(t, &p, s) })
		}
		for name, c := range endings {
			check(name, *c.problem, sdp.Settings{})
		}
		for seed := range 12 {
			p, _ := planted(seeded(seed), []sdp.Status{sdp.Optimal, sdp.PrimalInfeasible}[seed%2], 6, 5, -4, 1)
			check("planted", *p, sdp.Settings{})
			check("cut short", *p, sdp.Settings{MaxIterations: 1 + seed})
			program, _ := complementarityProgram(seeded(seed), 2+seed%3, 1+seed%2, seed/3%2)
			check("moments", *program.relax(2, 1), sdp.Settings{})
		}
	}
}

func TestWitnessCoversAnEmptyDiagonal(t *testing.T) {
	for _, c := range []trap{weaklyInfeasible(1), dualityGap(1)} {
		if got := checkWitness(t, c.Problem, sdp.Settings{}); got.Status == sdp.Unknown {
			t.Errorf("got %v", got.Status)
		}
	}
}

func TestWitnessJoinsTheSplitBlock(t *testing.T) {
	p := &sdp.Problem{Cost: []float64{1, 4, 3}, Radius: []float64{9, 9, 9}, Blocks: block(4,
		sdp.Entry{1, 0, 0, 1}, sdp.Entry{2, 3, 3, 1}, sdp.Entry{0, 3, 0, -1}, sdp.Entry{3, 1, 1, 1})}
	want := []float64{1, 0, 0, -2, 0, 3, 0, 0, 0, 0, 0, 0, -2, 0, 0, 4}
	if got := checkWitness(t, p, sdp.Settings{}).Witness.Blocks[0]; !floats.EqualApprox(got, want, 1e-6) {
		t.Errorf("got %v, want %v", got, want)
	}
	if got := solve(t, p, sdp.Settings{}); got.Witness != nil {
		t.Error("a witness that was not asked for")
	}
}
