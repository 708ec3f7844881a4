package tree_test

import (
	"context"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/infer"
	"github.com/blv-lang/blv/runtime/internal/infertest"
	"github.com/blv-lang/blv/runtime/internal/statement"
	"github.com/blv-lang/blv/runtime/internal/tree"
)

// wells has its minimum of -16 at x = 2, and a local one of -5/2 at x = -1.
const wells = "upper {\n var x in [-3, 3]\n minimize 3*x^4/2 - 2*x^3 - 6*x^2\n}"

type cell = tree.Cell[infer.Box]

// script is an engine whose visits are one function.
type script func(c *cell, box infer.Box) tree.Findings

type visit struct {
	run   func() tree.Findings
	found tree.Findings
}

func (s script) Begin(c *cell, box infer.Box, _ *tree.Incumbent) tree.Visit {
	return &visit{run: func() tree.Findings { return s(c, box) }}
}

func (v *visit) Run(context.Context) { v.found = v.run() }

func (v *visit) Merge() tree.Findings { return v.found }

func incumbent(m *infertest.Model, x float64) *tree.Incumbent {
	point := statement.Point{poly.FromFloat(x)}
	return &tree.Incumbent{Point: point, Value: point.Value(m.Statement().Objective)}
}

// bisecting bounds a cell by interval arithmetic, and halves it.
func bisecting(m *infertest.Model) script {
	return func(c *cell, box infer.Box) tree.Findings {
		r := box.Interval(0)
		middle := (r.Lo + r.Hi) / 2
		c.Raise(m.Combine(m.Statement().Objective, box))
		above, below := c.Split(poly.Var(0).Sub(poly.Const(poly.FromFloat(middle))))
		c.Outcome, above.Decision, below.Decision = "split", "above", "below"
		above.Open(infer.Box{{Lo: above.Case().Hypothesis(), Hi: box[0].Hi}}, math.Inf(-1))
		below.Open(infer.Box{{Lo: box[0].Lo, Hi: below.Case().Hypothesis()}}, math.Inf(-1))
		return tree.Findings{Best: incumbent(m, middle)}
	}
}

func search(ctx context.Context, m *infertest.Model, engine script, settings tree.Settings) tree.Result {
	root := tree.NewRoot[infer.Box](m.Theory, m.Statement().Objective)
	root.Open(m.Box(), 0)
	settings.Tolerance = func(poly.Rat) float64 { return 0.05 }
	return tree.Search(ctx, engine, root, settings)
}

// checkProof requires the bound to be that of a fact of the root, which the checker accepts.
func checkProof(t *testing.T, m *infertest.Model, r tree.Result) {
	t.Helper()
	m.Recheck(r.Proof)
	if bound := m.Statement().Objective.Sub(r.Proof.Poly()); r.Proof.Case() != nil || bound.Degree() > 0 || bound.Constant().Float() != r.Bound || r.Bound > -16 {
		t.Errorf("the bound %g comes with %s", r.Bound, infertest.Show(r.Proof))
	}
}

func TestASearchClosesAlikeOnAnyNumberOfThreads(t *testing.T) {
	base, first := infertest.New(t, wells), ""
	for _, threads := range []int{1, 2, 8} {
		m := base.Watching(infertest.At(t, base.Point("2")))
		r := search(t.Context(), m, bisecting(m), tree.Settings{Threads: threads})
		if checkProof(t, m, r); r.Ending != tree.Closed || r.Open != 0 || r.Best.Value.Float()-r.Bound > 0.05 || r.Visits < 100 {
			t.Errorf("got ending %d with %g to %g after %d visits", r.Ending, r.Bound, r.Best.Value.Float(), r.Visits)
		}
		if record := fmt.Sprint(r.Bound, r.Best.Point, r.Visits, r.Pieces); first == "" {
			first = record
		} else if record != first {
			t.Errorf("%d threads give another search than one", threads)
		}
	}
}

