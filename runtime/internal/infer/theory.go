// Package infer is the trusted core: the only place where a point is discarded.
//
// A Fact says that p ≥ 0, p > 0 or p = 0 at every feasible point of a Case.
// Only the rules here make facts, and each is exact or bounds its rounding. The
// rest of the runtime proposes their arguments, so a mistake there costs time
// and never truth. A rule that does not apply returns nil, and every rule
// refuses a nil premise, so proposals chain without checks in between.
//
// docs/certificates.md says why each rule is sound. A certificate is the steps
// behind a fact, written out. All methods are safe for concurrent use, but a Frame's.
package infer

import (
	"slices"
	"sync"
	"sync/atomic"

	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/statement"
)

// Theory makes the facts of one statement.
type Theory struct {
	statement *statement.Statement
	options   Options
	axioms    []*Fact
	// variables counts the statement's, and those that rules have introduced.
	variables atomic.Int64
	whole     sync.Map // the defined variables that are integers
	// introductions has a fact of the step that introduced each variable, if steps are recorded.
	introductions sync.Map
	attained      atomic.Pointer[Fact]
}

// Options say what a theory does besides checking.
type Options struct {
	// Record keeps the Step behind each fact, for a certificate.
	Record bool
	// Observe, if set, sees every new fact with its step. Tests use it to find a step that cuts off a known solution.
	Observe func(*Fact, *Step)
}

// New returns the theory of a statement, which must not change afterwards.
func New(s *statement.Statement, options Options) *Theory {
	t := &Theory{statement: s, options: options}
	t.variables.Store(int64(len(s.Variables)))
	for j, c := range s.Constraints {
		t.axioms = append(t.axioms, t.conclude(Step{Rule: RuleConstraint, Index: j}, c.Poly, relationOf(c)))
	}
	return t
}

func relationOf(c statement.Constraint) Relation {
	if c.Equality {
		return Zero
	}
	return Nonnegative
}

// Statement returns what the theory is about.
func (t *Theory) Statement() *statement.Statement { return t.statement }

// Options returns those that the theory was made with.
func (t *Theory) Options() Options { return t.options }

// Constraint returns the statement's constraint j.
func (t *Theory) Constraint(j int) *Fact { return t.axioms[j] }

// Variables returns how many variables there are so far.
func (t *Theory) Variables() int { return int(t.variables.Load()) }

// Introduction returns a fact of the step that introduced a variable, if the theory records steps.
func (t *Theory) Introduction(v int) *Fact {
	stored, _ := t.introductions.Load(v)
	f, _ := stored.(*Fact)
	return f
}

// IsInteger reports whether a variable takes whole values only.
func (t *Theory) IsInteger(v int) bool {
	if v < len(t.statement.Variables) {
		return t.statement.Variables[v].Integer
	}
	_, whole := t.whole.Load(v)
	return whole
}

// IsWhole reports whether p has whole coefficients and only integer variables.
func (t *Theory) IsWhole(p poly.Poly) bool {
	return !slices.ContainsFunc(p.Terms(), func(term poly.Term) bool {
		return !term.Coefficient.IsInt() || exact.Mentions(term.Monomial, func(v int) bool { return !t.IsInteger(v) })
	})
}

// introduce returns n new variables. A fact may only mention variables that exist, or it would constrain a later one.
func (t *Theory) introduce(n int) []int {
	fresh := make([]int, n)
	first := int(t.variables.Add(int64(n))) - n
	for i := range fresh {
		fresh[i] = first + i
	}
	return fresh
}

func (t *Theory) knows(p poly.Poly) bool {
	count := t.Variables()
	return p.DegreeIn(func(v int) bool { return v >= count }) == 0
}

// Define introduces a variable v, and returns it with the fact v - p = 0.
func (t *Theory) Define(p poly.Poly) (int, *Fact) {
	if !t.knows(p) {
		return 0, nil
	}
	fresh := t.introduce(1)
	if t.IsWhole(p) {
		t.whole.Store(fresh[0], true)
	}
	return fresh[0], t.conclude(Step{Rule: RuleDefine, Polys: []poly.Poly{p}, Fresh: fresh}, poly.Var(fresh[0]).Sub(p), Zero)
}

// Assume takes a bound on one of the statement's variables for granted. All that follows from it lists it.
func (t *Theory) Assume(bound poly.Poly) *Fact {
	if v, _ := boundOn(bound); v == exact.None || v >= len(t.statement.Variables) || t.statement.Nested {
		return nil
	}
	f := t.conclude(Step{Rule: RuleAssume}, bound, Nonnegative)
	f.assumed = []*Fact{f}
	return f
}
