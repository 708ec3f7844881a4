// Package infertest helps to test code that makes facts. Only tests may import it.
//
// Its debug solution finds the step that cuts off a point which is known to be
// feasible, and its Model states a problem and has the checker repeat its proofs.
package infertest

import (
	"fmt"
	"runtime"
	"slices"
	"strings"
	"sync"

	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/infer"
	"github.com/blv-lang/blv/runtime/internal/statement"
)

// Reporter is the part of a testing.TB that a Solution needs.
type Reporter interface {
	Errorf(format string, args ...any)
}

// Solution is a debug solution: give its Observe to infer.Options, and the first
// fact of each theory that fails at the point fails the test.
//
// It follows only the cases that the point lies in. It extends the point to
// defined variables, to multipliers and to roots of linear equations, and passes
// over facts about any variable that it could not give a value.
type Solution struct {
	reporter Reporter
	pointOf  func(*statement.Statement) statement.Point

	mutex   sync.Mutex
	tracks  map[*infer.Theory]*track
	checked int
}

// track is the point in one theory.
type track struct {
	values map[int]poly.Rat
	inside map[*infer.Case]bool
	failed bool
}

// At watches an exactly feasible point of a statement, in the theories of that
// statement and of its parts. Nested theories are about other points, and are passed over.
func At(r Reporter, point statement.Point) *Solution {
	return Watch(r, func(s *statement.Statement) (own statement.Point) {
		if s.Nested {
			return nil
		}
		if s.Origin.Variables == nil {
			return point
		}
		for _, v := range s.Origin.Variables {
			own = append(own, point[v])
		}
		return own
	})
}

// Watch asks pointOf for a feasible point of each statement, or nil. That of a nested statement must be a minimizer.
func Watch(r Reporter, pointOf func(*statement.Statement) statement.Point) *Solution {
	return &Solution{reporter: r, pointOf: pointOf, tracks: map[*infer.Theory]*track{}}
}

// Checked returns how many facts have been evaluated, so that a test can see that it watched something.
func (s *Solution) Checked() int {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return s.checked
}

// Observe checks a new fact. It is safe for concurrent use.
func (s *Solution) Observe(f *infer.Fact, step *infer.Step) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	k := s.trackOf(f.Theory())
	if k == nil || k.failed || step.Rule == infer.RuleAssume {
		return
	}
	if step.Rule == infer.RuleSplit {
		k.inside[f.Case()] = k.inside[f.Case().Parent()] && k.meets(f)
		return
	}
	if !k.inside[f.Case()] || slices.ContainsFunc(f.Assumptions(), func(a *infer.Fact) bool { return !k.meets(a) }) {
		return
	}
	if len(step.Fresh) > 0 && f == step.Conclusions[0] && !k.extend(step) {
		s.fail(k, f, step, "its new variables can take no value there")
	} else if value, known := k.value(f.Poly()); known {
		if s.checked++; !f.Relation().HoldsFor(value.Sign()) {
			s.fail(k, f, step, "its left side is "+value.String()+" there")
		}
	}
}

func (s *Solution) trackOf(t *infer.Theory) *track {
	k, seen := s.tracks[t]
	if seen {
		return k
	}
	if point := s.pointOf(t.Statement()); point != nil {
		k = &track{values: map[int]poly.Rat{}, inside: map[*infer.Case]bool{nil: true}}
		for v := range t.Statement().Variables {
			k.values[v] = point[v]
		}
	}
	s.tracks[t] = k
	return k
}

func (s *Solution) fail(k *track, f *infer.Fact, step *infer.Step, why string) {
	k.failed = true
	var premises strings.Builder
	for premise := range step.Premises {
		fmt.Fprintf(&premises, "\n\tfrom %s", Show(premise))
	}
	s.reporter.Errorf("the step %q, called by %s, cuts off the solution with %s: %s%s", step.Rule, caller(), Show(f), why, &premises)
}

