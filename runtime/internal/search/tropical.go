package search

import (
	"math"
	"math/bits"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/interval"
	"github.com/blv-lang/blv/runtime/internal/scaled"
	"github.com/blv-lang/blv/runtime/internal/statement"
)

// tropical guesses paths with no far point to go by. Each variable is a power of t, or is solved for from a row that
// has it to one power. The choices are searched depth first, the plainest first, and judged in floating point at one large t.
type tropical struct {
	statement *statement.Statement
	// steps has the leader's own choices, and from place leaders on what depends on the followers.
	steps   []step
	leaders int
	values  []float64
	chosen  []*choice
	// richness is what that of the leader's choices must add up to in this round.
	richness int
	// budget is how many more terms may be evaluated.
	budget int
	// try takes a guess, and says whether to stop.
	try func() bool
}

// mostGuessed is how many variables fit in a set of places.
const mostGuessed = 64

// places is a set of steps.
type places uint64

// step is a variable with its choices, and the tests that have no later variable.
type step struct {
	variable int
	choices  []choice
	tests    []test
	// For a follower's variable, own has the follower's constraints on it, and gain is the negated terms of its objective that have it.
	own  []test
	gain test
}

// choice is rate·t^power, or else the value whose power is the root of a linear row.
type choice struct {
	rate            poly.Rat
	power, richness int
	row             poly.Poly
	slope, rest     scaled.Precise
	needs           places
}

// test is that a polynomial be zero, or at least a floor.
type test struct {
	value    scaled.Precise
	terms    int
	equality bool
	floor    float64
	needs    places
}

// largeTime is where guesses are judged. A power of two keeps most cancellations exact.
const largeTime = 1 << 12

// richest is the last round.
const richest = 8

// newTropical prepares the search. The best point may be nil, and its values are among the choices.
func newTropical(s *statement.Statement, box interval.Box, best []float64) *tropical {
	g := &tropical{statement: s, values: make([]float64, len(box)), chosen: make([]*choice, len(s.Variables))}
	early, late := guessingOrder(s)
	for _, v := range slices.Concat(early, late) {
		g.steps = append(g.steps, step{variable: v})
	}
	g.leaders = len(early)
	for _, c := range s.Constraints {
		g.addTest(c.Poly, c.Equality, 0)
	}
	level := 0.0
	if best != nil {
		level, _ = scaled.NewPrecise(s.Objective).At(best)
	}
	g.addTest(s.Objective.Neg(), false, min(max(-level, 0), largeTime/32)+largeTime/32)
	for i := range g.steps {
		if g.steps[i].choices = g.choices(i, box[g.steps[i].variable], best); s.Variables[g.steps[i].variable].Owner != statement.Leader {
			g.addFollower(&g.steps[i])
		}
	}
	return g
}

func (g *tropical) addFollower(step *step) {
	s, v := g.statement, step.variable
	f := s.Followers[s.Variables[v].Owner]
	step.gain = g.newTest(f.Objective.Filter(func(m poly.Monomial) bool { return m.Exponent(v) > 0 }).Neg(), false, 0)
	for _, j := range f.Constraints {
		if c := s.Constraints[j]; slices.Contains(c.Poly.Variables(), v) {
			step.own = append(step.own, g.newTest(c.Poly, c.Equality, 0))
		}
	}
}

func (g *tropical) newTest(p poly.Poly, equality bool, floor float64) test {
	return test{scaled.NewPrecise(p), len(p.Terms()), equality, floor, g.placesOf(p)}
}

func (g *tropical) placesOf(p poly.Poly) (set places) {
	variables := p.Variables()
	for i, step := range g.steps {
		if slices.Contains(variables, step.variable) {
			set |= 1 << i
		}
	}
	return set
}

func (g *tropical) addTest(p poly.Poly, equality bool, floor float64) {
	if t := g.newTest(p, equality, floor); t.needs != 0 {
		last := &g.steps[bits.Len64(uint64(t.needs))-1]
		last.tests = append(last.tests, t)
	}
}

// search offers guesses until try accepts one or the budget is spent.
func (g *tropical) search() {
	for g.richness = 0; g.richness <= richest && g.budget > 0; g.richness++ {
		g.extend(0, 0)
	}
}

