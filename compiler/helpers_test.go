package compiler_test

import (
	"context"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/blv-lang/blv/compiler"
	"github.com/blv-lang/blv/runtime"
	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

var searchOnly = compiler.Options{SkipArticle: true}

func compile(t testing.TB, source string, o compiler.Options) *bytecode.Program {
	t.Helper()
	program, err := compiler.Compile(t.Context(), "model.blv", []byte(source), o)
	if err != nil {
		t.Fatalf("%v\nin\n%s", err, source)
	}
	return program
}

// formulations returns the ways in which a program states its model, each as a list of problems.
func formulations(p *bytecode.Program) [][]bytecode.Problem {
	if p.Article == nil {
		return [][]bytecode.Problem{p.Parts}
	}
	return [][]bytecode.Problem{p.Parts, {*p.Article}}
}

func problems(p *bytecode.Program) []bytecode.Problem { return slices.Concat(formulations(p)...) }

func seeded(seed int) *rand.Rand { return rand.New(rand.NewPCG(uint64(seed), 1)) }

func pick[T any](random *rand.Rand, choices ...T) T { return choices[random.IntN(len(choices))] }

// point gives exact values to variables, parameters and slots, by number.
type point map[int]poly.Rat

func (at point) value(p poly.Poly) poly.Rat { return p.Eval(func(v int) poly.Rat { return at[v] }) }

func (at point) meets(levels ...bytecode.Level) bool {
	for _, level := range levels {
		for _, c := range level.Constraints {
			if sign := at.value(c.Poly).Sign(); sign < 0 || sign > 0 && c.Equality {
				return false
			}
		}
	}
	return true
}

func (at point) parameters() point {
	only := maps.Clone(at)
	maps.DeleteFunc(only, func(v int, _ poly.Rat) bool { return v < bytecode.FirstParameter })
	return only
}

// in returns a point of the model in a problem's variables.
func (at point) in(p *bytecode.Problem) point {
	image := at.parameters()
	for v, definition := range p.Definitions {
		image[v] = at.value(definition)
	}
	return image
}

// redrawn returns the point with new values for the variables of the given roles.
func (at point) redrawn(variables []bytecode.Variable, draw func(v int) poly.Rat, roles ...bytecode.Role) point {
	next := maps.Clone(at)
	for v, variable := range variables {
		if slices.Contains(roles, variable.Role) {
			next[v] = draw(v)
		}
	}
	return next
}

// rival returns another reply to the point's x, or the point itself if it finds none.
func (at point) rival(variables []bytecode.Variable, lower bytecode.Level, draw func(v int) poly.Rat) point {
	const attempts = 30
	for range attempts {
		if rival := at.redrawn(variables, draw, bytecode.Follower); rival.meets(lower) {
			return rival
		}
	}
	return at
}

// sample is a point of U, and another reply to its x, which need not meet the upper constraints.
type sample struct{ point, rival point }

// sampleModel draws points of U that share the given values of the parameters.
func sampleModel(m *bytecode.Model, parameters point, draw func(v int) poly.Rat) (samples []sample) {
	const attempts, enough = 1500, 20
	for i := 0; i < attempts && len(samples) < enough; i++ {
		at := parameters.redrawn(m.Variables, draw, bytecode.Leader, bytecode.Follower)
		if at.meets(m.Upper, m.Lower) {
			samples = append(samples, sample{at, at.rival(m.Variables, m.Lower, draw)})
		}
	}
	return samples
}

// coarse draws from a grid so coarse that many points lie on faces, where claims are likeliest to fail.
func coarse(random *rand.Rand) func(int) poly.Rat {
	return func(int) poly.Rat {
		return poly.Frac(pick[int64](random, -6, -4, -2, -2, -1, 0, 0, 0, 1, 2, 2, 3, 4, 6), 2)
	}
}

func solve(t *testing.T, program *bytecode.Program, o runtime.Options) *runtime.Result {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	result, err := runtime.Solve(ctx, program, o)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// near allows for the default gap of both values.
func near(got, want float64) bool { return math.Abs(got-want) <= 1e-5*max(1, math.Abs(want)) }

func checkOptimum(t *testing.T, result *runtime.Result, want float64) {
	t.Helper()
	if result.Status != runtime.Optimal || !near(result.Objective, want) {
		t.Errorf("got %s at %.9g, want the optimum %.9g. %s", result.Status, result.Objective, want, result.Reason)
	}
}