// caller returns the code that used the rule.
func caller() string {
	addresses := make([]uintptr, 32)
	frames := runtime.CallersFrames(addresses[:runtime.Callers(2, addresses)])
	for {
		frame, more := frames.Next()
		if !more || (!strings.Contains(frame.Function, "/infer.") && !strings.Contains(frame.Function, "/infertest.")) {
			return fmt.Sprintf("%s (%s:%d)", frame.Function, frame.File, frame.Line)
		}
	}
}

// Show writes a fact with its statement's names, such as "x - 1 >= 0", or "nil". Introduced variables are v and their number.
func Show(f *infer.Fact) string {
	if f == nil {
		return "nil"
	}
	variables := f.Theory().Statement().Variables
	return f.Poly().Format(func(v int) string {
		if v < len(variables) {
			return variables[v].Name
		}
		return fmt.Sprint("v", v)
	}) + " " + f.Relation().String() + " 0"
}

// fix puts in the values that are known.
func (k *track) fix(p poly.Poly) poly.Poly {
	images := map[int]poly.Poly{}
	for _, v := range p.Variables() {
		if value, known := k.values[v]; known {
			images[v] = poly.Const(value)
		}
	}
	return p.Substitute(images)
}

func (k *track) value(p poly.Poly) (value poly.Rat, known bool) {
	p = k.fix(p)
	return p.Constant(), p.Degree() == 0
}

func (k *track) meets(f *infer.Fact) bool {
	value, known := k.value(f.Poly())
	return known && f.Relation().HoldsFor(value.Sign())
}

// extend gives a step's new variables values that meet its conclusions, and reports false if it shows that there are none.
// If there are any, then there are some at which a set of the inequalities is tight, so it tries each set.
func (k *track) extend(step *infer.Step) bool {
	const mostInequalities = 12
	var equations, inequalities []poly.Poly
	for _, f := range step.Conclusions {
		switch p := k.fix(f.Poly()); {
		case p.DegreeIn(func(v int) bool { return !slices.Contains(step.Fresh, v) }) > 0, p.Degree() > 1 && step.Rule != infer.RuleStationary:
			return true
		case p.Degree() > 1: // the product of an equality's two multipliers, of which one will be tight
		case f.Relation() == infer.Zero:
			equations = append(equations, p)
		default:
			inequalities = append(inequalities, p)
		}
	}
	// The multiplier of a slack constraint is zero already.
	inequalities = slices.DeleteFunc(inequalities, func(p poly.Poly) bool {
		return len(p.Terms()) == 1 && slices.ContainsFunc(equations, func(q poly.Poly) bool {
			return len(q.Terms()) == 1 && q.Terms()[0].Monomial == p.Terms()[0].Monomial
		})
	})
	for tight := range 1 << min(len(inequalities), mostInequalities) {
		system := slices.Clone(equations)
		for i, p := range inequalities {
			if tight>>i&1 == 1 {
				system = append(system, p)
			}
		}
		if k.try(step, system) {
			return true
		}
	}
	return len(inequalities) > mostInequalities
}

// try keeps a solution of linear equations in the step's new variables, if it meets the step's conclusions.
func (k *track) try(step *infer.Step, system []poly.Poly) bool {
	rows, targets := make([][]exact.Entry, len(system)), make([]poly.Rat, len(system))
	for i, p := range system {
		for _, t := range p.Terms() {
			if v := exact.First(t.Monomial); v == exact.None {
				targets[i] = t.Coefficient.Neg()
			} else {
				rows[i] = append(rows[i], exact.Entry{Column: slices.Index(step.Fresh, v), Value: t.Coefficient})
			}
		}
	}
	values, _ := exact.Solve(rows, targets, make([]poly.Rat, len(step.Fresh)))
	for i, v := range step.Fresh {
		k.values[v] = values[i]
	}
	if !slices.ContainsFunc(step.Conclusions, func(f *infer.Fact) bool { return !k.meets(f) }) {
		return true
	}
	for _, v := range step.Fresh {
		delete(k.values, v)
	}
	return false
}