// extend tries the choices from a step on. It returns the earlier steps that are to blame for their failure, so that the others are skipped.
func (g *tropical) extend(i, richness int) (blame places) {
	leaders := places(1)<<g.leaders - 1
	if i == g.leaders && richness < g.richness {
		return leaders
	}
	if i == len(g.steps) {
		if g.survives() && g.try() {
			g.budget = 0
		}
		return leaders
	}
	step := &g.steps[i]
	for k := range step.choices {
		c := &step.choices[k]
		if g.budget <= 0 {
			return 0
		}
		next := richness + c.richness
		if i < g.leaders && next > g.richness {
			blame |= places(1)<<i - 1
			continue
		}
		failed := g.take(step, c)
		if failed == 0 {
			if failed = g.extend(i+1, next); failed>>i&1 == 0 {
				return failed
			}
		}
		blame |= failed | c.needs
	}
	return blame &^ (1 << i)
}

// take makes a choice, and returns the steps of a test that it fails.
func (g *tropical) take(step *step, c *choice) (failed places) {
	value := c.rate.Float() * math.Pow(largeTime, float64(c.power))
	if g.budget -= 1 + len(c.row.Terms()); c.needs != 0 {
		slope, _ := c.slope.At(g.values)
		rest, _ := c.rest.At(g.values)
		value = -rest / slope
		if slope == 0 || (value < 0 && c.power%2 == 0) {
			return c.needs
		}
		value = math.Copysign(math.Pow(math.Abs(value), 1/float64(c.power)), value)
	}
	g.values[step.variable], g.chosen[step.variable] = value, c
	return g.failure(step.tests)
}

// failure returns the steps of the first test that fails, or none.
func (g *tropical) failure(tests []test) places {
	const rounding = 1e-14
	for _, t := range tests {
		g.budget -= t.terms
		if value, size := t.value.At(g.values); !(value >= t.floor-rounding*size) || (t.equality && value > rounding*size) {
			return t.needs
		}
	}
	return 0
}

// path returns the present guess exactly, if its rows can be solved.
func (g *tropical) path() (path statement.Path, solved bool) {
	path.Curve = make(statement.Curve, len(g.chosen))
	time := poly.Var(statement.Time)
	for _, step := range g.steps {
		if c := g.chosen[step.variable]; c.needs == 0 {
			setQuotient(&path, step.variable, time.Pow(max(c.power, 0)).Scale(c.rate), time.Pow(max(-c.power, 0)))
		} else if !solveOn(&path, c.row, step.variable) {
			return path, false
		} else if c.power > 1 {
			slower, exists := takeRoot(&path, step.variable, c.power)
			if time = time.Pow(slower); !exists {
				return path, false
			}
		}
		if p := path.Curve[step.variable]; g.statement.Variables[step.variable].Integer {
			path.Curve[step.variable] = p.Add(poly.Const(p.Constant().Floor().Sub(p.Constant())))
		}
	}
	return path, true
}

// survives reports whether a guess passes its tests at some replies that are better for the followers:
// first with one variable moved, and then with all in turn.
func (g *tropical) survives() bool {
	guessed := slices.Clone(g.values)
	defer copy(g.values, guessed)
	for _, together := range []bool{false, true} {
		for i := g.leaders; i < len(g.steps); i++ {
			if g.steps[i].gain.needs != 0 && g.descend(&g.steps[i]) && slices.ContainsFunc(g.steps[i:], func(s step) bool { return g.failure(s.tests) != 0 }) {
				return false
			}
			if !together {
				copy(g.values, guessed)
			}
		}
	}
	return true
}

// descend moves a follower's variable downhill by ever shorter strides, and reports whether it did.
func (g *tropical) descend(step *step) (moved bool) {
	const longest, shortest, shrink = largeTime * largeTime, 1.0 / 4, 2
	value, gain := &g.values[step.variable], []test{step.gain}
	gain[0].floor, _ = step.gain.value.At(g.values)
	for stride := float64(longest); stride >= shortest; stride /= shrink {
		for _, move := range []float64{stride, -stride} {
			before := *value
			if *value += move; g.failure(gain) != 0 || g.failure(step.own) != 0 {
				*value = before
				continue
			}
			gain[0].floor, _ = step.gain.value.At(g.values)
			moved = true
		}
	}
	return moved
}
