package infer

import (
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// Relation is how a fact's polynomial compares with zero.
type Relation uint8

// The relations.
const (
	Nonnegative Relation = iota
	Positive
	Zero
)

func (r Relation) String() string { return [...]string{">=", ">", "="}[r] }

// HoldsFor reports whether a value of this sign meets the relation.
func (r Relation) HoldsFor(sign int) bool {
	return (sign > 0 && r != Zero) || (sign == 0 && r != Positive)
}

// Fact holds at every feasible point of its case.
type Fact struct {
	shape    Shape
	relation Relation
	theory   *Theory
	scope    *Case
	bound    bound
	assumed  []*Fact
	step     *Step
}

// Poly returns the fact's polynomial.
func (f *Fact) Poly() poly.Poly { return f.shape.poly }

// Shape returns the fact's polynomial with its floating-point forms.
func (f *Fact) Shape() *Shape { return &f.shape }

// Relation returns how the polynomial compares with zero.
func (f *Fact) Relation() Relation { return f.relation }

// Case returns the narrowest case that the fact's proof rests on.
func (f *Fact) Case() *Case { return f.scope }

// Assumptions returns the assumed bounds that its proof rests on.
func (f *Fact) Assumptions() []*Fact { return f.assumed }

// Theory returns the theory that made the fact.
func (f *Fact) Theory() *Theory { return f.theory }

// Step returns the step that made it, if the theory records them.
func (f *Fact) Step() *Step { return f.step }

// IsFalse reports whether f is a contradiction, so that its case has no feasible point. f may be nil.
func (f *Fact) IsFalse() bool {
	return f != nil && f.Poly().Degree() == 0 && !f.relation.HoldsFor(f.Poly().Constant().Sign())
}

// Rule names a kind of step, as a certificate does.
type Rule string

// The rules.
const (
	RuleConstraint Rule = "constraint"
	RuleAssume     Rule = "assume"
	RuleDefine     Rule = "define"
	RuleSplit      Rule = "split"
	RuleJoin       Rule = "join"
	RuleCombine    Rule = "combine"
	RuleEquate     Rule = "equate"
	RuleSubstitute Rule = "substitute"
	RuleRound      Rule = "round"
	RuleImplicit   Rule = "implicit"
	RuleAttained   Rule = "attained"
	RuleExchange   Rule = "exchange"
	RuleInstance   Rule = "instance"
	RuleStationary Rule = "stationary"
	RuleCurvature  Rule = "curvature"
)

// Step is one use of a rule, with the arguments that the rule has.
type Step struct {
	Rule Rule
	// Facts, Terms, Rows and Ranges hold the premises.
	Facts  []*Fact
	Terms  []Term
	Rows   []Weighted
	Ranges []*Fact
	Axes   []Axis
	// Index is that of a constraint, a follower or a ForAll; Indices are of constraints.
	Index     int
	Indices   []int
	Variables []int
	Polys     []poly.Poly
	// Fresh lists the variables that it introduces, and Conclusions its facts.
	Fresh       []int
	Conclusions []*Fact
}

// Premises yields every fact that the step cites.
func (s *Step) Premises(yield func(*Fact) bool) {
	all := func(facts []*Fact) bool { return !slices.ContainsFunc(facts, func(f *Fact) bool { return !yield(f) }) }
	if !all(s.Facts) || !all(s.Ranges) || slices.ContainsFunc(s.Terms, func(t Term) bool { return !all(t.Facts) }) {
		return
	}
	for _, row := range s.Rows {
		if !yield(row.Fact) {
			return
		}
	}
}

// claim is a conclusion that is yet to become a fact.
type claim struct {
	poly     poly.Poly
	relation Relation
}

func (t *Theory) conclude(step Step, p poly.Poly, r Relation) *Fact {
	basis, valid := t.ground(&step)
	if !valid {
		return nil
	}
	f := basis.fact(claim{p, r})
	t.publish(step, f)
	return f
}

func (t *Theory) concludeAll(step Step, claims []claim) []*Fact {
	basis, valid := t.ground(&step)
	if !valid {
		return nil
	}
	facts := make([]*Fact, len(claims))
	for i, c := range claims {
		facts[i] = basis.fact(c)
	}
	t.publish(step, facts...)
	return facts
}

// grounds is what a step's conclusions rest on.
type grounds struct {
	theory  *Theory
	scope   *Case
	assumed []*Fact
}

// ground requires premises of this theory, whose cases lie each within the next.
func (t *Theory) ground(step *Step) (grounds, bool) {
	g := grounds{theory: t}
	for f := range step.Premises {
		switch {
		case f == nil || f.theory != t:
			return g, false
		case g.scope.Within(f.scope):
		case f.scope.Within(g.scope):
			g.scope = f.scope
		default:
			return g, false
		}
		for _, a := range f.assumed {
			if !slices.Contains(g.assumed, a) {
				g.assumed = append(g.assumed, a)
			}
		}
	}
	return g, true
}

func (g grounds) fact(c claim) *Fact {
	f := &Fact{relation: c.relation, theory: g.theory, scope: g.scope, assumed: g.assumed}
	f.shape.poly, f.bound.variable = c.poly, exact.None
	if c.relation != Zero {
		f.bound.variable, f.bound.limits = boundOn(c.poly)
	}
	return f
}

func (t *Theory) publish(step Step, facts ...*Fact) {
	if !t.options.Record && t.options.Observe == nil {
		return
	}
	kept := new(step)
	kept.Conclusions = slices.Clone(facts)
	kept.Facts, kept.Rows, kept.Terms = slices.Clone(step.Facts), slices.Clone(step.Rows), slices.Clone(step.Terms)
	for _, v := range step.Fresh {
		t.introductions.Store(v, facts[0])
	}
	for _, f := range facts {
		if t.options.Record {
			f.step = kept
		}
		if t.options.Observe != nil {
			t.options.Observe(f, kept)
		}
	}
}
