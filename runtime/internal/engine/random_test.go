package engine_test

import (
	"bytes"
	"context"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/blv-lang/blv/runtime"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/infer"
	"github.com/blv-lang/blv/runtime/internal/infertest"
	"github.com/blv-lang/blv/runtime/internal/statement"
	"github.com/blv-lang/blv/runtime/internal/tree"
)

var (
	seed   = flag.Uint64("seed", 1, "of the random models")
	models = flag.Int("models", 3, "random models of each family in each disguise")
)

// family is a follower whose best replies to x in [0, 1] are known. They change their form at x = c.
type family struct {
	name, lower string
	// below and above give y, and then any other variable, on each side of c. At c both are best.
	below, above func(x, c poly.Rat) []poly.Rat
}

func constant(n int64) func(x, c poly.Rat) []poly.Rat {
	return func(_, _ poly.Rat) []poly.Rat { return []poly.Rat{poly.Int(n)} }
}

func following(x, _ poly.Rat) []poly.Rat { return []poly.Rat{x} }

func stopped(_, c poly.Rat) []poly.Rat { return []poly.Rat{c} }

var families = []family{
	{"linear", "minimize weight*(c - x)*y + offset; y >= -1; y <= 1", constant(-1), constant(1)},
	{"quadratic", "minimize weight*(y - x)^2 + offset; y <= c", following, stopped},
	{"concave", "minimize weight*((c - x)*y - y^2) + offset; y >= -1; y <= 1", constant(-1), constant(1)},
	{"flat", "minimize weight*(y - x)^4 + offset; y >= -1; y <= c", following, stopped},
	{"curved", "minimize weight*(y - x)^2 + offset; y^2 <= c^2", following, stopped},
	{"wells", "minimize weight*((y^2 - 1)^2 + (x - c)*(y^3 - 3*y)) + offset", constant(-1), constant(1)},
	{
		"either-or", "var z in [0, 1]; minimize weight*((y - x)^2 + (z - c)^2) + offset; y >= 0; y <= 1; y*z == 0",
		func(_, c poly.Rat) []poly.Rat { return []poly.Rat{{}, c} },
		func(x, _ poly.Rat) []poly.Rat { return []poly.Rat{x, {}} },
	},
}

// disguise changes how a model is written, and nothing else: the variables are X = shift + scale·x, and Y likewise.
type disguise struct {
	name                 string
	shift, scale, weight poly.Rat
	offset, box          int
}

var disguises = []disguise{
	{"bare", poly.Int(0), poly.Int(1), poly.Int(1), 0, 3},
	{"shifted", poly.Int(1000), poly.Int(1), poly.Int(1), 0, 3},
	{"stretched", poly.Int(0), poly.Int(10_000), fraction(1, 10_000), 0, 3},
	{"shrunk", poly.Int(0), fraction(1, 1000), poly.Int(1000), 0, 3},
	{"offset", poly.Int(0), poly.Int(1), poly.Int(1), 100_000, 3},
	{"wide", poly.Int(0), poly.Int(1), poly.Int(1), 0, 1_000_000},
}

// instance has the leader minimize (x - p)² + q·y.
type instance struct {
	family
	disguise
	c, p, q poly.Rat
}

func draw(r *rand.Rand, f family, d disguise) instance {
	return instance{f, d, fraction(1+r.IntN(6), 7), fraction(r.IntN(15)-2, 10), fraction((1+r.IntN(6))*(1-2*r.IntN(2)), 12)}
}

func (m instance) source() string {
	return fmt.Sprintf(`const c = %v; const p = %v; const q = %v
const shift = %v; const scale = %v; const weight = %v; const offset = %d; const box = %d
let x = (X - shift)/scale; let y = (Y - shift)/scale
upper { var X in [shift - box*scale, shift + box*scale]; minimize (x - p)^2 + q*y + offset; x*(1 - x) >= 0 }
lower { var Y in [shift - box*scale, shift + box*scale]; %s }
`, m.c, m.p, m.q, m.shift, m.scale, m.weight, m.offset, m.box, m.lower)
}

// optimum enumerates the ends of each side of c, and the vertices of the objective for a reply that is constant or follows x.
func (m instance) optimum() (value poly.Rat, point statement.Point) {
	for _, x := range []poly.Rat{{}, poly.Int(1), m.c, m.p, m.p.Sub(m.q.Mul(fraction(1, 2)))} {
		for side, reply := range []func(x, c poly.Rat) []poly.Rat{m.below, m.above} {
			if x.Sign() < 0 || x.Cmp(poly.Int(1)) > 0 || x.Cmp(m.c) == 1-2*side {
				continue
			}
			y := reply(x, m.c)
			if own := x.Sub(m.p).Pow(2).Add(m.q.Mul(y[0])).Add(poly.Int(int64(m.offset))); point == nil || own.Cmp(value) < 0 {
				value, point = own, append(statement.Point{m.shift.Add(m.scale.Mul(x)), m.shift.Add(m.scale.Mul(y[0]))}, y[1:]...)
			}
		}
	}
	return value, point
}