func TestAStoppedSearchHasAValidBound(t *testing.T) {
	for visits := 1; visits < 80; visits += 13 {
		m := infertest.New(t, wells)
		ctx, cancel := context.WithCancel(t.Context())
		enough := func(s tree.State) bool {
			if s.Bound > -16 {
				t.Errorf("progress shows the bound %g", s.Bound)
			}
			if s.Visits >= visits && visits%2 == 0 {
				cancel()
				return false
			}
			return s.Visits >= visits
		}
		r := search(ctx, m, bisecting(m), tree.Settings{Threads: 2, Enough: enough})
		if cancel(); r.Ending != tree.Interrupted || r.Visits < visits || r.Visits > visits+1 {
			t.Errorf("got ending %d after %d visits, want an interrupt after %d", r.Ending, r.Visits, visits)
		}
		checkProof(t, m, r)
	}
}

func TestADroppedCellLeavesAGap(t *testing.T) {
	for want, drop := range map[tree.Ending]func(*cell){
		tree.Imprecise: func(*cell) {}, tree.TooLarge: func(c *cell) { c.Park(tree.TooLarge) }, tree.NoExtension: func(c *cell) { c.Park(tree.Closed) },
	} {
		m := infertest.New(t, wells)
		r := search(t.Context(), m, func(c *cell, box infer.Box) tree.Findings {
			if box.Interval(0).Lo >= 0 {
				drop(c)
				return tree.Findings{}
			}
			return bisecting(m)(c, box)
		}, tree.Settings{})
		if checkProof(t, m, r); r.Ending != want {
			t.Errorf("got ending %d, want %d", r.Ending, want)
		}
	}
}

func TestACellWithNoBoundLeavesNoProof(t *testing.T) {
	m := infertest.New(t, wells)
	r := search(t.Context(), m, func(c *cell, _ infer.Box) tree.Findings {
		c.Below(poly.Int(0))
		return tree.Findings{Best: incumbent(m, 0)}
	}, tree.Settings{})
	if r.Proof != nil || !math.IsInf(r.Bound, -1) || r.Ending == tree.Closed {
		t.Errorf("got ending %d with the bound %g", r.Ending, r.Bound)
	}
}

func TestABoundAloneClosesNothingWithoutAPoint(t *testing.T) {
	m := infertest.New(t, "upper {\n var x in [1, 3]\n minimize x\n}")
	r := search(t.Context(), m, func(c *cell, _ infer.Box) tree.Findings {
		c.Raise(m.Constraint(0))
		return tree.Findings{}
	}, tree.Settings{})
	if r.Ending != tree.Imprecise || r.Bound != 1 {
		t.Errorf("got ending %d with the bound %g", r.Ending, r.Bound)
	}
}

func TestContradictionsOnBothSidesCloseASearch(t *testing.T) {
	m := infertest.New(t, "upper {\n var x in [-1, 1]\n minimize x + 5\n subject to\n x^2 >= 2\n}")
	r := search(t.Context(), m, func(c *cell, _ infer.Box) tree.Findings {
		c.Raise(m.Given("x + 1"))
		above, below := c.Split(m.Poly("x"))
		for _, side := range []*cell{above, below} {
			side.Raise(m.Combine(poly.Poly{}, m.Box(side.Case().Hypothesis()), infer.Product(m.Given("x^2 - 2"))))
		}
		return tree.Findings{}
	}, tree.Settings{})
	if m.Recheck(r.Proof); r.Ending != tree.Closed || !r.Proof.IsFalse() || r.Proof.Case() != nil || !math.IsInf(r.Bound, 1) {
		t.Errorf("got ending %d with %s", r.Ending, infertest.Show(r.Proof))
	}
}

