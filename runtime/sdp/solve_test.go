package sdp_test

import (
	"context"
	"math"
	"reflect"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/blv-lang/blv/runtime/sdp"
)

func solve(t testing.TB, p *sdp.Problem, s sdp.Settings) sdp.Result {
	t.Helper()
	result, err := sdp.Solve(t.Context(), p, s)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func block(size int, entries ...sdp.Entry) []sdp.Block {
	return []sdp.Block{{Size: size, Entries: entries}}
}

func rows(size int, entries ...sdp.Entry) []sdp.Block {
	return []sdp.Block{{Size: size, Diagonal: true, Entries: entries}}
}

// hyperbola is [y0 1; 1 y1] ⪰ 0.
var hyperbola = block(2, sdp.Entry{1, 0, 0, 1}, sdp.Entry{2, 1, 1, 1}, sdp.Entry{0, 0, 1, -1})

func fix(unknown int, value float64) sdp.Equality {
	return sdp.Equality{Index: []int{unknown}, Value: []float64{2}, Target: 2 * value}
}

// endings are small problems whose answers can be found by hand.
var endings = map[string]struct {
	problem *sdp.Problem
	status  sdp.Status
	optimum float64
}{
	"hyperbola":            {&sdp.Problem{Cost: []float64{1, 4}, Blocks: hyperbola}, sdp.Optimal, 4},
	"an equality":          {&sdp.Problem{Cost: []float64{1, 4}, Blocks: hyperbola, Equalities: []sdp.Equality{fix(0, 4), fix(0, 4)}}, sdp.Optimal, 5},
	"every unknown fixed":  {&sdp.Problem{Cost: []float64{1, 4}, Blocks: hyperbola, Equalities: []sdp.Equality{fix(0, 4), fix(1, 1)}}, sdp.Optimal, 8},
	"no cost":              {&sdp.Problem{Cost: []float64{0, 0}, Blocks: hyperbola}, sdp.Optimal, 0},
	"nothing at all":       {&sdp.Problem{}, sdp.Optimal, 0},
	"an idle unknown":      {&sdp.Problem{Cost: []float64{1, 4, 0}, Blocks: hyperbola}, sdp.Optimal, 4},
	"twin unknowns":        {&sdp.Problem{Cost: []float64{1, 1}, Blocks: rows(1, sdp.Entry{1, 0, 0, 1}, sdp.Entry{2, 0, 0, 1}, sdp.Entry{0, 0, 0, 3})}, sdp.Optimal, 3},
	"opposite rows":        {&sdp.Problem{Cost: []float64{1}, Blocks: rows(2, sdp.Entry{1, 0, 0, 1}, sdp.Entry{0, 0, 0, 2}, sdp.Entry{1, 1, 1, -1}, sdp.Entry{0, 1, 1, -2})}, sdp.Optimal, 2},
	"crossed rows":         {&sdp.Problem{Cost: []float64{1}, Blocks: rows(2, sdp.Entry{1, 0, 0, 1}, sdp.Entry{0, 0, 0, 2}, sdp.Entry{1, 1, 1, -1}, sdp.Entry{0, 1, 1, -1})}, sdp.PrimalInfeasible, 0},
	"indefinite":           {&sdp.Problem{Cost: []float64{1}, Blocks: block(2, sdp.Entry{1, 0, 0, 1}, sdp.Entry{1, 1, 1, -1}, sdp.Entry{0, 0, 1, 1})}, sdp.PrimalInfeasible, 0},
	"fixed outside":        {&sdp.Problem{Cost: []float64{1, 4}, Blocks: hyperbola, Equalities: []sdp.Equality{fix(0, -1)}}, sdp.PrimalInfeasible, 0},
	"clashing equalities":  {&sdp.Problem{Cost: []float64{1, 4}, Blocks: hyperbola, Equalities: []sdp.Equality{fix(0, 1), fix(0, 2)}}, sdp.PrimalInfeasible, 0},
	"unbounded":            {&sdp.Problem{Cost: []float64{1, -1}, Blocks: hyperbola}, sdp.DualInfeasible, 0},
	"an unknown in no row": {&sdp.Problem{Cost: []float64{1, 4, 2}, Blocks: hyperbola}, sdp.DualInfeasible, 0},
	"twins of other costs": {&sdp.Problem{Cost: []float64{1, 2}, Blocks: rows(1, sdp.Entry{1, 0, 0, 1}, sdp.Entry{2, 0, 0, 1})}, sdp.DualInfeasible, 0},
}

func TestSmallProblemsEndAsTheyShould(t *testing.T) {
	for name, c := range endings {
		t.Run(name, func(t *testing.T) {
			got := solve(t, c.problem, sdp.Settings{})
			if got.Status != c.status || c.status == sdp.Optimal && math.Abs(got.Objective-c.optimum) > 1e-7 {
				t.Fatalf("%v at %v, want %v at %v", got.Status, got.Objective, c.status, c.optimum)
			}
			checkEvidence(t, c.problem, got)
		})
	}
}

// evidenceTolerance allows for the solver's 1e-8 being relative to the data.
const evidenceTolerance = 1e-6

// checkEvidence verifies a result's claim from its Y and Dual alone. It leaves
// out the dual side of a problem with equalities, whose multipliers it lacks.
func checkEvidence(t *testing.T, p *sdp.Problem, r sdp.Result) {
	t.Helper()
	near := func(what string, x float64) {
		t.Helper()
		if !(math.Abs(x) <= evidenceTolerance*max(1, math.Abs(r.Objective))) {
			t.Errorf("%v, but %s is off by %g", r.Status, what, x)
		}
	}
	// weight is that of the constant terms: 1 for a point, and 0 for a ray.
	weight := 0.0
	if r.Status == sdp.Optimal {
		weight = 1
	}
	if r.Status != sdp.PrimalInfeasible {
		near("the objective", floats.Dot(p.Cost, r.Y)-weight*r.Objective+1-weight)
		for _, b := range p.Blocks {
			near("a block at Y", min(0, leastEigenvalue(b.Size, slack(b, r.Y, weight))))
		}
		for _, e := range p.Equalities {
			rest := -weight * e.Target
			for k, i := range e.Index {
				rest += e.Value[k] * r.Y[i]
			}
			near("an equality", rest)
		}
	}
	if r.Status != sdp.DualInfeasible && p.Equalities == nil {
		products := make([]float64, len(p.Cost)+1)
		for i, b := range p.Blocks {
			z := inFull(b, r.Dual[i])
			near("a dual block", min(0, leastEigenvalue(b.Size, z)))
			eachPosition(b, func(e sdp.Entry, at int) { products[e.Matrix] += e.Value * z[at] })
		}
		near("the dual objective", products[0]-weight*r.Objective-1+weight)
		for i, cost := range p.Cost {
			near("a dual equation", products[i+1]-weight*cost)
		}
	}
}

// eachPosition visits every entry of a block, and its mirror image.
func eachPosition(b sdp.Block, visit func(e sdp.Entry, at int)) {
	for _, e := range b.Entries {
		if visit(e, e.Row*b.Size+e.Col); e.Row != e.Col {
			visit(e, e.Col*b.Size+e.Row)
		}
	}
}

func slack(b sdp.Block, y []float64, weight float64) []float64 {
	s, factors := make([]float64, b.Size*b.Size), append([]float64{-weight}, y...)
	eachPosition(b, func(e sdp.Entry, at int) { s[at] += e.Value * factors[e.Matrix] })
	return s
}

func inFull(b sdp.Block, dual []float64) []float64 {
	if b.Diagonal {
		return mat.DenseCopyOf(mat.NewDiagDense(b.Size, dual)).RawMatrix().Data
	}
	return dual
}

func leastEigenvalue(n int, data []float64) float64 {
	var eigen mat.EigenSym
	if !eigen.Factorize(mat.NewSymDense(n, data), false) {
		return math.NaN()
	}
	return eigen.Values(nil)[0]
}

func TestInterleavedPartsOfABlockAreSolvedApart(t *testing.T) {
	p, optimum := planted(seeded(1), sdp.Optimal, 5, 3, 3, -3)
	whole := sdp.Block{Size: 10} // with an empty last row
	for i, b := range p.Blocks {
		for _, e := range b.Entries {
			whole.Entries = append(whole.Entries, sdp.Entry{e.Matrix, 8 - 3*e.Row - i, 8 - 3*e.Col - i, e.Value})
		}
	}
	p.Blocks = []sdp.Block{whole}
	got := solve(t, p, sdp.Settings{})
	if got.Status != sdp.Optimal || math.Abs(got.Objective-optimum) > 1e-6 {
		t.Errorf("%v at %v, want %v", got.Status, got.Objective, optimum)
	}
	checkEvidence(t, p, got)
}

func TestPlantedAnswersAreFound(t *testing.T) {
	for seed := range 90 {
		status := []sdp.Status{sdp.Optimal, sdp.PrimalInfeasible, sdp.DualInfeasible}[seed%3]
		p, optimum := planted(seeded(seed), status, 2+seed%11, 2+seed%7, -3, 1+seed%4, 3*(1+seed%5))
		got := solve(t, p, sdp.Settings{})
		if got.Status != status || status == sdp.Optimal && math.Abs(got.Objective-optimum) > 1e-6*max(1, math.Abs(optimum)) {
			t.Fatalf("seed %d: %v at %v, want %v at %v", seed, got.Status, got.Objective, status, optimum)
		}
		checkEvidence(t, p, got)
	}
}

func TestUnitsOfUnknownsAndBlocksDoNotMatter(t *testing.T) {
	for seed := range 150 {
		random, status := seeded(seed), []sdp.Status{sdp.Optimal, sdp.PrimalInfeasible, sdp.DualInfeasible}[seed%3]
		p, optimum := planted(random, status, 2+seed%11, 2+seed%7, -3, 3*(1+seed%5))
		rescale(random, p, 1e4)
		if got := solve(t, p, sdp.Settings{}); got.Status != status || status == sdp.Optimal && math.Abs(got.Objective-optimum) > 1e-5*max(1, math.Abs(optimum)) {
			t.Errorf("seed %d: %v at %v, want %v at %v", seed, got.Status, got.Objective, status, optimum)
		}
	}
}

// A bisection's dual has no interior, as its matrix must annul a vector of ones.
func TestGraphProblemsMeetTheirClosedForms(t *testing.T) {
	const n = 45
	cosine := math.Cos(math.Pi / n)
	for name, c := range map[string]struct {
		problem *sdp.Problem
		optimum float64
	}{
		"Lovász number": {cycleTheta(n), n * cosine / (1 + cosine)},
		"largest cut":   {cycleCut(n, 1), n * (1 + cosine) / 2},
		"large block":   {cycleCut(210, 1), 210},
		"bisection":     {cycleBisection(n), -n * (1 - math.Cos(2*math.Pi/n)) / 2},
	} {
		got := solve(t, c.problem, sdp.Settings{})
		if got.Status != sdp.Optimal && got.Status != sdp.NearOptimal || math.Abs(got.Objective-c.optimum) > 1e-5*max(1, c.optimum) {
			t.Errorf("%s: %v at %v, want %v", name, got.Status, got.Objective, c.optimum)
		}
	}
}

func TestIllConditioningCostsFewDigits(t *testing.T) {
	for seed := range 3 {
		residual := math.Inf(1)
		got := solve(t, lyapunov(seeded(seed), 22), sdp.Settings{Progress: func(i sdp.Iteration) {
			residual = min(residual, max(i.PrimalResidual, i.DualResidual))
		}})
		if got.Status != sdp.Optimal && got.Status != sdp.NearOptimal || residual > 1e-5 {
			t.Errorf("seed %d: %v with residual %v", seed, got.Status, residual)
		}
	}
}

// Problems without strong duality may stay unknown, but get no false status.
func TestIllPosedProblemsGetNoFalseStatus(t *testing.T) {
	notAttained := solve(t, &sdp.Problem{Cost: []float64{1, 0}, Blocks: hyperbola}, sdp.Settings{})
	if s := notAttained.Status; s == sdp.PrimalInfeasible || s == sdp.DualInfeasible || math.Abs(notAttained.Objective) > 1e-4 {
		t.Errorf("an infimum of 0: %v at %v", s, notAttained.Objective)
	}
	onePoint := solve(t, &sdp.Problem{Cost: []float64{1}, Blocks: block(2, sdp.Entry{1, 0, 1, 1}, sdp.Entry{0, 1, 1, -1})}, sdp.Settings{})
	if s := onePoint.Status; s == sdp.PrimalInfeasible || s == sdp.DualInfeasible || math.Abs(onePoint.Objective) > 1e-4 {
		t.Errorf("one feasible point: %v at %v", s, onePoint.Objective)
	}
}

func TestScaleOfTheDataDoesNotChangeTheStatus(t *testing.T) {
	for _, scale := range []float64{1e-12, 1e-6, 1e6, 1e12} {
		for part, p := range map[string]*sdp.Problem{
			"cost":     {Cost: []float64{scale, 4 * scale}, Blocks: hyperbola},
			"constant": {Cost: []float64{1, 4}, Blocks: block(2, sdp.Entry{1, 0, 0, 1}, sdp.Entry{2, 1, 1, 1}, sdp.Entry{0, 0, 1, -scale})},
			"matrices": {Cost: []float64{1, 4}, Blocks: block(2, sdp.Entry{1, 0, 0, 1 / scale}, sdp.Entry{2, 1, 1, 1 / scale}, sdp.Entry{0, 0, 1, -1})},
			"unknown":  {Cost: []float64{scale, 4 * scale * scale}, Blocks: block(2, sdp.Entry{1, 0, 0, scale}, sdp.Entry{2, 1, 1, 1}, sdp.Entry{0, 0, 1, -1})},
		} {
			if got := solve(t, p, sdp.Settings{}); got.Status != sdp.Optimal || math.Abs(got.Objective-4*scale) > 1e-6*max(1, scale) {
				t.Errorf("%s scaled by %g: %v at %v", part, scale, got.Status, got.Objective)
			}
		}
	}
}

func TestAFarSolutionIsNoRay(t *testing.T) {
	const far = 1e12
	for want, p := range map[float64]*sdp.Problem{
		far:  {Cost: []float64{1}, Blocks: rows(2, sdp.Entry{1, 0, 0, 1}, sdp.Entry{1, 1, 1, 1 / far}, sdp.Entry{0, 1, 1, 1})},
		-far: {Cost: []float64{-1}, Blocks: rows(2, sdp.Entry{1, 0, 0, 1}, sdp.Entry{1, 1, 1, -1 / far}, sdp.Entry{0, 1, 1, -1})},
	} {
		if got := solve(t, p, sdp.Settings{}); math.Abs(got.Objective-want) > 1e-6*far {
			t.Errorf("%v at %v, want %v", got.Status, got.Objective, want)
		}
	}
}

// sizeable is a relaxation large enough for its work to be shared by threads.
func sizeable() *sdp.Problem {
	program, _ := complementarityProgram(seeded(1), 5, 1, 0)
	return program.relax(3, 1)
}

func TestResultsRepeatAndTheProblemIsKept(t *testing.T) {
	p := sizeable()
	alone := solve(t, p, sdp.Settings{Threads: 1})
	first, second := solve(t, p, sdp.Settings{Threads: 3}), solve(t, p, sdp.Settings{Threads: 3})
	if !reflect.DeepEqual(first, second) {
		t.Errorf("objectives %v and %v with the same settings", first.Objective, second.Objective)
	}
	if math.Abs(first.Objective-alone.Objective) > 1e-6 {
		t.Errorf("objective %v on three threads, and %v on one", first.Objective, alone.Objective)
	}
	if !reflect.DeepEqual(p, sizeable()) {
		t.Error("the problem was changed")
	}
}

func TestIterationsDoNotAllocate(t *testing.T) {
	for name, p := range map[string]*sdp.Problem{"relaxation": sizeable(), "large sparse block": cycleCut(210, 1)} {
		count := func(iterations int) float64 {
			return testing.AllocsPerRun(1, func() {
				if got := solve(t, p, sdp.Settings{Threads: 1, MaxIterations: iterations}); got.Iterations != iterations {
					t.Fatalf("%s: stopped after %d iterations", name, got.Iterations)
				}
			})
		}
		// The collector may add an allocation or two of its own.
		if few, many := count(1), count(6); many-few >= 5 {
			t.Errorf("%s: %v allocations for one iteration, and %v for six", name, few, many)
		}
	}
}

func TestMemoryCoversWhatSolveTakes(t *testing.T) {
	for name, p := range map[string]*sdp.Problem{"relaxation": sizeable(), "large block": cycleCut(210, 1), "dense constant": cycleTheta(101)} {
		if took := allocated(func() { solve(t, p, sdp.Settings{Threads: 2, MaxIterations: 2}) }); took > p.Memory() {
			t.Errorf("%s: took %d bytes, predicted %d", name, took, p.Memory())
		}
	}
}

func TestCancellingKeepsASafeBound(t *testing.T) {
	p := sizeable()
	optimum := solve(t, p, sdp.Settings{}).Objective
	for _, stop := range []int{-1, 0, 3} {
		ctx, cancel := context.WithCancel(t.Context())
		if stop < 0 {
			cancel()
		}
		got, err := sdp.Solve(ctx, p, sdp.Settings{Progress: func(i sdp.Iteration) {
			if i.Number == stop {
				cancel()
			}
		}})
		cancel()
		if err != nil || got.Status != sdp.Unknown || got.Iterations != max(stop, 0) || !(got.Bound < optimum) || len(got.Y) != len(p.Cost) {
			t.Errorf("cancelled at %d: %v with bound %v after %d iterations, %v", stop, got.Status, got.Bound, got.Iterations, err)
		}
	}
}

func TestSolveNamesWhatIsMalformed(t *testing.T) {
	cost := []float64{1}
	for want, p := range map[string]*sdp.Problem{
		"no problem given":                    nil,
		"cost 0 is +Inf":                      {Cost: []float64{math.Inf(1)}},
		"block 0: size -1":                    {Blocks: block(-1)},
		"block 0: entry 0: matrix 2":          {Cost: cost, Blocks: block(1, sdp.Entry{2, 0, 0, 1})},
		"(0, 1) is outside a block of size 1": {Cost: cost, Blocks: block(1, sdp.Entry{1, 0, 1, 1})},
		"(0, 1) is off the diagonal":          {Cost: cost, Blocks: rows(2, sdp.Entry{1, 0, 1, 1})},
		"the value is NaN":                    {Cost: cost, Blocks: block(1, sdp.Entry{1, 0, 0, math.NaN()})},
		"equality 0: index 1 is outside":      {Cost: cost, Equalities: []sdp.Equality{fix(1, 0)}},
		"equality 0: 1 indices for 0 values":  {Cost: cost, Equalities: []sdp.Equality{{Index: []int{0}}}},
		"reach 0 is NaN":                      {Cost: cost, Reach: []float64{math.NaN()}},
		"radius has length 2 for 1 unknowns":  {Cost: cost, Radius: []float64{1, 1}},
		"radius 0 is -1":                      {Cost: cost, Radius: []float64{-1}},
	} {
		if _, err := sdp.Solve(t.Context(), p, sdp.Settings{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