// isFeasible compares a point's reply with the closed form.
func (m instance) isFeasible(point statement.Point) bool {
	x, y := point[0].Sub(m.shift).Quo(m.scale), point[1].Sub(m.shift).Quo(m.scale)
	is := func(reply []poly.Rat) bool { return math.Abs(y.Sub(reply[0]).Float()) < 1e-5 }
	return math.Abs(x.Float()-0.5) < 0.5+1e-9 && ((x.Cmp(m.c) <= 0 && is(m.below(x, m.c))) || (x.Cmp(m.c) >= 0 && is(m.above(x, m.c))))
}

func forEachFamily(t *testing.T, test func(*testing.T, *rand.Rand, family)) {
	t.Helper()
	for i, f := range families {
		t.Run(f.name, func(t *testing.T) { test(t, rand.New(rand.NewPCG(*seed, uint64(i))), f) })
	}
}

func TestNoStepCutsOffTheOptimumInAnyDisguise(t *testing.T) {
	forEachFamily(t, func(t *testing.T, r *rand.Rand, f family) {
		t.Helper()
		for _, d := range slices.Repeat(disguises, *models) {
			m := draw(r, f, d)
			value, point := m.optimum()
			l := loadPart(t, m.source())
			solution := infertest.At(t, mapped(point, l.Change.New))
			result := l.solve(t.Context(), solution.Observe)
			if t.Failed() || result.Ending != tree.Closed || result.Bound > value.Float() || !m.isFeasible(mapped(result.Best.Point, l.Change.Old)) {
				t.Fatalf("ending %d with bound %v at %v, want %v at %v\n%s", result.Ending, result.Bound, result.Best, value, point, m.source())
			}
			if solution.Checked() <= len(l.Whole.Constraints) {
				t.Errorf("the debug solution saw only %d facts", solution.Checked())
			}
			prove(t, m.source(), value.Float())
		}
	})
}

// The run is cancelled at its nth fact, which falls inside lower checks too.
func TestAnInterruptedSearchHasAFeasiblePointAndAValidBound(t *testing.T) {
	const stops = 40
	early := 0
	forEachFamily(t, func(t *testing.T, r *rand.Rand, f family) {
		t.Helper()
		m, total := draw(r, f, disguises[0]), 0
		value, _ := m.optimum()
		l := loadPart(t, m.source())
		l.solve(t.Context(), func(*infer.Fact, *infer.Step) { total++ })
		for stop := range stops {
			ctx, cancel := context.WithCancel(t.Context())
			left := 1 + total*stop/stops
			result := l.solve(ctx, func(*infer.Fact, *infer.Step) {
				if left--; left == 0 {
					cancel()
				}
			})
			cancel()
			if result.Bound > value.Float() || (result.Best != nil && !m.isFeasible(mapped(result.Best.Point, l.Change.Old))) {
				t.Fatalf("stop %d: bound %v and point %v, with the optimum %v\n%s", stop, result.Bound, result.Best, value, m.source())
			}
			if result.Best != nil && result.Ending == tree.Interrupted {
				early++
			}
		}
	})
	if early == 0 {
		t.Error("no run was stopped after its first point")
	}
}

// coupled takes enough visits for several to be in flight at once.
const coupled = `
upper { var x[4] in [-1, 1]; minimize sumsq(x - [0.3, -0.2, 0.1, 0.2]) + y[1]*y[2] - y[2]*y[3]/2 + y[1]/3 + x[1]*y[3] + y[4]*y[1] }
lower {
	var y[4] in [-1, 1]
	minimize dot(x, y) + sumsq(y)^2/9 - sumsq(y)/4 + y[1]*y[2]/3 - y[2]*y[3]/5 + y[1]*y[3]/2
	sum(y) <= 1 + x[2]
}`

func TestAnInterruptedRunHasACertificate(t *testing.T) {
	whole := certify(t.Context(), t, coupled, runtime.Options{Threads: 1})
	early := 0
	for stop := 1; stop < whole.History[len(whole.History)-1].Nodes; stop *= 2 {
		ctx, cancel := context.WithCancel(t.Context())
		c := certify(ctx, t, coupled, runtime.Options{Threads: 1, Progress: func(p runtime.Progress) {
			if p.Nodes >= stop {
				cancel()
			}
		}})
		cancel()
		if c.Bound > whole.Objective || c.Objective < whole.Bound {
			t.Errorf("after %d nodes the optimum is in [%v, %v], and at the end in [%v, %v]", stop, c.Bound, c.Objective, whole.Bound, whole.Objective)
		}
		if c.Status == runtime.Feasible {
			early++
		}
	}
	if early == 0 {
		t.Error("no run was stopped after its first point")
	}
}

func TestConcurrentVisitsGiveTheSameCertificate(t *testing.T) {
	const sideBySide = 24 // visits, after which several run at once
	sources, most := []string{coupled}, 0
	for i, f := range families {
		sources = append(sources, draw(rand.New(rand.NewPCG(*seed, uint64(i))), f, disguises[1]).source())
	}
	for _, source := range sources {
		one, four := certify(t.Context(), t, source, runtime.Options{Threads: 1}), certify(t.Context(), t, source, runtime.Options{Threads: 4})
		if one.Status != runtime.Optimal || !bytes.Equal(one.certificate, four.certificate) {
			t.Errorf("%s, with %d bytes on one thread and %d on four\n%s", one.Status, len(one.certificate), len(four.certificate), source)
		}
		most = max(most, four.History[len(four.History)-1].Nodes)
	}
	if most < sideBySide {
		t.Errorf("the longest search had %d nodes, too few to use the threads", most)
	}
}