func TestAFactThatNeedsNoHypothesisClosesTheOtherCells(t *testing.T) {
	m := infertest.New(t, "upper {\n var x in [1, 3]\n minimize x\n}")
	r := search(t.Context(), m, func(c *cell, box infer.Box) tree.Findings {
		if c.Case().Depth() > 0 {
			c.Raise(m.Constraint(0))
			return tree.Findings{}
		}
		above, below := c.Split(m.Poly("x - 2"))
		above.Decision, below.Decision = "above", "below"
		above.Open(box, 0)
		below.Open(box, 1)
		return tree.Findings{}
	}, tree.Settings{Best: incumbent(m, 1)})
	if r.Ending != tree.Closed || r.Visits != 2 || r.Proof != m.Constraint(0) || !strings.Contains(r.Pieces[2].Outcome, "another piece") {
		t.Errorf("got ending %d after %d visits", r.Ending, r.Visits)
	}
}

func TestCellsAreVisitedByPromiseAndRecorded(t *testing.T) {
	m := infertest.New(t, "upper {\n var x in [1, 9]\n minimize x\n}")
	var order []int
	r := search(t.Context(), m, func(c *cell, box infer.Box) tree.Findings {
		switch order = append(order, c.Piece()); c.Piece() {
		case 0:
			c.Raise(m.Constraint(0))
			far, rest := c.Split(m.Poly("x - 5"))
			middle, near := rest.Split(m.Poly("x - 2"))
			far.Raise(far.Case().Hypothesis())
			c.Solved(2, math.NaN(), nil)
			c.Outcome, far.Decision, middle.Decision, near.Decision = "split", "far", "middle", "near"
			far.Open(box, -7)
			middle.Open(box, 4)
			near.Open(box, 3)
		case 2:
			c.Outcome = "bounded"
			c.Solved(0, 2.5, nil)
			c.Raise(c.Case().Hypothesis())
		case 3:
			return tree.Findings{Best: incumbent(m, 2.5)}
		}
		return tree.Findings{}
	}, tree.Settings{})
	want := "[0 3 2] [{-1 root split 1 NaN 2} {0 far its parent's bound meets the best point 5 NaN 0} {0 middle bounded 2 2.5 0} {0 near open 1 NaN 0}]"
	if got := fmt.Sprint(order, r.Pieces); got != want || r.Ending != tree.Imprecise || r.Bound != 1 {
		t.Errorf("got ending %d, the bound %g and\n%s, want\n%s", r.Ending, r.Bound, got, want)
	}
}

func TestACellKeepsItsBoundWhenItsSidesHaveNone(t *testing.T) {
	m := infertest.New(t, "upper {\n var x in [-1, 9]\n minimize x\n}")
	r := search(t.Context(), m, func(c *cell, _ infer.Box) tree.Findings {
		c.Split(m.Poly("x - 2"))
		c.Raise(m.Constraint(0))
		return tree.Findings{}
	}, tree.Settings{})
	if r.Proof != m.Constraint(0) {
		t.Errorf("got %s", infertest.Show(r.Proof))
	}
}

func TestAWatchEndsASearchOnceItsPieceIsDone(t *testing.T) {
	m := infertest.New(t, wells)
	for piece := range 3 {
		r := search(t.Context(), m, bisecting(m), tree.Settings{Watch: (&tree.Watch{Piece: 10 + piece}).After(10)})
		if r.Ending != tree.Interrupted || r.Pieces[piece].Outcome != "split" || r.Visits > 3 {
			t.Errorf("watching piece %d: got ending %d after %d visits", piece, r.Ending, r.Visits)
		}
	}
}

func TestALaterSearchIsRecordedUnderAnEarlierOne(t *testing.T) {
	earlier := tree.Result{Pieces: []tree.Piece{{Parent: -1}, {}}}
	later := tree.Result{Pieces: []tree.Piece{{Parent: -1}, {}}}
	if got := later.After(earlier, "again").Pieces; got[2] != (tree.Piece{Decision: "again"}) || got[3].Parent != 2 || later.After(tree.Result{}, "").Pieces[0].Parent != -1 {
		t.Errorf("got %v", got)
	}
}

func TestAnEscapeEndsASearch(t *testing.T) {
	m := infertest.New(t, wells)
	r := search(t.Context(), m, func(c *cell, box infer.Box) tree.Findings {
		c.Raise(m.Combine(m.Statement().Objective, box))
		return tree.Findings{Escape: &tree.Escape{}, Best: &tree.Incumbent{Value: poly.Int(-1000)}}
	}, tree.Settings{})
	if r.Ending != tree.Unbounded || r.Visits != 1 {
		t.Errorf("got ending %d after %d visits", r.Ending, r.Visits)
	}
}

func TestASearchThatGainsNothingStalls(t *testing.T) {
	m := infertest.New(t, wells)
	r := search(t.Context(), m, func(c *cell, box infer.Box) tree.Findings {
		c.Open(box, 0)
		return tree.Findings{}
	}, tree.Settings{})
	if r.Ending != tree.Stalled {
		t.Errorf("got ending %d after %d visits", r.Ending, r.Visits)
	}
}

func TestASearchThatKeepsClosingItsGapGoesOn(t *testing.T) {
	const visits = 25_000
	m, n := infertest.New(t, "upper {\n var x >= 0\n minimize x\n}"), 0
	r := search(t.Context(), m, func(c *cell, box infer.Box) tree.Findings {
		c.Raise(m.Constraint(0))
		c.Open(box, 0)
		n++
		return tree.Findings{Best: incumbent(m, float64(visits-n))}
	}, tree.Settings{})
	if r.Ending != tree.Closed {
		t.Errorf("got ending %d after %d visits", r.Ending, r.Visits)
	}
}

func TestRaiseTakesOnlyABetterBoundThatHoldsInTheCell(t *testing.T) {
	m := infertest.New(t, "upper {\n var x in [1, 3]\n var z\n minimize x\n}")
	above, below := tree.NewRoot[infer.Box](m.Theory, m.Poly("x")).Split(m.Poly("x - 2"))
	absurd := m.Sum(infer.Product(m.Assume(m.Poly("-x"))), infer.Product(m.Constraint(0)))
	other := infertest.New(t, "upper {\n var x >= 2\n minimize x\n}")
	for i, c := range []struct {
		f     *infer.Fact
		taken bool
		bound float64
	}{
		{nil, false, math.Inf(-1)}, {m.Assume(m.Poly("z - 5")), false, math.Inf(-1)}, {m.Constraint(0), true, 1},
		{above.Case().Hypothesis(), false, 1}, {other.Constraint(0), false, 1}, {m.Assume(m.Poly("x")), false, 1},
		{absurd, true, math.Inf(1)}, {m.Sum(infer.Product(absurd)), false, math.Inf(1)},
	} {
		if below.Raise(c.f) != c.taken || below.Bound() != c.bound || below.Reaches(poly.Int(0)) != (c.bound > 0) || below.Reaches(poly.Int(2)) != below.IsEmpty() {
			t.Errorf("fact %d: the bound is %g, want %g", i, below.Bound(), c.bound)
		}
	}
}

func TestTheTargetLiesWithinTheTolerance(t *testing.T) {
	best := &tree.Incumbent{Value: poly.Frac(1, 3)}
	for _, tolerance := range []float64{0, 1e-300, 1e-9, 0.3, 1e6, math.Inf(1)} {
		s := tree.Settings{Tolerance: func(poly.Rat) float64 { return tolerance }}
		target, cutoff := best.Value.Sub(s.Target(best)).Float(), best.Value.Sub(s.Cutoff(best)).Float()
		if target > tolerance || cutoff < 0 || cutoff > target || (tolerance == 1e-9 && target < 0.8e-9) {
			t.Errorf("with the tolerance %g, the target is %g below and the cutoff %g", tolerance, target, cutoff)
		}
	}
}
